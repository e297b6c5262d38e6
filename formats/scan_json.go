package formats

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
)

func (s *scanner) readJSON(f *input.File, lines *table.Chunker, converted bool) error {
	sample, err := lines.Sample(0)
	if err != nil {
		return err
	}
	container, unit := "JSON Lines", "line"
	if start := table.JSONStart(sample); !table.IsJSONLines(sample[start:]) {
		container, unit = "JSON", "record"
		lines.Skip(start)
		lines.Pipe(table.JSONLines)
	}
	for lines.Delimiter = 0; ; {
		if sample, err = lines.Sample(detectionPatience); err != nil {
			return err
		}
		rows, keyed := table.SampleJSON(sample)
		hints := s.hintsNow()
		if hints.Typed = keyed; keyed {
			hints.Header = table.Yes
		}
		layout, err := table.Choose(rows, hints)
		if err != nil && len(rows) < table.SampleRows && lines.Extend() {
			continue
		}
		if errors.Is(err, table.ErrEmpty) && len(bytes.Trim(sample[table.JSONStart(sample):], "[]{} \r\n")) > 0 {
			return classed{table.ErrNotEvents, fmt.Errorf("it starts like JSON, but its first %s %w", unit, table.ErrJSON)}
		}
		if err != nil {
			return err
		}
		if !keyed && layout.First > 0 {
			lines.Skip(rows[layout.First-1].End)
		}
		file := s.begin(f.Name, container, unit, layout)
		file.converted = converted
		return s.parseChunks(file, lines, func(b *parsed, chunk table.Chunk) { parseJSON(b, chunk, keyed) })
	}
}

func parseJSON(b *parsed, chunk table.Chunk, keyed bool) {
	f := b.file
	used := append(f.Columns[:3:3], f.Clock)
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
		err := table.JSONFields(line, func(key, text []byte) {
			if !keyed {
				fields = append(fields, text)
				return
			}
			for _, column := range used {
				if column >= 0 && column < len(fields) && f.Header[column] == string(key) {
					fields[column] = text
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
