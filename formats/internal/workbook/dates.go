package workbook

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// styleRows is how many rows are looked at to find the columns shown as dates.
const styleRows = 200

// A look is what a number format makes of a number. Its value is a built-in format
// of that kind.
type look int

const (
	number look = 0  // General
	date   look = 14 // mm-dd-yy
	clock  look = 21 // hh:mm:ss
)

// builtinLook follows ECMA-376, 18.8.30, where 27 to 36 and 50 to 58 are East Asian
// dates and 71 to 81 Thai ones.
func builtinLook(id int) look {
	switch {
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47, id == 75, id == 76, id >= 78 && id <= 80:
		return clock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 81:
		return date
	}
	return number
}

// codeLook reads a format such as [$-407]d\. mmmm yyyy. A file has the same letters
// in every language, though a few writers store Cyrillic ones.
func codeLook(code string) look {
	code = strings.NewReplacer("Д", "d", "д", "d", "ГГ", "yy", "гг", "yy", "чч", "hh", "ЧЧ", "hh").Replace(code)
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code)
	if len(sections) == 0 || slices.Contains([]string{"standard", "standaard", "estándar", "padrão"}, strings.ToLower(code)) {
		return number
	}
	letters := ""
	for _, token := range sections[0].Items {
		switch token.TType {
		case nfp.TokenTypeElapsedDateTimes:
			return clock
		case nfp.TokenTypeDateTimes:
			letters += strings.ToLower(token.TValue)
		case nfp.TokenTypeGeneral, nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder, nfp.TokenTypeDigitalPlaceHolder:
			if letters == "" { // what follows is a unit, as in 0.0 km
				return number
			}
		}
	}
	switch {
	case strings.ContainsAny(letters, "hs") && !strings.ContainsAny(letters, "yd"):
		return clock
	case strings.ContainsAny(letters, "ymd"):
		return date
	}
	return number
}

// simplifyStyles gives each style the built-in format of its look. While it streams
// a sheet the library tells no cell's style, only the text that it shows, and that text
// then says the same in every language.
func simplifyStyles(file *excelize.File) {
	styles := file.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	custom := map[int]look{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = codeLook(format.FormatCode)
		}
		styles.NumFmts = nil
	}
	for i, style := range styles.CellXfs.Xf {
		if style.NumFmtID != nil {
			found, ok := custom[*style.NumFmtID]
			if !ok {
				found = builtinLook(*style.NumFmtID)
			}
			styles.CellXfs.Xf[i].NumFmtID = new(int(found))
		}
	}
}

// lookOf tells the look of a cell after [simplifyStyles].
func lookOf(stored, shown string) look {
	switch {
	case stored == shown:
	case strings.Contains(shown, ":"):
		return clock
	case strings.Count(shown, "-") == 2 && !strings.Contains(shown, "E"):
		return date
	}
	return number
}

// A dated column is shown as dates or times of day from a line on.
type dated struct {
	look
	line int
}

// dateColumns returns the columns in which most of the first numbers are shown as
// dates or times of day.
func (b *Book) dateColumns(sheet string) (map[int]dated, error) {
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
	first, lead := map[int]dated{}, map[int]int{}
	for line, stored := range slices.Backward(views[0]) {
		for i, shown := range views[1][line][:min(len(stored), len(views[1][line]))] {
			if _, err := timetext.Decimal([]byte(stored[i])); err != nil {
				continue
			}
			lead[i]--
			if found := lookOf(stored[i], shown); found != number {
				first[i], lead[i] = dated{found, line + 1}, lead[i]+2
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
func dateCells(stored []string, rows *excelize.Rows, line int) (map[int]dated, error) {
	rows.Next()
	shown, err := rows.Columns()
	columns := map[int]dated{}
	for i, text := range shown[:min(len(shown), len(stored))] {
		columns[i] = dated{lookOf(stored[i], text), line}
	}
	return columns, err
}

const (
	// endOfDays follows the year 9999.
	endOfDays = 2958466
	// clockDays is within the 999 hours that a time of day may have. More is a date
	// of which only the time is shown.
	clockDays = 41
)

// text turns a count of days into a date, or into a time of day that may pass 24:00.
func (b *Book) text(cell string, shown look) string {
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(days >= 0 && days < endOfDays) {
		return cell
	}
	// A float64 of days resolves a microsecond at best, and spreadsheets keep
	// milliseconds: rounding to them removes the error of the stored fraction.
	whole := math.Floor(days)
	at := b.epoch.AddDate(0, 0, int(whole)).Add(time.Duration(math.Round((days-whole)*86400e3)) * time.Millisecond)
	switch {
	case days < 1 || shown == clock && days < clockDays:
		return fmt.Sprintf("%02d:%s", at.Sub(b.epoch)/time.Hour, at.Format("04:05.999"))
	case days == whole:
		return at.Format(time.DateOnly)
	}
	return at.Format("2006-01-02T15:04:05.999")
}
