package matrix

import (
	"sort"

	"github.com/tempohash/tempohash/formats"
)

// passStops notes that all is emitted for the stops before now.
func (c *compiler) passStops(now formats.Time) {
	for len(c.stopped) < len(c.Stops) && c.Stops[len(c.stopped)].Before(now) {
		c.stopHere()
	}
}

func (c *compiler) stopHere() { c.stopped = append(c.stopped, c.ops.Len()+len(c.block)) }

// beforeStop passes the stops before the first of some times, and returns how many of
// those times come before the next stop.
func (c *compiler) beforeStop(count int, timeOf func(int) formats.Time) int {
	if c.passStops(timeOf(0)); len(c.stopped) == len(c.Stops) {
		return count
	}
	stop := c.Stops[len(c.stopped)]
	return sort.Search(count, func(i int) bool { return stop.Before(timeOf(i)) })
}

// instants emits a block of events.
func (c *compiler) instants(block []formats.Event) {
	for len(block) > 0 {
		n := c.beforeStop(len(block), func(i int) formats.Time { return block[i].T })
		c.compile(block[:n])
		block = block[n:]
	}
}

// lasting emits contacts that last. Rows are up to date only when no contact is open,
// so those that outlast a stop end there, and begin again with the next contact.
func (c *spanCompiler) lasting(spans []formats.Span) {
	var open []formats.Span
	for len(spans) > 0 && c.err == nil {
		n := c.beforeStop(len(spans), func(i int) formats.Time { return spans[i].T })
		stretch := spans[:n]
		if len(open) > 0 {
			stretch = append(open, stretch...)
		}
		if c.Directed {
			c.lastingArcs(c.contacts(stretch))
		} else {
			c.lastingEdges(c.contacts(stretch))
		}
		spans, open = spans[n:], open[:0]
		for i := 0; len(spans) > 0 && i < len(stretch); i++ {
			if s := stretch[i]; spans[0].T.Before(s.End) {
				s.T = spans[0].T
				open = append(open, s)
			}
		}
	}
}
