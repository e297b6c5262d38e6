package scan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A date in the path of a file may be added to every event in it. That holds for a
// release with noise too, since no one's row can change the path.

// pathDate returns the day in the path of the file being read. A name such as
// log-2024-01-31.csv counts only among several files, which it puts in order.
func (s *scanner) pathDate() input.PathDate {
	if date := s.current.Date(); date.Partitioned || s.current.Member || s.several {
		return date
	}
	return input.PathDate{}
}

// placeInTime completes the format of a file's times from its path and the flags, and
// returns what that adds to the printed reading.
func (s *scanner) placeInTime(f *eventFile) string {
	date, joined := s.pathDate(), len(f.Of(table.Time)) > 1
	f.partitioned, f.datedByPath = date.Partitioned, !date.Midnight.IsZero()
	if f.Format.LateHours = joined; f.datedByPath {
		f.Format.Midnight = date.Midnight.Unix()
	}
	if joined { // a day and a time of day make seconds
		f.Format.PerSecond = 0
	}
	if f.Format.PerSecond > 0 {
		f.Unproven = false // what has a unit is no weight
	}
	switch {
	case f.Format.IsClock() && f.datedByPath:
		return "; the date is that in the path"
	case f.Format.Kind == timetext.Number && f.Format.PerSecond > 0:
		return "; times count " + s.options.TimeUnit + ", and become seconds"
	}
	return ""
}

// partitionColumn returns the name and the value of the column that a partition's
// folder stands for, if a table's detection has failed for want of it. Under noise
// --time must ask for it, so that no row decides.
func (s *scanner) partitionColumn(failure error) (name, value string, ok bool) {
	date, wanted := s.current.Date(), s.hints.Wanted[table.Time]
	switch lacking := errors.Is(failure, table.ErrNotEvents); {
	case date.Key == "":
	case wanted == "":
		name, ok = "date", lacking && !s.options.ForNoise
	case strings.EqualFold(wanted, date.Key):
		name, ok = wanted, lacking || errors.Is(failure, table.ErrDoubt)
	}
	return name, date.Text, ok
}

// withPartitionAdvice adds to a failure what would make the date in the path the time.
func (s *scanner) withPartitionAdvice(failure error) error {
	if date := s.current.Date(); date.Key != "" && (errors.Is(failure, table.ErrNotEvents) || errors.Is(failure, table.ErrDoubt)) {
		return fmt.Errorf("%w; the date in its path can be the time of Parquet, or of delimited text with a header: give --time with the partition's key", failure)
	}
	return failure
}

// detectWithPartition is [detect] once more, with the date in the path as a last column.
func (s *scanner) detectWithPartition(lines *table.Chunker, hints *table.Hints, failure error) (*table.Layout, error) {
	name, value, ok := s.partitionColumn(failure)
	if !ok {
		return nil, failure
	}
	sample, err := lines.Sample(detectionPatience)
	if err != nil || hints.Records || hints.IsJSON(sample) {
		return nil, failure
	}
	if hints.Delimiter == 0 {
		hints.Delimiter = table.FindDelimiter(sample, hints.Quotes, hints.Format)
	}
	rows := table.Sample(sample, hints.Dialect, 1)
	if hints.Header == table.No {
		name = value
	} else if len(rows) == 0 || rows[0].Line != 1 || !hints.NamesEnds(rows[0].Cells) {
		return nil, failure
	}
	delimiter := string(hints.Delimiter)
	lines.Pipe(func(r io.Reader) io.Reader {
		return &suffixer{lines: bufio.NewReader(r), suffix: delimiter + name, later: delimiter + value}
	})
	layout, err := detect(lines, hints)
	if err != nil {
		return nil, failure
	}
	return layout, nil
}

// A suffixer ends the first line with one text, and each later line that is not empty
// with another.
type suffixer struct {
	lines         *bufio.Reader
	suffix, later string
	ready         bytes.Buffer
	long          bool // the line has not fitted in the buffer
}

func (s *suffixer) Read(p []byte) (int, error) {
	for s.ready.Len() < len(p) {
		line, more, err := s.lines.ReadLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return 0, err
		}
		if s.ready.Write(line); !more {
			if len(line) > 0 || s.long {
				s.ready.WriteString(s.suffix)
			}
			s.ready.WriteByte('\n')
			s.suffix = s.later
		}
		s.long = more
	}
	return s.ready.Read(p)
}
