package scan

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// "Under noise" means that the events are read for a release with differential privacy.
// Its guarantee needs that the rows of one pair cannot change how other rows are read.
//
// So an event follows from its row and the [table.Reading] alone. What else the sample
// showed, the usual width and kind of time, may stop a run or draw a warning, but never
// drops or changes an event. The order of day and month and the decimal mark do change
// events. No row may contradict them, and the rows of two pairs must show them, so that
// the choice stands if either pair is removed.

var errOtherKind = errors.New("is of another kind (number, date or time of day) than most")

// noiseNotes is what a batch shows of the choices that are made from values.
type noiseNotes struct {
	unusual    []badRows // rows that differ from most, and were read
	dated      []int     // events whose date fits one order only
	marked     [2][]int  // events whose time fits only a point, and only a comma
	eitherMark bool
}

func markIndex(mark byte) int {
	if mark == ',' {
		return 1
	}
	return 0
}

// weighsMarks reports whether the decimal mark is up to the values, under noise.
func (f *eventFile) weighsMarks() bool { return f.options.ForNoise && f.hints.Format.Mark == 0 }

func (f *eventFile) parseTime(text []byte) (timetext.Result, error) {
	if f.options.ForNoise {
		return f.Format.ParseAlone(text, f.weighsMarks())
	}
	return f.Format.Parse(text)
}

// checkFixedWidth is [parsed.checkWidth] without regard to the width that most rows have.
func (f *eventFile) checkFixedWidth(cells int) error {
	switch {
	case cells < f.needed:
		return errNarrow
	case f.Widest > 0 && cells > f.Widest:
		return errWide
	}
	return nil
}

// hidesRows returns the remedy for a fault that may run on into other lines,
// which noise does not allow to be skipped. For other faults it is empty.
func (f *eventFile) hidesRows(cause error) string {
	switch {
	case errors.Is(cause, errQuote) && f.Quotes.IsWary():
		return "give --quotes multiline if fields span lines and all quotes are closed, --quotes no if quotes are plain text, or --quotes yes to make it a bad row"
	case errors.Is(cause, table.ErrJSON) && f.options.ForNoise:
		return "correct or remove it"
	}
	return ""
}

// differs handles a row that is bad only because most rows are unlike it. Skipping it
// would let other rows decide whether it counts, so it either stops the run or is read.
func (b *parsed) differs(line int, subject string, cause error) {
	if !b.file.options.SkipBadRows {
		b.reject(line, subject, cause)
		return
	}
	b.noise.unusual = countBad(b.noise.unusual, badRows{fault{subject, cause}, place{b.file, line}, 1})
}

// noteTime notes what the time of the next event shows.
func (b *parsed) noteTime(line int, r *timetext.Result) {
	n := &b.noise
	if r.Kind != b.file.Format.Kind {
		b.differs(line, "the time", errOtherKind)
	}
	if r.Order != timetext.AnyOrder {
		n.dated = append(n.dated, len(b.events))
	}
	if r.Mark != 0 {
		n.marked[markIndex(r.Mark)] = append(n.marked[markIndex(r.Mark)], len(b.events))
	}
	n.eitherMark = n.eitherMark || r.EitherMark
}

// witnesses counts, up to two, the pairs of nodes whose rows show something.
type witnesses struct {
	pairs int
	first [2]uint32
}

func (w *witnesses) add(events []Event, which []int) {
	for _, i := range which {
		switch pair := [2]uint32{min(events[i].U, events[i].V), max(events[i].U, events[i].V)}; {
		case w.pairs == 0:
			w.pairs, w.first = 1, pair
		case pair != w.first:
			w.pairs = 2
			return
		}
	}
}

// A noiseCheck sums up the noiseNotes of a run.
type noiseCheck struct {
	unusual     []badRows
	dated       witnesses
	eitherOrder bool

	file       *eventFile // the decimal mark is chosen for each file
	marked     [2]witnesses
	eitherMark bool
	toldMark   bool
}

// checkNoise takes a batch whose nodes are numbered.
func (c *collector) checkNoise(b *parsed) error {
	n := &c.noise
	if !c.options.ForNoise {
		return nil
	}
	if b.file != n.file {
		if err := c.finishMark(); err != nil {
			return err
		}
		n.file, n.marked, n.eitherMark = b.file, [2]witnesses{}, false
	}
	for _, rows := range b.noise.unusual {
		n.unusual = countBad(n.unusual, rows)
	}
	n.dated.add(b.events, b.noise.dated)
	for i, which := range b.noise.marked {
		n.marked[i].add(b.events, which)
	}
	n.eitherOrder, n.eitherMark = n.eitherOrder || len(b.shifts) > 0, n.eitherMark || b.noise.eitherMark
	return nil
}

func (c *collector) finishMark() error {
	n := &c.noise
	if !n.eitherMark {
		return nil
	}
	usual := n.file.Format.UsualMark()
	mark := cmp.Or(n.file.Format.Mark, usual)
	i := markIndex(mark)
	if n.marked[1-i].pairs > 0 || mark != usual && n.marked[i].pairs < 2 {
		return fmt.Errorf("%s: a few rows decide the decimal mark of the others, which a release with noise cannot allow: "+
			"give --time-format decimal-point or --time-format decimal-comma", n.file.name)
	}
	if !n.toldMark {
		n.toldMark = true
		c.warnFromValues("the decimal mark", [2]string{"decimal-point", "decimal-comma"}[i])
	}
	return nil
}

func (c *collector) finishNoise() error {
	n := &c.noise
	if n.eitherOrder && n.dated.pairs < 2 {
		return fmt.Errorf("%v: the dates of one pair alone decide between day-first and month-first, which a release with noise cannot allow: "+
			"give --time-format day-first or --time-format month-first", c.dates.proof)
	}
	if n.eitherOrder {
		c.warnFromValues("the order of day and month", c.dates.order.String())
	}
	if count, reasons := describeBad(n.unusual); count > 0 {
		c.warn("unusual-rows", "%s unlike most and yet read, since with noise no row may depend on the others: %s", counted(count, "row is", "rows are"), reasons)
	}
	return c.finishMark()
}

func (c *collector) warnFromValues(what, format string) {
	w := table.FromValues(what, "give --time-format "+format)
	c.warn(w.Code, "%s", w.Text)
}
