package matrix

import (
	"cmp"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// A stop is one of the two times of the event with this index.
type stop struct {
	t     formats.Time
	event int
}

// travel emits each event in two halves. At the first of its times that the sweep meets,
// a working row picks up the giver's. At the second, that is delivered to the taker.
func (c *spanCompiler) travel(spans []formats.Span) {
	pickUps, deliveries := c.stops(spans)
	carried := make([][2]uint32, len(spans)) // a row for each direction
	pickUp := func(s stop) {
		taker, giver := c.ends(&spans[s.event].Event)
		if carried[s.event][0] = c.pickUp(giver, s.t); !c.Directed {
			carried[s.event][1] = c.pickUp(taker, s.t)
		}
	}
	deliver := func(s stop) {
		taker, giver := c.ends(&spans[s.event].Event)
		rows := carried[s.event]
		c.deliver(taker, rows[0], s.t)
		if c.free = append(c.free, rows[0]); !c.Directed {
			c.deliver(giver, rows[1], s.t)
			c.free = append(c.free, rows[1])
		}
	}
	// take handles the stops at one time, and gathers the events among them that take none.
	take := func(stops []stop, now formats.Time, handle func(stop)) []stop {
		for c.instant = c.instant[:0]; len(stops) > 0 && stops[0].t == now; stops = stops[1:] {
			if e := &spans[stops[0].event]; e.T == e.End {
				c.instant = append(c.instant, e.Event)
			} else {
				handle(stops[0])
			}
		}
		return stops
	}
	for total := len(deliveries); len(deliveries) > 0 && c.goesOn(total-len(deliveries), total); {
		now := deliveries[0].t
		if len(pickUps) > 0 && pickUps[0].t.Before(now) == c.In {
			now = pickUps[0].t
		}
		c.passStops(now)
		// What is delivered now is picked up now only if ties chain.
		if c.Chain {
			deliveries = take(deliveries, now, deliver)
			c.emitInstant()
			pickUps = take(pickUps, now, pickUp)
		} else {
			pickUps = take(pickUps, now, pickUp)
			c.emitInstant()
			deliveries = take(deliveries, now, deliver)
		}
	}
}

func (c *spanCompiler) emitInstant() {
	if len(c.instant) > 0 {
		c.simultaneous(c.instant)
	}
}

// stops lists the first and the second time of each event, in the order of the sweep.
func (c *spanCompiler) stops(spans []formats.Span) (first, second []stop) {
	departures, arrivals := make([]stop, 0, len(spans)), make([]stop, 0, len(spans))
	for i, e := range spans {
		if (e.U != e.V || c.Loops && c.waiting != nil) && e.End != formats.Forever() {
			departures, arrivals = append(departures, stop{e.T, i}), append(arrivals, stop{e.End, i})
		}
	}
	slices.SortFunc(arrivals, func(a, b stop) int { return cmp.Or(a.t.Compare(b.t), a.event-b.event) })
	if c.In {
		return departures, arrivals
	}
	slices.Reverse(departures)
	slices.Reverse(arrivals)
	return arrivals, departures
}
