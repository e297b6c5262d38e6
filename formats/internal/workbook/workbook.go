// Package workbook reads the sheets of an xlsx file as rows of text.
package workbook

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// maxExpanded bounds a workbook, which is held in memory.
const maxExpanded = 1 << 30

// styleRows is how many rows are looked at to find the columns shown as dates.
const styleRows = 200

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

// Open reads a workbook that may expand to room bytes.
func Open(whole *io.SectionReader, room int64) (book *Book, err error) {
	defer recoverAsDamaged(&err)
	room = min(room, maxExpanded)
	if err := check(whole, room); err != nil {
		return nil, err
	}
	// With equal limits the library keeps all parts in memory, and writes no
	// temporary file.
	file, err := excelize.OpenReader(io.NewSectionReader(whole, 0, whole.Size()), excelize.Options{UnzipSizeLimit: room, UnzipXMLSizeLimit: room})
	if err != nil {
		return nil, errDamaged
	}
	book = &Book{file: file, sheets: file.GetSheetList(), epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if properties, err := file.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		book.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return book, nil
}

// check holds the parts to the limit, and reads the sheets' XML to its end,
// since the library takes an error in it for the last row.
func check(whole *io.SectionReader, room int64) error {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return errDamaged
	}
	left := uint64(room)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return fmt.Errorf("the workbook expands to more than %d MiB, which is the limit: save the sheet as CSV", room>>20)
		}
		left -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		if !strings.HasPrefix(part.Name, "xl/worksheets/") || !strings.HasSuffix(part.Name, ".xml") {
			continue
		}
		r, err := part.Open()
		if err != nil {
			return errDamaged
		}
		decoder := xml.NewDecoder(r)
		decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
		for err == nil {
			_, err = decoder.Token()
		}
		if r.Close(); !errors.Is(err, io.EOF) {
			return errDamaged
		}
	}
	return nil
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
	var dated map[int]int
	var shown *excelize.Rows
	if !b.DatesByCell {
		dated, err = b.dateColumns(b.sheets[sheet])
	} else if shown, err = b.file.Rows(b.sheets[sheet]); err == nil {
		defer shown.Close()
	}
	if err != nil {
		return errDamaged
	}
	for line := 1; stored.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err == nil && shown != nil {
			dated, err = dateCells(cells, shown, line)
		}
		if err != nil {
			return errDamaged
		}
		for i, cell := range cells {
			if cells[i] = strings.TrimSpace(cell); dated[i] > 0 && line >= dated[i] {
				cells[i] = b.date(cells[i])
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

// dateColumns returns the columns in which most numbers are shown as dates or
// times of day, each with its first such row. The library gives a cell's style
// only by loading the whole sheet.
func (b *Book) dateColumns(sheet string) (map[int]int, error) {
	var views [2][][]string // stored and shown
	for i := range views {
		rows, err := b.file.Rows(sheet)
		if err != nil {
			return nil, err
		}
		for len(views[i]) < styleRows && err == nil && rows.Next() {
			var cells []string
			cells, err = rows.Columns(excelize.Options{RawCellValue: i == 0})
			views[i] = append(views[i], cells)
		}
		if err := errors.Join(err, rows.Close()); err != nil {
			return nil, err
		}
	}
	first, lead := map[int]int{}, map[int]int{}
	for line, stored := range slices.Backward(views[0]) {
		for i, shown := range views[1][line][:min(len(stored), len(views[1][line]))] {
			if _, err := timetext.Decimal([]byte(stored[i])); err != nil {
				continue
			}
			if lead[i]--; looksDated(shown) {
				first[i], lead[i] = line+1, lead[i]+2
			}
		}
	}
	for i := range first {
		if lead[i] < 0 {
			delete(first, i)
		}
	}
	return first, nil
}

// dateCells is dateColumns for the next row alone, whose stored values are given.
func dateCells(stored []string, rows *excelize.Rows, line int) (map[int]int, error) {
	rows.Next()
	shown, err := rows.Columns()
	dated := map[int]int{}
	for i, text := range shown[:min(len(shown), len(stored))] {
		if text != stored[i] && looksDated(text) {
			dated[i] = line
		}
	}
	return dated, err
}

// looksDated also knows formats that hide a part, such as 31-Jan and 31.01. 09:30.
func looksDated(shown string) bool {
	for _, text := range []string{shown, shown + "-2000", "1-" + shown, "1/" + shown} {
		if kind, _ := new(timetext.Format).Classify([]byte(text)); kind == timetext.Date {
			return true
		}
	}
	return strings.ContainsAny(shown, ":年月")
}

// date turns a count of days into a date, or a time of day if it is below one.
func (b *Book) date(cell string) string {
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(days >= 0 && days < 2958466) {
		return cell
	}
	// A float64 of days resolves a microsecond at best, and spreadsheets keep
	// milliseconds: rounding to them removes the error of the stored fraction.
	whole := math.Floor(days)
	at := b.epoch.AddDate(0, 0, int(whole)).Add(time.Duration(math.Round((days-whole)*86400e3)) * time.Millisecond)
	switch {
	case whole == 0 && at.Day() == b.epoch.Day():
		return at.Format("15:04:05.999")
	case days == whole:
		return at.Format(time.DateOnly)
	}
	return at.Format("2006-01-02T15:04:05.999")
}
