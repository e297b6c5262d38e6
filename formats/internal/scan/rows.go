package scan

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// batchRows is the size of a batch from a source that is not cut by bytes.
const batchRows = 1 << 14

// An eventFile is what the tasks of one file share. They do not change it.
type eventFile struct {
	*settings
	*table.Layout
	name      string
	unit      string // what its rows are called
	converted bool   // U+FFFD stands for bytes that could not be decoded

	datedByPath, partitioned bool // its path has a date, and has it as a partition

	parts      [table.End + 1][]table.Part
	used       []int
	needed     int
	verbatim   bool // each integer ID is its own code
	simple     bool // three integers make an event as they stand
	wholeTimes bool // digits are a time as they stand, and show nothing of the file
}

func newEventFile(s *settings, l *table.Layout, name, unit string) *eventFile {
	f := &eventFile{settings: s, Layout: l, name: name, unit: unit, used: l.Used(), needed: l.Needed()}
	f.verbatim = s.nobody == nil && !l.TwoMode
	f.simple = f.verbatim && l.IsSimple()
	f.wholeTimes = s.separator == 0 && !s.options.ForNoise && l.Format.Kind == timetext.Number && l.Format.PerSecond <= 1
	for role := range f.parts {
		f.parts[role] = l.Of(role)
	}
	return f
}

func (f *eventFile) subject(role int) string { return "the " + f.Name(role) }

// absent returns the last role that a row of so many cells lacks, or -1.
func (f *eventFile) absent(cells int) int {
	for role := table.Time; role >= 0; role-- {
		if slices.ContainsFunc(f.parts[role], func(p table.Part) bool { return p.Column >= cells }) {
			return role
		}
	}
	return -1
}

// A place is a row of a file. The zero value is nowhere.
type place struct {
	file *eventFile
	line int
}

func (p place) String() string { return fmt.Sprintf("%s, %s %d", p.file.name, p.file.unit, p.line) }

// A fault is why a row is bad. It never holds the row's text.
type fault struct {
	subject string
	cause   error
}

func (f fault) String() string { return f.subject + " " + f.cause.Error() }

var (
	errMissing  = errors.New("is missing")
	errEncoding = errors.New("is not in UTF-8 or Windows-1252, or not in the encoding given: name the file's own with --encoding, such as windows-1251, gbk or shift_jis")
	errTotal    = errors.New("is the label of a row of totals")
	errNarrow   = errors.New("has too few columns")
	errWide     = errors.New("has more columns than the table (a field that holds the delimiter needs quotes)")
	errQuote    = errors.New("has a quote that is not closed at the end of its field (if quotes are plain text, give --quotes no)")
	errColumns  = fmt.Errorf("has more than %d columns, which is the limit", table.MaxColumns)
)

// A badRows counts the rows with one fault.
type badRows struct {
	fault
	first place
	count int
}

// parsed is a batch of events whose U and V are still provisional codes.
type parsed struct {
	file   *eventFile
	events []Event
	ends   []timetext.Value
	names  *nodes.Names
	bad    []badRows
	fatal  error // ends the run after events

	shifts    []shift                      // for a prefix of events
	orders    [timetext.MonthFirst + 1]int // the first line that fits only one order
	cuts      []cutTime
	swallowed badRows // lines inside quotes that could be events
	marked    int     // events that start like a comment
	western   bool
	shortYear bool
	inexact   bool // an ID was a float too large to be exact
	noise     noiseNotes
	endNotes  endNotes

	lists listNotes

	// These serve one row at a time.
	buffer []byte
	items  [][]byte
	codes  [2][]uint32
}

// A cutTime is a time that had more than 18 decimal places.
type cutTime struct {
	event int
	rest  uint64 // a hash of those places
}

var namesPool = sync.Pool{New: func() any { return new(nodes.Names) }}

func (f *eventFile) newBatch(rows int) *parsed {
	return &parsed{file: f, events: f.space.take(rows), names: namesPool.Get().(*nodes.Names)}
}

// reject counts a bad row, or makes it the end of the run.
func (b *parsed) reject(line int, subject string, cause error) {
	at, f := place{b.file, line}, fault{subject, cause}
	switch {
	case b.fatal != nil:
	case errors.Is(cause, errEncoding) || errors.Is(cause, timetext.ErrMark) || errors.Is(cause, timetext.ErrTiny):
		// The row is sound, and leaving it out would hide a misreading.
		b.fatal = fmt.Errorf("%v: %v", at, f)
	case b.file.hidesRows(cause) != "":
		b.fatal = fmt.Errorf("%v: %v, so a release with noise cannot tell where the next row starts: %s", at, f, b.file.hidesRows(cause))
	case !b.file.options.SkipBadRows:
		b.fatal = badRow(at, f)
	default:
		b.bad = countBad(b.bad, badRows{f, at, 1})
	}
}

func badRow(at place, f fault) error {
	if errors.Is(f.cause, errMissing) && (f.subject == at.file.subject(table.Source) || f.subject == at.file.subject(table.Target)) {
		return fmt.Errorf("%v: %v; correct the row, or leave such rows out with --skip-bad-rows, or give --nobody NA to keep the other end", at, f)
	}
	return fmt.Errorf("%v: %v; correct the row, or leave such rows out with --skip-bad-rows", at, f)
}

func countBad(all []badRows, more badRows) []badRows {
	if i := slices.IndexFunc(all, func(b badRows) bool { return b.fault == more.fault }); i >= 0 {
		all[i].count += more.count
		return all
	}
	return append(all, more)
}

// addRow adds the event of a row from text or a workbook.
func (b *parsed) addRow(line int, fields [][]byte, kind table.Kind) {
	f := b.file
	switch kind {
	case table.Empty, table.Comment:
		return
	case table.OpenQuote, table.BadQuote:
		b.reject(line, "the row", errQuote)
		return
	case table.TooWide:
		b.reject(line, "the row", errColumns)
		return
	}
	width := b.checkWidth(fields)
	var unusual error
	if f.options.ForNoise {
		width, unusual = f.checkFixedWidth(len(fields)), width
	}
	if kind == table.Marked {
		_, err := f.parseTime(b.timeText(fields, table.Time))
		// Other rows decide whether the mark is in doubt, so with noise that makes no comment.
		timed := err == nil || f.options.ForNoise && errors.Is(err, timetext.ErrMark)
		if !f.MarkedRows || width != nil || !timed {
			return
		}
		b.marked++
	}
	switch {
	case width == nil:
		events := len(b.events)
		if b.addFields(line, fields); unusual != nil && len(b.events) > events {
			b.differs(line, "the row", unusual)
		}
	case b.isHeader(fields):
	case f.absent(len(fields)) >= 0 && len(fields) > 1:
		b.reject(line, f.subject(f.absent(len(fields))), errMissing)
	default:
		b.reject(line, "the row", width)
	}
}

func (b *parsed) checkWidth(fields [][]byte) error {
	f := b.file
	switch {
	case len(fields) < f.MinWidth:
		return errNarrow
	case len(fields) <= f.MaxWidth:
		return nil
	case f.Header == nil && table.MarkOf(fields[f.MaxWidth]) != table.Fields:
		return nil // a comment ends the line
	}
	return errWide
}

// isHeader reports whether a row repeats the header, as in files that were joined.
func (b *parsed) isHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, slices.DeleteFunc(slices.Clone(b.file.Header), func(name string) bool { return name == "" }),
		func(field []byte, name string) bool { return string(field) == name })
}
