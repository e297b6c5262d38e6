package formats

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/tempohash/tempohash/formats/scratch"
)

// ErrOption is matched, with [errors.Is], by the errors that a malformed value
// in [ReadOptions] causes.
var ErrOption = errors.New("malformed option")

// ErrNoEvents is matched, with [errors.Is], by the errors for input that is
// empty or has a header and no rows.
var ErrNoEvents = errors.New("no events")

// ReadOptions says how to read event files. With the zero value, everything is
// worked out from the files.
type ReadOptions struct {
	// Source, Target and Time each name a column by its header, or by its
	// position from 1.
	Source, Target, Time string
	// TimeFormat says how times are written: "day-first", "month-first",
	// "spreadsheet" for its count of days, "decimal-point", "decimal-comma", or a
	// pattern in the style of strftime, such as "%d.%m.%Y %H:%M".
	TimeFormat string
	// Encoding names the character set of text, such as "windows-1251".
	Encoding string
	// Delimiter is the one character between fields, or "tab", "comma",
	// "semicolon", "pipe", or "space" for runs of blanks.
	Delimiter string
	// Header is "yes" if the first row of the table names the columns, and "no"
	// if it is an event.
	Header string
	// Sheet names the sheet of a workbook, or gives its position from 1.
	Sheet string
	// FoldCase makes IDs that differ only by letter case one node.
	FoldCase bool
	// SkipBadRows leaves out rows that cannot be read, and counts them.
	SkipBadRows bool
	// FixedIDRules reads each ID by the rules for files of numbers, whatever the
	// other rows hold: 12.0 is 12, and NA is missing. Set it for events that get
	// noise, or one row could change the nodes of all others.
	FixedIDRules bool
	// Stdin is read for the path "-". Nil means [os.Stdin].
	Stdin io.Reader
	// Notice, if set, is given a line on how each file was read, and warnings.
	// The lines hold no IDs.
	Notice func(line string)

	Resources Resources
}

// Read reads the events of files, folders and archives into one network.
func Read(ctx context.Context, paths []string, options ReadOptions) (*Network, error) {
	builder := newBuilder(options.Resources)
	defer builder.Close()
	var space *eventSpace
	if options.Resources.Memory == 0 {
		space = new(eventSpace)
	}
	ids, err := scan(ctx, paths, options, space, func(batch []Event, _ []string) error { return builder.Add(batch) })
	if err != nil {
		return nil, err
	}
	return builder.Network(ctx, ids)
}

// An eventSpace cuts batches that will all be kept from large slabs, since page
// faults and garbage collections otherwise cost as much as parsing.
type eventSpace struct {
	mutex sync.Mutex
	free  []Event
	taken int
}

const (
	eventsBeforeSlabs = 1 << 15
	slabEvents        = 1 << 19
)

// take returns an empty batch with room for n events. s may be nil.
func (s *eventSpace) take(n int) []Event {
	if s == nil || n > slabEvents/8 {
		return make([]Event, 0, n)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.taken += n; s.taken < eventsBeforeSlabs {
		return make([]Event, 0, n)
	}
	if len(s.free) < n {
		s.free = scratch.Large[Event](slabEvents)
	}
	batch := s.free[:0:n]
	s.free = s.free[n:]
	return batch
}
