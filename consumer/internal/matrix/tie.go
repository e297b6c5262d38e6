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

	// Tarjan's algorithm, for closure.
	first, next, givers, order, low, leader, stack, calls []uint32
}

func (t *tie) load(c *compiler, events []formats.Event) {
	if t.place == nil {
		t.place = make([]uint32, c.nodes)
	}
	t.nodes, t.arcs, t.degrees = t.nodes[:0], t.arcs[:0], t.degrees[:0]
	for i := range events {
		u, v := c.ends(&events[i])
		if u == v && (!c.Loops || c.waiting == nil) {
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

// link lists the givers of node i as givers[first[i]:first[i+1]], and points
// next[i] at the end of that list.
func (t *tie) link(directed bool) {
	t.first = zeroed(t.first, len(t.nodes)+1)
	for i, d := range t.degrees {
		t.first[i+1] = t.first[i] + d.takes
	}
	t.next = append(t.next[:0], t.first...)
	t.givers = zeroed(t.givers, int(t.first[len(t.nodes)]))
	add := func(taker, giver uint32) {
		t.givers[t.next[taker]] = giver
		t.next[taker]++
	}
	for _, a := range t.arcs {
		if add(a.taker, a.giver); !directed {
			add(a.giver, a.taker)
		}
	}
}

// closure emits ops after which rows[i] holds the rows of all that node i
// reaches inside the tie. Tarjan's algorithm finishes each strong component after
// those that it takes from, which is the order needed.
func (t *tie) closure(c *compiler, rows []uint32) {
	t.link(c.Directed)
	n := len(t.nodes)
	t.order, t.low, t.leader = zeroed(t.order, n), zeroed(t.low, n), zeroed(t.leader, n)
	visited := uint32(0)
	enter := func(i uint32) {
		visited++
		t.order[i], t.low[i], t.leader[i] = visited, visited, none
		t.stack, t.calls = append(t.stack, i), append(t.calls, i)
	}
	for root := range uint32(n) {
		if t.order[root] == 0 {
			enter(root)
		}
		for len(t.calls) > 0 {
			i := t.calls[len(t.calls)-1]
			if t.next[i] == t.first[i] {
				if t.calls = t.calls[:len(t.calls)-1]; t.low[i] == t.order[i] {
					t.finish(c, rows, i)
				}
				continue
			}
			// An edge to a new node is looked at again once that node is done.
			giver := t.givers[t.next[i]-1]
			if t.order[giver] == 0 {
				enter(giver)
				continue
			}
			if t.next[i]--; t.leader[giver] == none {
				t.low[i] = min(t.low[i], t.low[giver])
			}
		}
	}
}

// finish gathers a strong component in its leader's row, and hands that back.
func (t *tie) finish(c *compiler, rows []uint32, leader uint32) {
	at := len(t.stack) - 1
	for t.stack[at] != leader {
		at--
	}
	members := t.stack[at:]
	t.stack = t.stack[:at]
	for _, i := range members {
		t.leader[i] = leader
	}
	for _, i := range members {
		if i != leader {
			c.into(rows[leader], rows[i])
		}
		for _, giver := range t.givers[t.first[i]:t.first[i+1]] {
			if t.leader[giver] != leader {
				c.into(rows[leader], rows[giver])
			}
		}
	}
	for _, i := range members[1:] {
		c.into(rows[i], rows[leader])
	}
}
