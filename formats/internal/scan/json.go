package scan

import (
	"bytes"

	"github.com/tempohash/tempohash/formats/internal/table"
)

func parseJSON(b *parsed, chunk table.Chunk) {
	f, keyed := b.file, b.file.Keyed
	var fields [][]byte
	if keyed {
		fields = make([][]byte, len(f.Header))
	}
	number := chunk.First - 1
	for line := range bytes.Lines(chunk.Text) {
		if number++; b.fatal != nil || table.IsJSONComment(line) {
			continue
		}
		if clear(fields); !keyed {
			fields = fields[:0]
		}
		err := table.JSONFields(line, func(key, value []byte) {
			if !keyed {
				fields = append(fields, table.JSONText(value))
				return
			}
			for _, column := range f.used {
				if column < len(fields) && f.Header[column] == string(key) {
					fields[column] = table.JSONText(value)
				}
			}
		})
		if err != nil {
			b.reject(number, "the row", err)
		} else {
			b.addRow(number, fields, table.Fields)
		}
	}
}
