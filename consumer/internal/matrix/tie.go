package matrix

import (
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// An arc is an event between two nodes of a tie, by their place in it.
type arc struct{ taker, giver uint32 }

type degree struct{ takes, gives uint32 }

// A tie is the static graph of the events at one time. Its buffers are reused.
type tie struct {
	nodes   []uint32
	arcs    []arc
	degrees []degree
	rows    []uint32 // for the user of the tie: one row for each node
	place   []uint32 // a node's index in nodes, if it is there

	// For closure.
	first, next, givers, order, low, leader, stack, calls []uint32
}

func (t *tie) load(c *compiler, events []formats.Event) {
	if t.place == nil {
		t.place = make([]uint32, c.nodes)
	}
	t.nodes, t.arcs, t.degrees = t.nodes[:0], t.arcs[:0], t.degrees[:0]
	for i := range events {
		u, v := c.ends(&events[i])
		if u == v && (!c.Loops || c.MaxWait == nil) {
			continue
		}
		a := arc{t.placeOf(u), t.placeOf(v)}
		t.arcs = append(t.arcs, a)
		t.degrees[a.taker].takes++
		t.degrees[a.giver].gives++
		if !c.Directed {
			t.degrees[a.giver].takes++
			t.degrees[a.taker].gives++
		}
	}
}

func (t *tie) placeOf(node uint32) uint32 {
	if i := t.place[node]; int(i) < len(t.nodes) && t.nodes[i] == node {
		return i
	}
	t.place[node] = uint32(len(t.nodes))
	t.nodes, t.degrees = append(t.nodes, node), append(t.degrees, degree{})
	return t.place[node]
}

func zeroed(buffer []uint32, n int) []uint32 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}
