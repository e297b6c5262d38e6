package table

import (
	"bytes"
	"fmt"
	"slices"
)

// The functions here are for a table that is passed on rather than mined for events.
// No line is a comment, and an empty cell at the end of a row stays.

// EachVerbatim passes visit each row of text that is not empty, valid during the call.
func EachVerbatim(text []byte, delimiter byte, visit func(fields [][]byte) error) error {
	s := Splitter{Dialect: Dialect{Delimiter: delimiter}}
	for at := 0; at < len(text); {
		s.Fields, s.unquoted = s.Fields[:0], s.unquoted[:0]
		if bytes.HasPrefix(text[at:], []byte("\ufeff")) { // of joined files
			at += len("\ufeff")
		}
		end, kind := s.split(text, at, lineEnd(text, at))
		if kind != Fields {
			line := 1 + bytes.Count(text[:at], []byte{'\n'})
			if kind == TooWide {
				return fmt.Errorf("line %d has more than %d columns, which is the limit: look for missing line ends", line, MaxColumns)
			}
			return fmt.Errorf("line %d has a quote that is not closed at the end of its field: save the table again", line)
		}
		if row := bytes.TrimRight(text[at:end], " \r"); len(row) > 0 && row[len(row)-1] == delimiter {
			s.Fields = append(s.Fields, nil)
		}
		if at = end + 1; slices.ContainsFunc(s.Fields, func(field []byte) bool { return len(field) > 0 }) {
			if err := visit(s.Fields); err != nil {
				return err
			}
		}
	}
	return nil
}

// VerbatimDelimiter returns the delimiter of a table of any width, and its text without
// a first line such as sep=;. The best delimiter sets apart a cell that is a key in the
// most rows, and then gives the most rows one width.
func VerbatimDelimiter(text []byte, isKey func(string) bool) (delimiter byte, rest []byte) {
	first, rest, _ := bytes.Cut(text, []byte{'\n'})
	if stated := statedDelimiter(text); stated != 0 && len(bytes.Trim(first, "\"\r")) == len("sep=;") {
		return stated, rest
	}
	head := text[:min(len(text), chunkSize)]
	best, bestScore := byte(','), []int{0, 0, 0}
	for _, delimiter := range delimiters {
		keyed, widths, alike := 0, map[int]int{}, 0
		// A wrong delimiter, or the end of the head, may well break the quotes.
		_ = EachVerbatim(head, delimiter, func(fields [][]byte) error {
			if slices.ContainsFunc(fields, func(field []byte) bool { return isKey(string(field)) }) {
				keyed++
			}
			if widths[len(fields)]++; len(fields) > 1 {
				alike = max(alike, widths[len(fields)])
			}
			return nil
		})
		score := []int{keyed, alike, bytes.Count(head, []byte{delimiter})}
		switch {
		case delimiter == Blanks && keyed <= bestScore[0]: // any text has blanks
		case delimiter != ',' && score[2] == 0 && delimiter != Blanks:
		case slices.Compare(score, bestScore) > 0:
			best, bestScore = delimiter, score
		}
	}
	return best, text
}
