package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// SampleRows is how many rows a reading is chosen from: enough to show how values are
// spread, and quick beside the rest of a file.
const SampleRows = 1000

// headRows is how far down a header is looked for.
const headRows = 100

// probeRows reaches as many events as there can be titles above them.
const probeRows = 2 * headRows

// A Row is one row of a sample.
type Row struct {
	// Cells has no trailing empty cells. For a comment it holds the words.
	Cells []string
	Kind  Kind
	// Line counts from 1. End is the offset of the next row in text.
	Line, End int
}

// Sample returns the first rows of text that are not empty, with the comments
// that come before the first few of them.
func Sample(text []byte, dialect Dialect, limit int) []Row {
	rows := make([]Row, 0, min(limit, len(text)/4))
	// All rows share these, to spare allocations.
	cells := make([]string, 0, Roles*cap(rows))
	var slab strings.Builder
	s := Splitter{Dialect: dialect}
	for at, line, count := 0, 1, 0; at < len(text) && count < limit; {
		size, kind := s.Next(text[at:])
		raw := text[at : at+size]
		row := Row{Kind: kind, Line: line, End: at + size}
		at, line = at+size, line+bytes.Count(raw, []byte{'\n'})
		if kind == Empty || kind == Comment && (count > 1 || len(rows) > SampleRows) {
			continue
		}
		if kind != Comment {
			count++
		} else if s.Next(bytes.TrimLeft(trim(raw), "#%/ \t")); len(s.Fields) == 1 {
			s.Fields = bytes.Fields(s.Fields[0])
		}
		start := len(cells)
		for _, field := range s.Fields {
			slab.Write(field)
			cells = append(cells, slab.String()[slab.Len()-len(field):])
		}
		row.Cells = slices.Clip(cells[start:])
		rows = append(rows, row)
	}
	return rows
}

// delimiters are the ones that are tried, in order of preference. A comma comes
// late, as it also stands in numbers and text.
var delimiters = []byte{'\t', ';', '|', ',', Blanks}

// The scores of a delimiter. A row that it only splits evenly scores 1.
const (
	// eventScore is for a row that looks like an event. A few of those outweigh many others.
	eventScore = 16
	// headerFactor rewards a delimiter that also splits a header into known names.
	headerFactor = 2
	// A less preferred delimiter must lead by one part in clearLead, so that a few odd rows do not decide.
	clearLead = 4
)

// FindDelimiter returns the delimiter that splits the most rows of text into
// the same number of fields, three or more, with a time among them.
func FindDelimiter(text []byte, quotes Quotes, format timetext.Format) byte {
	if stated := statedDelimiter(text); stated != 0 {
		return stated
	}
	best, bestScore := byte(Blanks), 0
	for _, delimiter := range delimiters {
		if delimiter != Blanks && bytes.IndexByte(text, delimiter) < 0 {
			continue
		}
		rows := Sample(text, Dialect{delimiter, quotes}, probeRows)
		width, score := usualWidth(rows), 0
		for _, row := range rows {
			switch {
			case row.Kind == Comment || len(row.Cells) != width || width < 2:
			case delimiter != Blanks && holdsEvent(row.Cells[0]):
			case isEventLike(row.Cells, &format):
				score += eventScore
			case delimiter != Blanks:
				score++
			}
		}
		// Lists in a cell can split the rows as evenly, but not the header too.
		if i := firstUncommented(rows); i < len(rows) && len(rows[i].Cells) == width && delimiter != Blanks && (&Hints{Format: format}).namesColumns(rows[i].Cells, width) {
			score *= headerFactor
		}
		if score > bestScore+bestScore/clearLead {
			best, bestScore = delimiter, score
		}
	}
	return best
}

// statedDelimiter returns the delimiter of a first line such as sep=;, or zero.
func statedDelimiter(text []byte) byte {
	if rest, ok := bytes.CutPrefix(bytes.TrimPrefix(text, []byte{'"'}), []byte("sep=")); ok && len(rest) > 1 && rest[0] != '\r' && rest[0] != '\n' && rest[0] != '"' {
		return rest[0] // as Excel reads it
	}
	return 0
}

// holdsEvent reports whether one cell is three numbers or more with blanks
// between them, as when a later field has commas of its own.
func holdsEvent(cell string) bool {
	words := strings.Fields(cell)
	return len(words) >= Roles && !slices.ContainsFunc(words[:Roles], func(word string) bool {
		_, err := timetext.Decimal([]byte(word))
		return err != nil
	})
}

// usualWidth returns the most common number of cells, and of two the later to
// reach that count. Rows of under three cells count only if there are few others.
func usualWidth(rows []Row) int {
	const weight = 8 // of being wide enough, and of being well formed: each outvotes a few titles
	counts := map[int]int{}
	best := 0
	for _, row := range rows {
		width := len(row.Cells)
		switch {
		case row.Kind == Comment:
			continue
		case width >= Roles && row.Kind == Fields:
			counts[width] += weight * weight
		case row.Kind == Fields || width >= Roles:
			counts[width] += weight
		default:
			counts[width]++
		}
		if counts[width] >= counts[best] {
			best = width
		}
	}
	return best
}

func isEventLike(cells []string, format *timetext.Format) bool {
	return len(cells) >= Roles && hasTime(cells, format)
}

func hasTime(cells []string, format *timetext.Format) bool {
	return slices.ContainsFunc(cells, func(cell string) bool {
		kind, _ := format.Classify([]byte(cell))
		return kind != timetext.None
	})
}

// IsMissing reports whether cell is how a tool writes that it has no value.
func IsMissing(cell string) bool {
	switch cell {
	case "", "NA", "N/A", "n/a", "NaN", "nan", "NaT", "NULL", "null", "None", "<NA>", `\N`:
		return true
	}
	return cell[0] == '#' && slices.Contains(formulaErrors, cell)
}

var formulaErrors = []string{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}

// IsTotal reports whether cell is how a spreadsheet labels a row of sums.
func IsTotal(cell string) bool {
	return cell[0] > '9' && slices.ContainsFunc([]string{"total", "totals", "sum", "grand total"}, func(word string) bool {
		return strings.EqualFold(cell, word)
	})
}
