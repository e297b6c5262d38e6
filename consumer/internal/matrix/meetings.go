package matrix

import (
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// meetings emits what all pairs of each meeting would, in two ops for each member.
func (c *spanCompiler) meetings(rows []formats.Span) {
	var held [][]formats.Span // the meetings at one time
	for total := len(rows); len(rows) > 0 && c.goesOn(total-len(rows), total); {
		now := c.next(rows).T
		c.passStops(now)
		for held = held[:0]; len(rows) > 0 && c.next(rows).T == now; {
			var meeting []formats.Span
			meeting, rows = c.cutMeeting(rows)
			if c.Loops || slices.ContainsFunc(meeting, func(row formats.Span) bool { return row.U != meeting[0].U }) {
				held = append(held, meeting)
			}
		}
		if c.Chain {
			c.chainedMeetings(held)
		} else {
			c.strictMeetings(held, now)
		}
	}
}

// next returns the row that the sweep meets first.
func (c *spanCompiler) next(rows []formats.Span) *formats.Span {
	if c.In {
		return &rows[0]
	}
	return &rows[len(rows)-1]
}

func (c *spanCompiler) cutMeeting(rows []formats.Span) (meeting, rest []formats.Span) {
	first := c.next(rows)
	for rest = rows; len(rest) > 0 && c.next(rest).T == first.T && c.next(rest).V == first.V; {
		if c.In {
			meeting, rest = rows[:len(meeting)+1], rest[1:]
		} else {
			meeting, rest = rows[len(rest)-1:], rest[:len(rest)-1]
		}
	}
	return meeting, rest
}

// chainedMeetings needs only that each meeting is connected.
func (c *spanCompiler) chainedMeetings(meetings [][]formats.Span) {
	c.instant = c.instant[:0]
	for _, meeting := range meetings {
		for _, row := range meeting {
			c.instant = append(c.instant, formats.Event{U: meeting[0].U, V: row.U, T: row.T})
		}
	}
	c.emitInstant()
}

// strictMeetings pools what the members of each meeting bring, before any takes from a pool.
func (c *spanCompiler) strictMeetings(meetings [][]formats.Span, now formats.Time) {
	pools := make([]uint32, len(meetings))
	for i, meeting := range meetings {
		pools[i] = c.pickUp(meeting[0].U, now)
		for _, row := range meeting[1:] {
			brought := row.U
			if c.waiting != nil {
				brought = c.pickUp(row.U, now)
				c.free = append(c.free, brought)
			}
			c.into(pools[i], brought)
		}
	}
	for i, meeting := range meetings {
		for _, row := range meeting {
			c.deliver(row.U, pools[i], now)
		}
	}
	c.free = append(c.free, pools...)
}
