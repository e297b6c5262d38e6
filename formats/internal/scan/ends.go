package scan

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// Open is the end of a contact that has none. No time is later.
var Open = timetext.Value{Whole: math.MaxInt64, Frac: timetext.Unit - 1}

var (
	errBackwards = errors.New("is before the start")
	errNegative  = errors.New("is negative")
	errLength    = errors.New("is not a number, h:mm:ss or a length such as 1h30m")
	errTwoPlaces = errors.New("could be h:mm or mm:ss (add :hours or :minutes to --duration)")
)

// endNotes is what a batch, or a run, shows of its ends.
type endNotes struct {
	open int
	// backwards has the rows that end too early in one order of dates only.
	backwards [timetext.MonthFirst + 1][]badRows
}

func (n *endNotes) add(b *parsed) {
	n.open += b.endNotes.open
	for order, all := range b.endNotes.backwards {
		for _, rows := range all {
			n.backwards[order] = countBad(n.backwards[order], rows)
		}
	}
}

func before(a, b timetext.Value) bool {
	return a.Whole < b.Whole || a.Whole == b.Whole && a.Frac < b.Frac
}

func monthFirst(r *timetext.Result) timetext.Value {
	return timetext.Value{Whole: r.Whole + int64(r.Shift)*timetext.SecondsPerDay, Frac: r.Frac}
}

// readEnd returns the end or the arrival of an event.
func (b *parsed) readEnd(line int, text []byte, start *timetext.Result) (end timetext.Result, err error) {
	f := b.file
	if f.Ending == table.Duration {
		end = timetext.Result{Shift: start.Shift}
		if end.Value, err = f.readLength(string(bytes.TrimFunc(text, nodes.IsBlank))); err == nil {
			end.Value, err = add(start.Value, end.Value)
		}
		end.Kind = f.Format.Kind
	} else {
		end, err = b.readTime(text)
	}
	if err != nil {
		if f.Ending == table.Arrival || !errors.Is(err, errMissing) && !isEndless(text) {
			return end, err
		}
		b.endNotes.open++
		return timetext.Result{Value: Open, Kind: f.Format.Kind}, nil
	}
	early, earlyMonthFirst := before(end.Value, start.Value), before(monthFirst(&end), monthFirst(start))
	switch order := timetext.DayFirst; {
	case early && earlyMonthFirst:
		return end, errBackwards
	case early || earlyMonthFirst:
		if earlyMonthFirst {
			order = timetext.MonthFirst
		}
		rows := &b.endNotes.backwards[order]
		*rows = countBad(*rows, badRows{fault{f.subject(table.End), errBackwards}, place{f, line}, 1})
	}
	return end, nil
}

// isEndless recognises how R, Python and PostgreSQL write a time that never comes.
func isEndless(text []byte) bool {
	return bytes.EqualFold(text, []byte("inf")) || bytes.EqualFold(text, []byte("infinity"))
}

func add(a, b timetext.Value) (timetext.Value, error) {
	frac := a.Frac + b.Frac
	sum := timetext.Value{Whole: a.Whole + b.Whole + int64(frac/timetext.Unit), Frac: frac % timetext.Unit}
	if before(sum, a) {
		return sum, timetext.ErrRange
	}
	return sum, nil
}

// readLength reads a duration. One with a unit becomes seconds.
func (f *eventFile) readLength(text string) (timetext.Value, error) {
	numbers := timetext.Format{Mark: f.Format.Mark, CommaLocale: f.Format.CommaLocale}
	if f.options.ForNoise { // the mark that other rows show must play no part
		numbers.Mark = f.hints.Format.Mark
	}
	unit := f.DurationUnit().Length()
	r, err := numbers.Parse([]byte(text))
	switch {
	case table.IsMissing(text):
		return r.Value, errMissing
	case errors.Is(err, timetext.ErrNumber):
		length, err := spelledLength(text, unit)
		if err != nil {
			return r.Value, err
		}
		r.Value, unit = timetext.Value{Whole: int64(length)}, time.Nanosecond
	case err != nil:
		return r.Value, err
	case unit == 0 && f.Format.PerSecond > 1:
		unit = time.Second / time.Duration(f.Format.PerSecond)
	}
	if r.Whole < 0 {
		return r.Value, errNegative
	}
	return inSeconds(r.Value, unit)
}

func inSeconds(count timetext.Value, unit time.Duration) (timetext.Value, error) {
	if unit == 0 || unit == time.Second {
		return count, nil
	}
	one, n := big.NewInt(timetext.Unit), big.NewInt(count.Whole)
	n.Mul(n, one).Add(n, new(big.Int).SetUint64(count.Frac))
	n.Mul(n, big.NewInt(int64(unit))).Div(n, big.NewInt(int64(time.Second)))
	whole, frac := n.DivMod(n, one, new(big.Int))
	if !whole.IsInt64() {
		return count, timetext.ErrRange
	}
	return timetext.Value{Whole: whole.Int64(), Frac: frac.Uint64()}, nil
}

// spelledLength reads 1h30m, PT1H30M, 1:30:00, and "2 days 01:30:00" as pandas and
// PostgreSQL write it. unit is that of the first place in 1:30.
func spelledLength(text string, unit time.Duration) (time.Duration, error) {
	text = strings.TrimPrefix(strings.ToLower(text), "pt")
	days := ""
	if count, rest, ok := strings.Cut(text, " day"); ok {
		n, err := strconv.ParseUint(count, 10, 32)
		if err != nil {
			return 0, errLength
		}
		days, text = fmt.Sprintf("%dh", 24*n), strings.TrimLeft(rest, "s, ")
	}
	switch places := strings.Split(text, ":"); {
	case len(places) == 3:
		text = places[0] + "h" + places[1] + "m" + places[2] + "s"
	case len(places) != 2:
	case unit == time.Hour:
		text = places[0] + "h" + places[1] + "m"
	case unit == time.Minute:
		text = places[0] + "m" + places[1] + "s"
	default:
		return 0, errTwoPlaces
	}
	length, err := time.ParseDuration(days + strings.ReplaceAll(text, " ", ""))
	if err != nil {
		return 0, errLength
	}
	return length, nil
}

// dropBackwards takes out the events that end before they start in the order of
// dates that the run has settled on.
func (c *collector) dropBackwards(events []Event, ends []timetext.Value) ([]Event, []timetext.Value, error) {
	bad := c.ends.backwards[c.dates.order]
	if len(bad) == 0 {
		return events, ends, nil
	}
	if !c.options.SkipBadRows {
		return nil, nil, badRow(bad[0].first, bad[0].fault)
	}
	kept := 0
	for i, e := range events {
		if !before(ends[i], e.T) {
			events[kept], ends[kept] = e, ends[i]
			kept++
		}
	}
	c.events -= len(events) - kept
	return events[:kept], ends[:kept], nil
}

func (c *collector) warnOfEnds() {
	if c.ends.open > 0 {
		c.warn("open-ends", "%s no %s, which is read as still open", counted(c.ends.open, "row has", "rows have"), c.hints.Name(table.End))
	}
}
