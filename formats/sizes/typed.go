package sizes

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/pages"
	"github.com/tempohash/tempohash/formats/internal/strictparquet"
	"github.com/tempohash/tempohash/formats/internal/workbook"
)

// maxFooterItems allows for thousands of row groups.
const maxFooterItems = 1 << 16

func (r *reader) readParquet(ctx context.Context, f *input.File) ([][]string, error) {
	// The reader of events trusts its owner's files further than this one can be.
	meta, err := strictparquet.Footer(f.Whole, f.Whole.Size(), maxFooterItems)
	if err != nil || !strictparquet.Bounded(f.Whole, meta, r.room()) {
		return nil, errors.New("the Parquet table is damaged, packed in an unusual way, or expands to far more than its size: copy it again, or save it as CSV")
	}
	source, err := pages.Open(f.Whole)
	if err != nil {
		return nil, err
	}
	columns, err := source.Columns()
	if err != nil || len(columns) == 0 {
		return nil, pages.ErrDamaged
	}
	rows, rowSize := 0, rowBytes+cellBytes*len(columns)
	for _, size := range source.Groups {
		if size > r.room()/int64(rowSize) {
			return nil, errExpansion
		}
		rows, r.spent = rows+int(size), r.spent+size*int64(rowSize)
	}
	records := make([][]string, 1+rows)
	for i := range records {
		records[i] = make([]string, len(columns))
	}
	fits := func(size int) error {
		if int64(size) > r.room() {
			return errExpansion
		}
		return ctx.Err()
	}
	for i, column := range columns {
		records[0][i] = column.Name
		rest := records[1:]
		err := column.Each(fits, func(text []byte) error {
			rest[0][i], rest = string(text), rest[1:]
			return r.spend(len(text))
		})
		if err != nil {
			return nil, err
		}
	}
	return records, nil
}

// readWorkbook returns the sheet that is asked for, or the one with pseudonyms, or else
// the first that is not empty.
func (r *reader) readWorkbook(ctx context.Context, f *input.File) ([][]string, error) {
	book, err := workbook.Open(f.Whole, f.Room, r.room())
	if errors.Is(err, workbook.ErrTooLarge) {
		return nil, errExpansion
	} else if err != nil {
		return nil, err
	}
	defer book.Close()
	sheets, err := book.Find(r.options.Sheet)
	if err != nil {
		return nil, errors.New("--table-sheet names no sheet of the workbook: give a name, or a position from 1")
	}
	var chosen [][]string
	found := -1
	for _, sheet := range sheets {
		var records [][]string
		if err := book.EachCell(ctx, sheet, func(cells []string) error { return keep(r, &records, cells) }); err != nil {
			return nil, err
		}
		switch named := slices.ContainsFunc(records, func(cells []string) bool { return slices.ContainsFunc(cells, isPseudonym) }); {
		case named && found >= 0:
			return nil, fmt.Errorf("more than one sheet has pseudonyms: give --table-sheet %d or --table-sheet %d", found+1, sheet+1)
		case named:
			chosen, found = records, sheet
		case chosen == nil:
			chosen = records
		}
	}
	return chosen, r.pad(chosen)
}
