package formats

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
)

// detectionPatience is how long a slow pipe is given to fill the sample.
const detectionPatience = 400 * time.Millisecond

func (s *scanner) readText(f *input.File) error {
	text, converted, err := input.Decode(f, s.encoding)
	if err != nil {
		return err
	}
	lines := table.NewChunker(text, f.Ready)
	defer lines.Close()
	for {
		sample, err := lines.Sample(detectionPatience)
		if err != nil {
			return err
		}
		if s.delimiter == 0 && table.IsJSON(sample) {
			return s.readJSON(f, lines, converted)
		}
		hints := s.hintsNow()
		if lines.Delimiter = s.delimiter; s.delimiter == 0 {
			lines.Delimiter = table.FindDelimiter(sample, hints.Format)
		}
		hints.Blanks, hints.Format.CommaLocale = lines.Delimiter == table.Blanks, lines.Delimiter == ';'
		rows := table.Sample(sample, lines.Delimiter, table.SampleRows)
		layout, err := table.Choose(rows, hints)
		if err != nil && len(rows) < table.SampleRows && lines.Extend() {
			continue
		}
		if errors.Is(err, table.ErrEmpty) && !lines.Ended() {
			return errLongHead
		}
		if err != nil {
			return err
		}
		if layout.First > 0 {
			lines.Skip(rows[layout.First-1].End)
		}
		file := s.begin(f.Name, table.DescribeDelimiter(lines.Delimiter), "line", layout)
		file.converted = converted
		return s.parseChunks(file, lines, newTextParser(file, lines.Delimiter).parse)
	}
}

var errLongHead = errors.New("its first 4 MiB hold only blank lines and comments, which is the limit: remove them")

// parseChunks starts a task for each chunk of lines.
func (s *scanner) parseChunks(file *eventFile, lines *table.Chunker, parse func(*parsed, table.Chunk)) error {
	for {
		chunk, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		err = s.start(func(emit func(*parsed) error) error {
			b := file.newBatch(min(chunk.Lines, len(chunk.Text)/len("a b 1\n")+1))
			parse(b, chunk)
			chunk.Release()
			return emit(b)
		})
		if err != nil {
			return err
		}
	}
}

// A textParser parses delimited text. Rows that the fast path turns down go
// through the general one, which gives the same result for all rows.
type textParser struct {
	delimiter byte
	plain     *plainRows // nil if no row of the file can be plain
}

func newTextParser(file *eventFile, delimiter byte) *textParser {
	return &textParser{delimiter, newPlainRows(file, delimiter)}
}

func (p *textParser) parse(b *parsed, chunk table.Chunk) {
	splitter := table.Splitter{Delimiter: p.delimiter}
	text, line := chunk.Text, chunk.First
	for at := 0; at < len(text) && b.fatal == nil; {
		if p.plain != nil {
			before := len(b.events)
			at, b.events = p.plain.parse(text, at, b.events)
			if line += len(b.events) - before; at == len(text) {
				return
			}
		}
		size, kind := splitter.Next(text[at:])
		b.addRow(line, splitter.Fields, kind)
		at, line = at+size, line+bytes.Count(text[at:at+size], []byte{'\n'})
	}
}
