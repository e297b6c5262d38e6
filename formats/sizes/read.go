package sizes

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

// A table comes from someone else, so what it may unpack to is bounded. These are
// far above what a table of results needs.
const (
	maxFooterItems = 1 << 16
	maxExpansion   = 256
	spareBytes     = 1 << 22
	cellBytes      = 16
)

// ReadRecords returns the rows of a CSV or Parquet table as text, header first.
// The CSV may have been saved again by a spreadsheet. Rows may differ in length,
// and empty ones are left out.
func ReadRecords(r io.Reader) ([][]string, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte("PAR1")) {
		return parquetRecords(data)
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err != nil {
		return nil, errors.New("the table is not valid text: save it as CSV in UTF-8")
	}
	if !bytes.Contains(data, []byte("\n")) {
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	// Excel's hint would be wrong for the table that is printed.
	if first, rest, _ := bytes.Cut(data, []byte("\n")); len(bytes.TrimSuffix(first, []byte("\r"))) == len("sep=;") && bytes.HasPrefix(first, []byte("sep=")) {
		data = rest
	}
	in, head := csv.NewReader(bytes.NewReader(data)), data[:min(len(data), 1<<12)]
	in.FieldsPerRecord, in.LazyQuotes = -1, true
	// On a draw the comma loses, since it may be a decimal one.
	in.Comma = rune(slices.MaxFunc([]byte("\t;|,"), func(a, b byte) int { return bytes.Count(head, []byte{a}) - bytes.Count(head, []byte{b}) }))
	if !bytes.ContainsRune(head, in.Comma) {
		in.Comma = ','
	}
	records, err := in.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("the table is not valid CSV: %w", err)
	}
	for _, record := range records {
		for i := range record {
			record[i] = strings.TrimSpace(record[i])
		}
	}
	return slices.DeleteFunc(records, func(record []string) bool { return strings.Join(record, "") == "" }), nil
}

func parquetRecords(data []byte) (records [][]string, err error) {
	damaged := errors.New("the Parquet table is damaged, nested, or packed in an unusual way: write it again, or as CSV")
	defer func() {
		if recover() != nil {
			records, err = nil, damaged
		}
	}()
	content := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	meta, err := strictparquet.Footer(content, content.Size(), maxFooterItems)
	budget := maxExpansion*content.Size() + spareBytes
	if err != nil || meta.NumRows < 0 || !strictparquet.Bounded(data, meta, budget) {
		return nil, damaged
	}
	file, err := parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged
	}
	records = [][]string{nil}
	for _, path := range file.Schema().Columns() {
		records[0] = append(records[0], strings.Join(path, "."))
	}
	in, row := parquet.NewReader(file), make([]parquet.Row, 1)
	defer in.Close()
	for range meta.NumRows {
		if n, _ := in.ReadRows(row); n != 1 || len(row[0]) != len(records[0]) {
			return nil, damaged
		}
		record := make([]string, len(row[0]))
		for i, value := range row[0] {
			if !value.IsNull() {
				record[i] = value.String()
			}
			if budget -= cellBytes + int64(len(record[i])); budget < 0 {
				return nil, damaged
			}
		}
		records = append(records, record)
	}
	return records, nil
}
