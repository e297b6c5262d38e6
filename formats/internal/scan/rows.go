package scan

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tempohash/tempohash/formats/internal/input"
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
	roleSubjects = [table.Roles]string{"the source", "the target", "the time"}

	errMissing  = errors.New("is missing")
	errEncoding = errors.New("is not in UTF-8 or Windows-1252, or not in the encoding given: name the file's own with --encoding, such as windows-1251, gbk or shift_jis")
	errTotal    = errors.New("is the label of a row of totals")
	errNarrow   = errors.New("has too few columns")
	errWide     = errors.New("has more columns than the table (a field that holds the delimiter needs quotes)")
	errQuote    = errors.New("has a quote that is not closed at the end of its field")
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
	names  *nodes.Names
	bad    []badRows
	fatal  error // ends the run after events

	shifts    []int32                      // for a prefix of events: the days to add if dates are month-first
	orders    [timetext.MonthFirst + 1]int // the first line that fits only one order
	cuts      []cutTime
	marked    int // events that start like a comment
	western   bool
	shortYear bool
	noise     noiseNotes

	buffer []byte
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
		b.fatal = fmt.Errorf("%v: %v; correct the row, or leave such rows out with --skip-bad-rows", at, f)
	default:
		b.bad = countBad(b.bad, badRows{f, at, 1})
	}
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
	var picked [table.Roles][]byte
	absent := -1
	for role, column := range f.Columns {
		if column < len(fields) {
			picked[role] = fields[column]
		} else {
			absent = role
		}
	}
	if f.Clock >= 0 && f.Clock < len(fields) && len(picked[table.Time]) > 0 {
		b.buffer = append(append(append(b.buffer[:0], picked[table.Time]...), ' '), fields[f.Clock]...)
		picked[table.Time] = b.buffer
	}
	width := b.checkWidth(fields)
	var unusual error
	if f.options.ForNoise {
		width, unusual = f.checkFixedWidth(len(fields)), width
	}
	if kind == table.Marked {
		_, err := f.parseTime(picked[table.Time])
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
		if b.addFields(line, picked); unusual != nil && len(b.events) > events {
			b.differs(line, "the row", unusual)
		}
	case b.isHeader(fields):
	case absent >= 0 && len(fields) > 1:
		b.reject(line, roleSubjects[absent], errMissing)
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

// addFields adds the event with this source, target and time.
func (b *parsed) addFields(line int, fields [table.Roles][]byte) {
	r, err := b.readTime(fields[table.Time])
	if err != nil {
		if !b.file.IsHeader(fields) {
			b.reject(line, roleSubjects[table.Time], err)
		}
		return
	}
	var ends [2]uint32
	for role := range ends {
		if ends[role], err = b.readID(fields[role]); err != nil {
			b.reject(line, roleSubjects[role], err)
			return
		}
	}
	b.addEvent(line, ends[0], ends[1], &r)
}

func (b *parsed) addEvent(line int, u, v uint32, r *timetext.Result) {
	if r.Shift != 0 {
		b.shifts = append(append(b.shifts, make([]int32, len(b.events)-len(b.shifts))...), r.Shift)
	}
	if b.orders[r.Order] == 0 {
		b.orders[r.Order] = line
	}
	if b.file.options.ForNoise {
		b.noteTime(line, r)
	}
	if r.Cut != 0 {
		b.cuts = append(b.cuts, cutTime{len(b.events), r.Cut})
	}
	b.shortYear = b.shortYear || r.ShortYear
	b.events = append(b.events, Event{u, v, r.Value})
}

func (b *parsed) readTime(text []byte) (timetext.Result, error) {
	r, err := b.file.parseTime(text)
	if err == nil {
		return r, nil
	}
	if !utf8.Valid(text) { // a no-break space in Windows-1252
		text, _ = input.Western(text)
	}
	if text = bytes.TrimFunc(text, nodes.IsBlank); table.IsMissing(string(text)) {
		return r, errMissing
	}
	return b.file.parseTime(text)
}

// readID returns the provisional code of an ID.
func (b *parsed) readID(id []byte) (uint32, error) {
	f := b.file
	var all byte // has 0x40 if there is a letter, and 0x80 if id is not ASCII
	notDigits := false
	for _, c := range id {
		all, notDigits = all|c, notDigits || c-'0' > 9
	}
	if all >= utf8.RuneSelf || all >= '@' && f.options.FoldCase || len(id) > 0 && (id[0] <= ' ' || id[len(id)-1] <= ' ') {
		if !utf8.Valid(id) {
			var plausible bool
			if id, plausible = input.Western(id); !plausible {
				return 0, errEncoding
			}
			b.western = true
		} else if f.converted && bytes.ContainsRune(id, utf8.RuneError) {
			return 0, errEncoding
		}
		id = []byte(nodes.Normalize(string(id), f.options.FoldCase))
	}
	if len(id) == 0 {
		return 0, errMissing
	}
	if f.NumericIDs && notDigits {
		return b.readNumericID(id)
	}
	return b.names.Code(id), nil
}

// readNumericID handles an ID that is not digits alone, in a file whose IDs are
// numbers.
func (b *parsed) readNumericID(id []byte) (uint32, error) {
	switch text := string(id); {
	case table.IsMissing(text) || table.IsMissing(strings.ToUpper(text)):
		return 0, errMissing
	case table.IsTotal(text):
		return 0, errTotal
	case (b.file.FloatIDs || strings.Contains(text, "e+") || strings.Contains(text, "E+")) && strings.ContainsAny(text, ".+") && !nodes.LostDigits(text):
		// pandas writes 12 as 12.0 beside a gap, and R writes 100000 as 1e+05.
		if r, err := timetext.Decimal(id); err == nil && r.Frac == 0 && r.Cut == 0 && id[0] != '+' {
			return b.names.IntegerCode(r.Whole), nil
		}
	}
	return b.names.Code(id), nil
}
