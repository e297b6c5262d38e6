package sizes

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/tempohash/tempohash/formats/internal/input"
	tabular "github.com/tempohash/tempohash/formats/internal/table"
)

func (r *reader) readText(f *input.File) (records [][]string, err error) {
	text, err := r.decode(f)
	if err != nil {
		return nil, err
	}
	if new(tabular.Hints).IsJSON(text) {
		return r.readJSON(text[tabular.JSONStart(text):])
	}
	if text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")); !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	delimiter, text := tabular.VerbatimDelimiter(text, isPseudonym)
	err = tabular.EachVerbatim(text, delimiter, func(fields [][]byte) error {
		for i := range fields {
			fields[i] = bytes.TrimSpace(fields[i]) // also a spreadsheet's no-break space
		}
		return keep(r, &records, fields)
	})
	return records, err
}

// decode returns all of a file, as UTF-8 if its encoding can be told.
func (r *reader) decode(f *input.File) ([]byte, error) {
	decoded, _, err := input.Decode(f, r.encoding)
	if errors.Is(err, input.ErrBinary) {
		return nil, errors.New("it is not text, Parquet, a workbook or a known archive: save the table as CSV")
	} else if err != nil {
		return nil, err
	}
	// The room grows as a pipe is read, so it is looked at piece by piece.
	const pieceBytes = 1 << 20 // small beside the least room
	var pieces [][]byte
	var piece bytes.Buffer
	for size := int64(0); err == nil; piece.Reset() {
		_, err = io.CopyN(&piece, decoded, pieceBytes)
		if size += int64(piece.Len()); size > r.room() {
			return nil, errExpansion
		}
		pieces = append(pieces, bytes.Clone(piece.Bytes()))
	}
	if err != io.EOF { //nolint:errorlint // a wrapped EOF is not the end of a stream
		return nil, err
	}
	text := bytes.Join(pieces, nil)
	if utf8.Valid(text) {
		return text, nil
	}
	const notUTF8 = "%s is not UTF-8, and %s: give --table-encoding"
	if western, plausible := input.Western(text); plausible {
		r.options.Warn("encoding", fmt.Sprintf(notUTF8, f.Name, "was read as Windows-1252")+" if that is wrong")
		return western, nil
	}
	r.options.Warn("encoding", fmt.Sprintf(notUTF8, f.Name, "its bytes are passed on as they are"))
	return text, nil
}

var errJSON = errors.New("its JSON is not valid, or not one object for each row: save the table as JSON records or CSV")

// readJSON reads objects, in an array or one after another. Their keys become the header.
func (r *reader) readJSON(text []byte) ([][]string, error) {
	in, inArray := json.NewDecoder(bytes.NewReader(text)), text[0] == '['
	next := func(want json.Token) bool {
		token, err := in.Token()
		return err == nil && token == want
	}
	if inArray && !next(json.Delim('[')) {
		return nil, errJSON
	}
	records, columns := [][]string{nil}, map[string]int{}
	for in.More() {
		if !next(json.Delim('{')) {
			return nil, errJSON
		}
		var cells []string
		for in.More() {
			key, cell, ok := nextMember(in)
			if !ok {
				return nil, errJSON
			}
			if _, known := columns[key]; !known {
				columns[key], records[0] = len(columns), append(records[0], key)
			}
			if len(columns) > tabular.MaxColumns {
				return nil, errJSON
			}
			cells = append(cells, make([]string, max(0, columns[key]+1-len(cells)))...)
			cells[columns[key]] = cell
		}
		if !next(json.Delim('}')) {
			return nil, errJSON
		}
		if err := keep(r, &records, cells); err != nil {
			return nil, err
		}
	}
	if inArray && !next(json.Delim(']')) || len(bytes.TrimSpace(text[in.InputOffset():])) > 0 {
		return nil, errJSON
	}
	if len(columns) == 0 {
		return nil, nil
	}
	return records, r.pad(records)
}

// nextMember keeps a number's digits, and a value that nests others as JSON.
func nextMember(in *json.Decoder) (key, cell string, ok bool) {
	token, err := in.Token()
	var value json.RawMessage
	if key, ok = token.(string); !ok || err != nil || in.Decode(&value) != nil {
		return "", "", false
	}
	if json.Unmarshal(value, &cell) != nil { // neither a string nor null
		cell = string(value)
	}
	return key, cell, true
}
