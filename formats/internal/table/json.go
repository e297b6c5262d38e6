package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
)

// ErrJSON is the cause for a line that is not a JSON object or array.
var ErrJSON = errors.New("is not a valid JSON object or array")

// isJSON reports whether text starts with a JSON object or array. A delimited
// row can start with a bracket or a brace too, but does not go on like this.
func isJSON(text []byte) bool {
	text = text[JSONStart(text):]
	if len(text) == 0 || text[0] != '{' && text[0] != '[' {
		return false
	}
	rest := bytes.TrimSpace(text[1:])
	if len(rest) == 0 || text[0] == '{' && rest[0] == '"' || text[0] == '[' && (rest[0] == '{' || rest[0] == '[') {
		return true
	}
	return json.Valid(text[:lineEnd(text, 0)])
}

// JSONStart returns the offset of the first character that is not blank or in
// a comment.
func JSONStart(text []byte) int {
	at := 0
	for line := range bytes.Lines(text) {
		if !IsJSONComment(line) {
			return at + len(line) - len(bytes.TrimLeft(line, " \t"))
		}
		at += len(line)
	}
	return at
}

// IsJSONComment reports whether line is blank or a comment.
func IsJSONComment(line []byte) bool {
	line = trim(line)
	return len(line) == 0 || MarkOf(line) != Fields || line[0] == '/'
}

// IsJSONLines reports whether text, which starts with JSON, has a record a line.
func IsJSONLines(text []byte) bool {
	line := trim(text[:lineEnd(text, 0)])
	if line[0] == '{' {
		return bytes.HasSuffix(bytes.TrimSuffix(line, []byte(",")), []byte("}"))
	}
	rest := trim(line[1:])
	return len(rest) > 0 && rest[0] != '{' && rest[0] != '['
}

// SampleJSON returns the first records of JSON Lines as rows. If they are
// objects, the first row holds their keys, and keyed is true.
func SampleJSON(text []byte) (rows []Row, keyed bool) {
	columns := map[string]int{}
	var keys []string
	number, end := 0, 0
	for line := range bytes.Lines(text) {
		if number, end = number+1, end+len(line); len(rows) == SampleRows {
			break
		}
		var cells []string
		err := JSONFields(line, func(key, value []byte) {
			column, known := columns[string(key)]
			switch {
			case key == nil:
				column = len(cells)
			case !known && len(keys) >= maxConsidered:
				return
			case !known:
				column, keys = len(keys), append(keys, string(key))
				columns[string(key)] = column
			}
			cells = append(cells, make([]string, max(0, column+1-len(cells)))...)
			cells[column] = string(JSONText(value))
		})
		if err == nil && len(cells) > 0 {
			rows = append(rows, Row{Cells: cells, Line: number, End: end})
		}
	}
	if keys == nil {
		return rows, false
	}
	return slices.Insert(rows, 0, Row{Cells: keys}), true
}

// JSONLines returns the records of one JSON array, or of objects that span
// lines, with one record a line.
func JSONLines(r io.Reader) io.Reader { return &flattener{reader: r} }

type flattener struct {
	reader            io.Reader
	depth, outer      int // outer is 1 inside an array of records
	inString, escaped bool
}

func (f *flattener) Read(p []byte) (int, error) {
	n, err := f.reader.Read(p)
	for i, c := range p[:n] {
		switch {
		case f.inString:
			f.inString, f.escaped = c != '"' || f.escaped, c == '\\' && !f.escaped
		case c == '"':
			f.inString = true
		case c == '[' && f.depth == 0:
			f.depth, f.outer, p[i] = 1, 1, ' '
		case c == ']' && f.depth == 1 && f.outer == 1:
			f.depth, f.outer, p[i] = 0, 0, '\n'
		case c == '{' || c == '[':
			f.depth++
		case c == '}' || c == ']':
			f.depth = max(0, f.depth-1)
		case c == ',' && f.depth == f.outer:
			p[i] = '\n'
		case c == '\r' || c == '\n' && f.depth > 0:
			p[i] = ' '
		}
	}
	if errors.Is(err, io.EOF) && f.depth > 0 {
		err = errors.New("the JSON is truncated: export it again")
	}
	return n, err
}
