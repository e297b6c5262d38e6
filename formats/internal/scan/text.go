package scan

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"time"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
)

// detectionPatience is how long a slow pipe is given to fill the sample.
const detectionPatience = 400 * time.Millisecond

var errUnmarked = errors.New("it seems to be UTF-16 without a byte-order mark, and a release with noise must not guess: give --encoding utf-16le or --encoding utf-16be")

func (s *scanner) readText(f *input.File) error {
	text, how, err := input.Decode(f, s.encoding)
	switch {
	case s.options.ForNoise && how == input.Guessed:
		return errUnmarked
	case s.options.ForNoise && errors.Is(err, input.ErrBinary):
		// One row can make text look so, and then the file must not be left out.
		return errors.New(err.Error() + ", or name only the files of events")
	case err != nil:
		return err
	}
	lines := table.NewChunker(text, f.Ready)
	defer lines.Close()
	hints := s.hintsNow()
	layout, err := detect(lines, &hints)
	if err != nil {
		layout, err = s.detectWithPartition(lines, &hints, err)
	}
	if err != nil {
		return err
	}
	lines.Dialect = layout.Dialect
	lines.Skip(layout.Above.End)
	container, unit := table.DescribeDelimiter(layout.Delimiter), "line"
	if hints.Records {
		container, unit = "JSON", "record"
	} else if layout.JSON {
		container = "JSON Lines"
	}
	file := s.begin(f.Name, container, unit, layout)
	if file.converted = how != input.AsIs; layout.JSON {
		return s.parseChunks(file, lines, parseJSON)
	}
	return s.parseChunks(file, lines, newTextParser(file).parse)
}

// detect finds the layout from as few lines as will do. It turns a JSON document
// into lines first, and notes that in hints.
func detect(lines *table.Chunker, hints *table.Hints) (*table.Layout, error) {
	for {
		sample, err := lines.Sample(detectionPatience)
		if err != nil {
			return nil, err
		}
		if start := table.JSONStart(sample); !hints.Records && hints.IsJSON(sample) && !table.IsJSONLines(sample[start:]) {
			hints.Records = true
			lines.Skip(start)
			lines.Pipe(table.JSONLines)
			continue
		}
		layout, err := table.DetectText(sample, lines.Ended(), *hints)
		if errors.Is(err, table.ErrShort) && lines.Extend() {
			continue
		}
		if errors.Is(err, table.ErrEmpty) && !lines.Ended() {
			return nil, errLongHead
		}
		return layout, err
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
	plain *plainRows // nil if no row of the file can be plain
}

func newTextParser(file *eventFile) *textParser {
	return &textParser{newPlainRows(file)}
}

func (p *textParser) parse(b *parsed, chunk table.Chunk) {
	splitter := table.Splitter{Dialect: b.file.Dialect}
	text, line := chunk.Text, chunk.First
	for at := 0; at < len(text) && b.fatal == nil; {
		if p.plain != nil {
			before := len(b.events)
			at, b.events = p.plain.parse(text, at, b.events, &b.ends)
			toSeconds(b.events[before:], b.file.Format.PerSecond)
			if line += len(b.events) - before; at == len(text) {
				return
			}
		}
		size, kind := splitter.Next(text[at:])
		b.addRow(line, splitter.Fields, kind)
		lines := bytes.Count(text[at:at+size], []byte{'\n'})
		if lines > 1 && b.file.options.Quotes == "" {
			b.noteSwallowed(line, text[at:at+size])
		}
		at, line = at+size, line+lines
	}
}

// noteSwallowed counts the later lines of a row that would be events by themselves,
// as when two stray quotes enclose them.
func (b *parsed) noteSwallowed(line int, row []byte) {
	f := b.file
	splitter := table.Splitter{Dialect: table.Dialect{Delimiter: f.Delimiter, Quotes: table.NoQuotes}}
	_, later, _ := bytes.Cut(row, []byte{'\n'})
	splitter.Next(row)
	if _, err := f.parseTime(bytes.Trim(b.timeText(splitter.Fields, table.Time), `"`)); err != nil {
		return // the first line is no event without the others
	}
	for text := range bytes.Lines(later) {
		if splitter.Next(text); len(splitter.Fields) < f.needed {
			continue
		}
		if _, err := f.parseTime(bytes.Trim(b.timeText(splitter.Fields, table.Time), `"`)); err == nil {
			b.swallowed = badRows{first: cmp.Or(b.swallowed.first, place{f, line}), count: b.swallowed.count + 1}
		}
	}
}
