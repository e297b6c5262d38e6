package scan

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/workbook"
)

func (s *scanner) readWorkbook(f *input.File) error {
	book, err := workbook.Open(f.Whole, f.Room, f.Room)
	if err != nil {
		return err
	}
	defer book.Close()
	book.DatesByCell = s.options.ForNoise
	sheet, layout, err := s.chooseSheet(book)
	if err != nil {
		return err
	}
	file := s.begin(f.Name, fmt.Sprintf("workbook, sheet %d", sheet+1), "row", layout)
	b := file.newBatch(0)
	flush := func() error {
		full := b
		b = file.newBatch(0)
		return s.inTurn(func(emit func(*parsed) error) error { return emit(full) })
	}
	var fields [][]byte
	err = book.Each(s.ctx, sheet, func(row table.Row) error {
		if row.Line <= layout.Above.Line {
			return nil
		}
		fields = fields[:0]
		for _, cell := range row.Cells {
			fields = append(fields, []byte(cell))
		}
		if b.addRow(row.Line, fields, row.Kind); len(b.events) == batchRows || b.fatal != nil {
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}

// chooseSheet returns the sheet that --sheet names, or else the only one with
// events, with its layout.
func (s *scanner) chooseSheet(book *workbook.Book) (sheet int, layout *table.Layout, err error) {
	sheets, err := book.Find(s.options.Sheet)
	if err != nil {
		return 0, nil, err
	}
	var candidates []string
	failure, longest := table.ErrEmpty, 0
	for _, index := range sheets {
		var rows []table.Row
		err := book.Each(s.ctx, index, func(row table.Row) error {
			if rows = append(rows, row); len(rows) == table.SampleRows {
				return io.EOF
			}
			return nil
		})
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, nil, err
		}
		found, err := table.DetectRows(rows, len(rows) < table.SampleRows, s.hintsNow())
		if err == nil || errors.Is(err, table.ErrDoubt) {
			candidates = append(candidates, "--sheet "+strconv.Itoa(index+1))
		}
		if err == nil {
			sheet, layout = index, found
		} else if errors.Is(err, table.ErrDoubt) || len(rows) > longest && !errors.Is(failure, table.ErrDoubt) {
			failure, longest = err, len(rows)
		}
	}
	switch {
	case len(candidates) > 1:
		return 0, nil, fmt.Errorf("more than one sheet could hold the events: give %s", strings.Join(candidates, " or "))
	case layout == nil:
		return 0, nil, failure
	}
	if s.options.ForNoise && len(sheets) > 1 {
		layout.Warnings = append(layout.Warnings, table.FromValues("the sheet", "give "+candidates[0]))
	}
	return sheet, layout, nil
}
