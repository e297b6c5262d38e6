package formats

import (
	"context"
	"io"
	"unsafe"

	"github.com/tempohash/tempohash/formats/internal/scan"
)

// ErrOption is matched, with [errors.Is], by the errors that a malformed value
// in [ReadOptions] causes.
var ErrOption = scan.ErrOption

// ErrNoEvents is matched, with [errors.Is], by the errors for input that is
// empty or has a header and no rows.
var ErrNoEvents = scan.ErrNoEvents

// ReadOptions says how to read event files. With the zero value, everything is
// worked out from the files.
type ReadOptions struct {
	// Source, Target and Time each name a column by its header, or by its
	// position from 1. "A+B" joins columns, unless a header has that very name.
	Source, Target, Time string
	// End or Duration names the column that makes contacts last, and Arrival the one
	// that makes events travel. At most one is set. A missing end is still open.
	End, Duration, Arrival string
	// Group names, in place of Target, the column of a meeting or a place that each
	// row puts its source in. Groups are not nodes.
	Group string
	// Split is the character between several IDs in one cell, named as for Delimiter.
	// Mail addresses and arrays are split without it, and "no" leaves addresses whole.
	Split string
	// Nobody lists the IDs that stand for no one. "NA" covers every missing value. The
	// other end of such a row exists, and meets nobody.
	Nobody []string
	// TwoMode keeps sources and targets apart, as "source:ID" and "target:ID".
	TwoMode bool
	// TimeFormat says how times are written: "day-first", "month-first",
	// "spreadsheet" for its count of days, "decimal-point", "decimal-comma", or a
	// pattern in the style of strftime, such as "%d.%m.%Y %H:%M".
	TimeFormat string
	// TimeUnit, which is "s", "ms", "us" or "ns", says what times that are numbers
	// count. They then become seconds, as dates do.
	TimeUnit string
	// Encoding names the character set of text, such as "windows-1251".
	Encoding string
	// Delimiter is the one character between fields, or "tab", "comma",
	// "semicolon", "pipe", or "space" for runs of blanks.
	Delimiter string
	// Quotes is "yes" if a field may stand in double quotes within its line,
	// "multiline" if it may also span lines, and "no" if quotes are plain text.
	// Empty is "multiline", but with FixedIDRules such a field is an error.
	Quotes string
	// Header is "yes" if the first row of the table names the columns, and "no"
	// if it is an event.
	Header string
	// Sheet names the sheet of a workbook, or gives its position from 1.
	Sheet string
	// FoldCase makes IDs that differ only by letter case one node.
	FoldCase bool
	// SkipBadRows leaves out rows that cannot be read, and counts them.
	SkipBadRows bool
	// FixedIDRules keeps one row from changing how others are read. Set it for
	// events that get noise. Each ID is read by the rules for files of numbers:
	// 12.0 is 12, and NA is missing. A layout that neither a header nor these
	// options fix draws the warning "layout-from-values", or an error if one row
	// could tip it. docs/input.md says what is proved.
	FixedIDRules bool
	// Stdin is read for the path "-". Nil means [os.Stdin].
	Stdin io.Reader
	// Notice, if set, is given a line on how each file was read, and warnings.
	// The lines hold no IDs.
	Notice func(line string)
	// Warn, if set, is given the warnings instead, each with a code that stays
	// the same between versions.
	Warn func(code, text string)
	// Times, if set, is told what kind of times each file has, before its events are
	// handed on. An error ends the reading.
	Times func(TimeReading) error

	Resources Resources
}

// Read reads the events of files, folders and archives into one network.
func Read(ctx context.Context, paths []string, options ReadOptions) (*Network, error) {
	if options.Kind() != Instants {
		return options.readSpans(ctx, paths)
	}
	builder := newBuilder(options.Resources)
	defer builder.Close()
	ids, err := options.scan(ctx, paths, options.Resources.Memory == 0, func(b batch) error { return builder.Add(b.events) })
	if err != nil {
		return nil, err
	}
	return builder.Network(ctx, ids)
}

// Scan reads instants in file order, in one pass, and hands them to visit in
// batches, each of which visit may keep. ids names every node met so far, in
// order of first appearance, and must not be changed. Scan returns the final ids.
//
// Memory grows with the nodes and not with the rows. Events from a slow pipe are
// handed on as they come, except while it is open whether dates are day-first.
// visit, Notice and Warn are called on the caller's goroutine. If ctx
// ends during a read of standard input, Scan returns and leaves that read blocked.
func Scan(ctx context.Context, paths []string, options ReadOptions, visit func(batch []Event, ids []string) error) ([]string, error) {
	if kind := options.Kind(); kind != Instants {
		return nil, kind.refusal()
	}
	return options.scan(ctx, paths, false, func(b batch) error { return visit(b.events, b.ids) })
}

// A batch is some events in file order.
type batch struct {
	events []Event // with Group, V is the number of a group
	ends   []Time  // nil, or the end or the arrival of each event
	ids    []string
}

// A scan.Event is an Event with open fields, so batches pass without a copy.
var _ [unsafe.Sizeof(Event{})]byte = [unsafe.Sizeof(scan.Event{})]byte{}

func (o ReadOptions) scan(ctx context.Context, paths []string, keepsAll bool, visit func(batch) error) ([]string, error) {
	if o.Notice == nil {
		o.Notice = func(string) {}
	}
	if o.Warn == nil {
		o.Warn = func(_, text string) { o.Notice("warning: " + text) }
	}
	options := scan.Options{
		Source: o.Source, Target: o.Target, Time: o.Time, TimeFormat: o.TimeFormat, TimeUnit: o.TimeUnit,
		End: o.End, Duration: o.Duration, Arrival: o.Arrival, Group: o.Group, Split: o.Split, Nobody: o.Nobody, TwoMode: o.TwoMode,
		Encoding: o.Encoding, Delimiter: o.Delimiter, Quotes: o.Quotes, Header: o.Header, Sheet: o.Sheet,
		FoldCase: o.FoldCase, SkipBadRows: o.SkipBadRows, ForNoise: o.FixedIDRules,
		KeepsAll: keepsAll, Workers: o.Resources.Workers(), Stdin: o.Stdin, Notice: o.Notice, Warn: o.Warn,
		Progress: func(done, total int64) { o.Resources.Report("reading", done, total) },
	}
	if o.Times != nil {
		options.Times = func(r scan.TimeReading) error {
			return o.Times(TimeReading{TimeKind(r.Kind), r.Unit, r.Epoch, r.WholeDays})
		}
	}
	return scan.Files(ctx, paths, options, func(b scan.Batch) error {
		events := unsafe.Slice((*Event)(unsafe.Pointer(unsafe.SliceData(b.Events))), len(b.Events))
		ends := unsafe.Slice((*Time)(unsafe.Pointer(unsafe.SliceData(b.Ends))), len(b.Ends))
		return visit(batch{events, ends, b.IDs})
	})
}
