package matrix

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
)

// A session is a run of one node's events in which no gap is over the waiting limit.
type session struct {
	row     uint32 // zero while the node has no session
	partner uint32 // of its latest event, if that was alone at its time
}

// sessions compiles a waiting limit for undirected instants. A path may go on from
// either end of such an event, so it can pass along a whole session. A session is
// thus a node without a limit, and a node reaches what any of its sessions does.
type sessions struct {
	*compiler
	open []session
	// closing is a stack with two bits for each event: whether it is the last, in the
	// sweep's order, of the taker's session and of the giver's.
	closing []uint8
	height  int
	closes  []uint32 // for each node of a tie
	before  []uint32
}

// newSessions walks the events against the sweep, to find where each session closes.
func newSessions(ctx context.Context, c *compiler, events Events) (*sessions, error) {
	s := &sessions{compiler: c, open: make([]session, c.nodes), closing: make([]uint8, 0, events.Len()/4+1)}
	latest, met := make([]formats.Time, c.nodes), make([]bool, c.nodes)
	limit := *c.MaxWait
	closes := func(node uint32, now formats.Time) (bit uint8) {
		early, late := latest[node], now
		if c.In {
			early, late = late, early
		}
		if limit.Before(late.Sub(early)) || !met[node] {
			bit = 1
		}
		latest[node], met[node] = now, true
		return bit
	}
	walk := events.Forward
	if c.In {
		walk = events.Backward
	}
	err := walk(ctx, func(block []formats.Event) error {
		for i := range block {
			if c.In {
				i = len(block) - 1 - i
			}
			if u, v := c.ends(&block[i]); u != v || c.Loops {
				s.push(closes(u, block[i].T) | closes(v, block[i].T)<<1)
			}
		}
		return nil
	})
	c.depths = slices.Grow(c.depths, c.nodes)
	for u := range uint32(c.nodes) {
		c.copyOf(u) // see self
	}
	if err == nil {
		err = c.err
	}
	return s, err
}

// self returns the row that always holds a node alone.
func (s *sessions) self(node uint32) uint32 { return uint32(s.nodes) + node }

func (s *sessions) push(bits uint8) {
	if s.height%4 == 0 {
		s.closing = append(s.closing, 0)
	}
	s.closing[s.height/4] |= bits << (s.height % 4 * 2)
	s.height++
}

func (s *sessions) pop() (takerCloses, giverCloses bool) {
	s.height--
	bits := s.closing[s.height/4] >> (s.height % 4 * 2)
	return bits&1 != 0, bits&2 != 0
}

// pair emits an event of two nodes that is alone at its time.
func (s *sessions) pair(u, v uint32) {
	closesU, closesV := s.pop()
	a, b := &s.open[u], &s.open[v]
	if b.row == 0 && (a.row != 0 || closesV) { // so that u's session is the one that needs least
		u, v, a, b, closesU, closesV = v, u, b, a, closesV, closesU
	}
	switch {
	case a.row != 0:
		if a.partner != v || b.partner != u {
			s.emit(kernel.Both, a.row, b.row)
		}
	case b.row == 0 && closesU && closesV:
		s.into(u, s.self(v))
		s.into(v, s.self(u))
		return
	case closesU: // a session of one event needs no row
		s.into(s.rowOf(v), s.self(u))
		s.into(u, b.row)
	default:
		s.into(s.rowOf(v), s.self(u))
		a.row = s.copyOf(b.row)
	}
	a.partner, b.partner = v, u
	if a.row != 0 {
		s.leave(u, closesU)
	}
	s.leave(v, closesV)
}

// rowOf returns the row of a node's session, which it opens if need be.
func (s *sessions) rowOf(node uint32) uint32 {
	if s.open[node].row == 0 {
		s.open[node].row = s.copyOf(s.self(node))
	}
	return s.open[node].row
}

// leave follows an event of a node. Its own row takes in the session when that closes,
// or at once if rows are counted on the way.
func (s *sessions) leave(node uint32, closes bool) {
	open := &s.open[node]
	if closes || len(s.Stops) > 0 {
		s.into(node, open.row)
	}
	if closes {
		s.free, open.row = append(s.free, open.row), 0
	}
}

// step emits the events at one time.
func (s *sessions) step(t *tie) {
	if len(t.arcs) == 1 && len(t.nodes) == 2 {
		s.pair(t.nodes[0], t.nodes[1])
		return
	}
	s.closes = zeroed(s.closes, len(t.nodes))
	for i := range t.arcs {
		if !s.In { // a tie's arcs are in ascending order, whichever way the sweep goes
			i = len(t.arcs) - 1 - i
		}
		taker, giver := s.pop()
		if taker {
			s.closes[t.arcs[i].taker] = 1
		}
		if giver {
			s.closes[t.arcs[i].giver] = 1
		}
	}
	t.rows = t.rows[:0]
	for _, node := range t.nodes {
		t.rows, s.open[node].partner = append(t.rows, s.rowOf(node)), none
	}
	if s.Chain {
		t.closure(s.compiler, t.rows)
	} else {
		s.strictly(t)
	}
	for i, node := range t.nodes {
		s.leave(node, s.closes[i] != 0)
	}
}

// strictly is [compiler.strict] on the rows of sessions.
func (s *sessions) strictly(t *tie) {
	s.before = append(s.before[:0], t.rows...)
	for i, d := range t.degrees {
		if d.takes > 1 {
			s.before[i] = s.copyOf(t.rows[i])
		}
	}
	s.exchange(t.arcs, t.rows, s.before)
	for i, row := range s.before {
		if row != t.rows[i] {
			s.free = append(s.free, row)
		}
	}
}
