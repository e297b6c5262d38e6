// Package workbook reads the sheets of an xlsx file as rows of text.
package workbook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tempohash/tempohash/formats/internal/table"
)

// maxExpanded bounds a workbook, which is held in memory.
const maxExpanded = 1 << 30

// errDamaged stands for the library's errors, which may quote cells.
var errDamaged = errors.New("the workbook is damaged: save it again, as .xlsx or CSV")

// A Book is an open workbook.
type Book struct {
	// DatesByCell lets each cell's own format say whether it is a date, at the cost
	// of reading the sheet twice. Otherwise the first rows decide for the column.
	DatesByCell bool

	file   *excelize.File
	sheets []string
	epoch  time.Time // of day zero
}

// Open reads a workbook whose parts may unpack to room bytes, if the library can do so
// within about budget bytes of memory. If not, the error is [ErrTooLarge].
func Open(whole *io.SectionReader, room, budget int64) (book *Book, err error) {
	defer recoverAsDamaged(&err)
	room = min(room, maxExpanded)
	if err := check(whole, room, budget); err != nil {
		return nil, err
	}
	// With equal limits the library keeps all parts in memory, and writes no
	// temporary file.
	file, err := excelize.OpenReader(io.NewSectionReader(whole, 0, whole.Size()), excelize.Options{UnzipSizeLimit: room, UnzipXMLSizeLimit: room})
	if err != nil {
		return nil, errDamaged
	}
	simplifyStyles(file)
	book = &Book{file: file, sheets: file.GetSheetList(), epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if properties, err := file.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		book.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return book, nil
}

func recoverAsDamaged(err *error) {
	if recover() != nil {
		*err = errDamaged
	}
}

// Close frees the workbook.
func (b *Book) Close() error { return b.file.Close() }

// Find returns the index of the sheet with a name or a position from 1. For the
// empty name it returns all that are visible.
func (b *Book) Find(wanted string) ([]int, error) {
	var found []int
	for i, name := range b.sheets {
		if visible, _ := b.file.GetSheetVisible(name); wanted == "" && visible || strings.EqualFold(name, wanted) {
			found = append(found, i)
		}
	}
	if found != nil || wanted == "" {
		return found, nil
	}
	if position, err := strconv.Atoi(wanted); err == nil && position >= 1 && position <= len(b.sheets) {
		return []int{position - 1}, nil
	}
	return nil, fmt.Errorf("--sheet names no sheet of the workbook: give a name, or a position from 1 to %d", len(b.sheets))
}

// Each passes the rows of a sheet that are not empty to visit. Numbers keep all
// their digits whatever is shown, and dates are written as in ISO 8601.
func (b *Book) Each(ctx context.Context, sheet int, visit func(table.Row) error) (err error) {
	defer recoverAsDamaged(&err)
	stored, err := b.file.Rows(b.sheets[sheet])
	if err != nil {
		return errDamaged
	}
	defer stored.Close()
	var columns map[int]dated
	var shown *excelize.Rows
	if !b.DatesByCell {
		columns, err = b.dateColumns(b.sheets[sheet])
	} else if shown, err = b.file.Rows(b.sheets[sheet]); err == nil {
		defer shown.Close()
	}
	if err != nil {
		return errDamaged
	}
	for line := 1; stored.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err == nil && shown != nil {
			columns, err = dateCells(cells, shown, line)
		}
		if err != nil {
			return errDamaged
		}
		for i, cell := range cells {
			if cells[i] = strings.TrimSpace(cell); columns[i].look != number && line >= columns[i].line {
				cells[i] = b.text(cells[i], columns[i].look)
			}
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if err = ctx.Err(); err == nil && len(cells) > 0 {
			err = visit(table.Row{Cells: cells, Kind: table.MarkOf(cells[0]), Line: line})
		}
		if err != nil {
			return err
		}
	}
	if stored.Error() != nil {
		return errDamaged
	}
	return nil
}
