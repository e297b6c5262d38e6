package stream

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

const (
	// leastArcs is the length below which a tie is not worth reducing.
	leastArcs = 1 << 16
	// maxDepth keeps the search within a goroutine's stack.
	maxDepth = 1 << 20
)

// An arc says that one node's row takes in another's.
type arc struct{ taker, giver uint32 }

// A tie holds the events at the latest time when those chain. All are needed until
// time moves on, since the next may pass something new along any of them.
type tie struct {
	arcs    []arc
	pending bool // whether some arc may have something to pass on
	reduced int  // the number of arcs after the last reduction

	// Tarjan's algorithm. Arcs are numbered from 1 here, so that zero is none.
	nodes   []tieNode
	next    []uint32 // the next arc with the same taker
	stack   []uint32
	visited uint32
}

type tieNode struct {
	firstArc, order, leader uint32
	finished                bool
}

func (t *tie) bytes() int64 { return 8*int64(cap(t.arcs)) + 4*int64(cap(t.next)) }

func (m *Matrix) addChained(events []formats.Event, nodes []uint32) error {
	t := &m.tie
	for i := range events {
		e := &events[i]
		if e.T != m.Latest {
			if t.pending {
				if err := m.settle(false); err != nil {
					return err
				}
			}
			m.Latest, t.arcs, t.reduced = e.T, t.arcs[:0], 0
		}
		u, v := nodes[e.U], nodes[e.V]
		if t.arcs = append(t.arcs, arc{v, u}); !m.directed {
			t.arcs = append(t.arcs, arc{u, v})
		}
		if a, b := m.rows[v], m.rows[u]; a != b && (!m.directed || !m.absorbs(a, b)) {
			t.pending = true
		}
		if len(t.arcs) > 2*t.reduced+leastArcs {
			if err := m.settle(true); err != nil {
				return err
			}
		}
	}
	return nil
}

// Settle brings the rows up to date with the open tie, which stays open, and
// keeps no more of it than is needed.
func (m *Matrix) Settle() error {
	if !m.tie.pending && len(m.tie.arcs) == m.tie.reduced {
		return nil
	}
	return m.settle(true)
}

// settle gives each node the rows of all that reach it inside the tie. With
// reduce, it then swaps the arcs for fewer that allow the same paths.
func (m *Matrix) settle(reduce bool) error {
	t := &m.tie
	for _, a := range t.arcs {
		t.nodes[a.taker], t.nodes[a.giver] = tieNode{}, tieNode{}
	}
	t.next, t.visited, t.pending = append(t.next[:0], 0), 0, false
	for i, a := range t.arcs {
		t.next = append(t.next, t.nodes[a.taker].firstArc)
		t.nodes[a.taker].firstArc = uint32(i + 1)
	}
	for _, a := range t.arcs {
		if t.nodes[a.taker].order == 0 {
			if _, err := m.visit(a.taker); err != nil {
				return err
			}
		}
	}
	if reduce {
		t.reduce()
	}
	return m.checkMemory()
}

// visit returns the lowest order that is reached from a node. Strong components
// finish after those that they take from, and gather in their leader's row.
func (m *Matrix) visit(node uint32) (low uint32, err error) {
	t, bytes := &m.tie, m.bytes
	t.visited++
	t.nodes[node].order, low = t.visited, t.visited
	depth := len(t.stack)
	if t.stack = append(t.stack, node); depth > maxDepth {
		return 0, errors.New("too many nodes are chained at one time: leave out --stream")
	}
	for i := t.nodes[node].firstArc; i != 0; i = t.next[i] {
		giver := t.arcs[i-1].giver
		reached := t.nodes[giver].order
		if reached == 0 {
			if reached, err = m.visit(giver); err != nil {
				return 0, err
			}
		}
		if !t.nodes[giver].finished {
			low = min(low, reached)
		}
		// A giver that was first met here has gathered all below it by now, so
		// the leader ends up with all of its component.
		m.put(&m.rows[node], m.union(m.rows[node], m.rows[giver]))
	}
	if low == t.nodes[node].order {
		for _, member := range t.stack[depth:] {
			t.nodes[member].leader, t.nodes[member].finished = node, true
			m.put(&m.rows[member], m.rows[node])
		}
		t.stack = t.stack[:depth]
	}
	if m.bytes > bytes {
		err = m.checkMemory()
	}
	return low, err
}

// reduce keeps a star for each strong component, and one arc for each linked pair
// of them. For undirected events that is under two arcs a node.
func (t *tie) reduce() {
	var stars []arc
	links := t.arcs[:0]
	for _, a := range t.arcs {
		taker := &t.nodes[a.taker]
		if taker.firstArc != 0 && taker.leader != a.taker {
			stars = append(stars, arc{a.taker, taker.leader}, arc{taker.leader, a.taker})
			taker.firstArc = 0
		}
		if link := (arc{taker.leader, t.nodes[a.giver].leader}); link.taker != link.giver {
			links = append(links, link)
		}
	}
	slices.SortFunc(links, func(a, b arc) int {
		return cmp.Compare(uint64(a.taker)<<32|uint64(a.giver), uint64(b.taker)<<32|uint64(b.giver))
	})
	t.arcs = append(slices.Compact(links), stars...)
	t.reduced = len(t.arcs)
}
