package scan

import (
	"context"
	"fmt"

	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
	"github.com/tempohash/tempohash/formats/scratch"
)

// heldBytes is how much of the events that wait for the order of dates stays in
// memory. The rest goes to a scratch file.
const heldBytes = 8 << 20

// A dateOrder decides between day-first and month-first for a whole run, and
// holds events back until it can.
type dateOrder struct {
	order timetext.Order
	proof place

	held  *scratch.Log[heldEvent]
	since string // the file where holding began
}

type heldEvent struct {
	Event
	end   timetext.Value
	shift shift
}

// A shift is the days to add to a time and to its end, if dates are month-first.
type shift struct{ time, end int32 }

// pass hands on the events of b, and any before them, once their times are sure.
func (d *dateOrder) pass(ctx context.Context, b *parsed, visit func([]Event, []timetext.Value) error) error {
	orders := [2]timetext.Order{timetext.DayFirst, timetext.MonthFirst}
	if b.orders[orders[1]] < b.orders[orders[0]] {
		orders[0], orders[1] = orders[1], orders[0]
	}
	for _, order := range orders {
		switch at := (place{b.file, b.orders[order]}); {
		case at.line == 0 || order == d.order:
		case d.order == timetext.AnyOrder:
			d.order, d.proof = order, at
		default:
			return fmt.Errorf("%v: the date is %v, but the one at %v is %v: correct the rows, or say which is right with --time-format",
				at, order, d.proof, d.order)
		}
	}
	if d.order == timetext.AnyOrder && (d.held != nil || len(b.shifts) > 0) {
		return d.hold(b)
	}
	if d.held != nil {
		defer d.close()
		err := d.held.Each(ctx, false, func(_ int, held []heldEvent) error {
			batch := make([]Event, len(held))
			var ends []timetext.Value
			for i, h := range held {
				if batch[i] = h.Event; b.file.Ending != table.Instant {
					ends = append(ends, h.end)
				}
				d.settle(batch, ends, i, h.shift)
			}
			return visit(batch, ends)
		})
		if err != nil {
			return err
		}
	}
	for i, shift := range b.shifts {
		d.settle(b.events, b.ends, i, shift)
	}
	return visit(b.events, b.ends)
}

func (d *dateOrder) settle(events []Event, ends []timetext.Value, i int, by shift) {
	if d.order != timetext.MonthFirst {
		return
	}
	if events[i].T.Whole += int64(by.time) * timetext.SecondsPerDay; ends != nil {
		ends[i].Whole += int64(by.end) * timetext.SecondsPerDay
	}
}

func (d *dateOrder) hold(b *parsed) error {
	if d.held == nil {
		d.held, d.since = scratch.NewLog[heldEvent](heldBytes), b.file.name
	}
	held := make([]heldEvent, len(b.events))
	for i, e := range b.events {
		if held[i].Event = e; i < len(b.shifts) {
			held[i].shift = b.shifts[i]
		}
		if b.ends != nil {
			held[i].end = b.ends[i]
		}
	}
	return d.held.Append(held)
}

func (d *dateOrder) finish() error {
	if d.held == nil {
		return nil
	}
	return fmt.Errorf("%s: the dates could be day-first or month-first, as no day is above 12: give --time-format day-first or --time-format month-first", d.since)
}

func (d *dateOrder) close() {
	if d.held != nil {
		d.held.Close()
		d.held = nil
	}
}

// maxCutTimes bounds the memory for cutTimes. A warning covers the rest.
const maxCutTimes = 1 << 17

// cutTimes finds times that differ only beyond 18 decimal places.
type cutTimes struct {
	count int
	rests map[timetext.Value]uint64
}

func (c *cutTimes) check(b *parsed) error {
	if c.count += len(b.cuts); c.count == 0 {
		return nil
	}
	if c.rests == nil {
		c.rests = map[timetext.Value]uint64{}
	}
	cuts := b.cuts
	for i, e := range b.events {
		var rest uint64
		if len(cuts) > 0 && cuts[0].event == i {
			rest, cuts = cuts[0].rest, cuts[1:]
		}
		if known, ok := c.rests[e.T]; ok && known != rest {
			return fmt.Errorf("%s: two times differ only after 18 decimal places, which would make them equal: use a smaller unit", b.file.name)
		} else if !ok && len(c.rests) < maxCutTimes {
			c.rests[e.T] = rest
		}
	}
	return nil
}

var one = timetext.Value{Whole: 1}

// A weightCheck watches a time column that was 1 throughout its sample. It is a
// time if it goes on to rise, and a weight if it falls or never changes.
type weightCheck struct {
	doubted *eventFile
	file    *eventFile
	latest  timetext.Value // in file
	rose    bool
}

func (w *weightCheck) check(b *parsed) error {
	if !b.file.Unproven {
		w.rose = w.rose || len(b.events) > 0 && b.events[len(b.events)-1].T != one
		return nil
	}
	if w.doubted = b.file; w.file != b.file {
		w.file, w.latest = b.file, one
	}
	for _, e := range b.events {
		if e.T.Whole < w.latest.Whole || e.T.Whole == w.latest.Whole && e.T.Frac < w.latest.Frac {
			return w.failure()
		}
		w.latest = e.T
	}
	w.rose = w.rose || w.latest != one
	return nil
}

func (w *weightCheck) finish() error {
	if w.doubted == nil || w.rose {
		return nil
	}
	return w.failure()
}

func (w *weightCheck) failure() error {
	return fmt.Errorf("%s: it may have no time column: column %d looks like a weight (if it is the time, give --time %[2]d)",
		w.doubted.name, w.doubted.Columns[table.Time]+1)
}
