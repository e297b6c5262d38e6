package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// Why no reading was chosen.
var (
	ErrEmpty      = errors.New("it is empty")
	ErrHeaderOnly = errors.New("it has a header and no rows")
	// ErrNotEvents is matched by the errors for a table of something else.
	ErrNotEvents = errors.New("not a table of events")
	// ErrDoubt is matched by the errors for a table with two plausible readings.
	ErrDoubt = errors.New("two readings are plausible")
)

type choiceError struct {
	class error
	text  string
}

func (e choiceError) Error() string { return e.text }
func (e choiceError) Unwrap() error { return e.class }

func doubt(format string, args ...any) error {
	return choiceError{ErrDoubt, fmt.Sprintf(format, args...)}
}

func notEvents(format string, args ...any) error {
	return choiceError{ErrNotEvents, fmt.Sprintf(format, args...)}
}

// An Answer is a user's yes or no, or Unsaid.
type Answer uint8

// The answers.
const (
	Unsaid Answer = iota
	Yes
	No
)

// The roles of columns, as indices.
const (
	Source = iota
	Target
	Time
	End         // only a flag gives it
	Roles = End // how many every event has
)

// Hints is what is known of a table beside its rows.
type Hints struct {
	// Wanted holds the flag of each role that the user gave.
	Wanted [End + 1]string
	Shape
	Header Answer
	Format timetext.Format
	// Nobody says that the user has listed the IDs that stand for no one.
	Nobody bool
	// Typed says that the first row holds a schema's names.
	Typed bool
	// Records says that the text is a JSON document, cut into a record a line.
	Records bool
	// Dialect holds the flags, and then what was found.
	Dialect
	// ForNoise keeps the rows of one pair from deciding how others are read.
	ForNoise bool
	// Prior is the layout of the file before, if any.
	Prior *Layout
}

// blanks reports whether runs of blanks separate the cells, so that none is empty.
func (h *Hints) blanks() bool { return h.Delimiter == Blanks }

// A Reading says where in a row each role stands. Under noise it is all that
// detection may contribute to an event, so whatever else a new role needs from
// detection belongs here, where [Hints.vouch] compares it.
type Reading struct {
	Dialect
	Shape
	// JSON says that each row is a JSON record, and Keyed that it is an object,
	// whose keys are in the header.
	JSON, Keyed bool
	// Columns holds the index of each role's first column.
	Columns [Roles]int
	// Parts holds the columns of the end, and of each role that has several.
	Parts [End + 1]Parts
	// Widest, unless it is zero, is the most cells that the header allows.
	Widest int
}

// A Warning is a message with a code for scripts.
type Warning struct{ Code, Text string }

// A Layout is all that detection finds, and says how to read the rows of a table.
type Layout struct {
	Reading
	Format timetext.Format
	// Header is nil if there is none.
	Header []string
	// Above is the last row above the events, or zero if there is none.
	Above Row
	// Width is the usual number of cells. A row may have from MinWidth to MaxWidth.
	Width, MinWidth, MaxWidth int
	// NumericIDs says that all IDs of the sample are numbers, so NA is none.
	NumericIDs bool
	// FloatIDs says that a tool wrote whole IDs as 12.0 or 1.2e+01.
	FloatIDs bool
	// MarkedRows says that a row may start with # or %.
	MarkedRows bool
	// Unproven says that the time is 1 throughout the sample, like a weight.
	Unproven bool
	// Warnings is for the user.
	Warnings []Warning

	head               []Row    // the rows above the events
	shown              []string // the header, if it is surely no row of IDs
	given              bool     // a flag or a schema says that there is a header
	headerLine, titles int
	sure               bool // from names, or from values that allow nothing else
	rows               int
}

// Choose works out the layout of a table from its first rows.
func Choose(rows []Row, h Hints) (*Layout, error) {
	if !slices.ContainsFunc(rows, func(row Row) bool { return row.Kind != Comment }) {
		return nil, ErrEmpty
	}
	if slices.ContainsFunc(rows, func(row Row) bool { return row.Kind == TooWide }) {
		return nil, fmt.Errorf("a row has more than %d columns, which is the limit: keep only the columns of the events", MaxColumns)
	}
	found, err := findHead(rows, &h)
	if err != nil {
		return nil, err
	}
	s, err := newSample(rows, found, &h)
	if err != nil {
		return nil, err
	}
	l := &Layout{Reading: Reading{Dialect: h.Dialect, Shape: h.Shape}, Header: s.names, Width: s.width, headerLine: found.line, titles: found.titles, rows: len(s.rows), given: h.Header == Yes}
	l.shown = s.shownNames()
	if l.head = rows[:found.first]; found.first > 0 {
		l.Above = rows[found.first-1]
	}
	if err := s.followPrior(l, s.chooseColumns(l)); err != nil {
		return nil, err
	}
	if err := s.finish(l); err != nil {
		return nil, err
	}
	return l, nil
}

// IsHeader reports whether the source, target and time of a row repeat the header.
func (l *Layout) IsHeader(fields [][]byte) bool {
	for _, column := range l.Columns {
		if column >= len(l.Header) || !strings.EqualFold(l.Header[column], strings.TrimPrefix(string(Cell(fields, column)), "\ufeff")) {
			return false
		}
	}
	return true
}
