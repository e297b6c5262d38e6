// Package route finds when paths from some seeds first come to each node, and from whom.
// For in-components it follows the mirror image of the events, and so finds when a path
// to a seed last leaves each node.
package route

import (
	"cmp"
	"container/heap"
	"context"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/formats"
)

// A Moment is a time, or the moment just before or after it. The last moment of a
// contact that lasts is just before its end.
type Moment struct {
	T formats.Time
	// Nudge is -1, 0 or 1.
	Nudge int8
}

func (m Moment) compare(other Moment) int {
	if m.T != other.T {
		return m.T.Compare(other.T)
	}
	return cmp.Compare(m.Nudge, other.Nudge)
}

func (m Moment) before(other Moment) bool { return m.compare(other) < 0 }

// mirror reverses the order of times, and is its own inverse. −1−t cannot overflow as −t can.
func mirror(t formats.Time) formats.Time { return formats.IntTime(-1).Sub(t) }

func (m Moment) mirror() Moment { return Moment{mirror(m.T), -m.Nudge} }

// An Arrival says when a path comes to a node, from whom, and after how many hops.
type Arrival struct {
	Moment
	Hops, Via uint32
	Reached   bool
}

// A Search says where paths start.
type Search struct {
	// Seeds pass on at each of their events. The events of those Without are left out.
	Seeds, Without []uint32
	// Ranks settle which of two nodes passes on, if they are equally early and near.
	Ranks []uint32
	// Horizon is when contacts end that go on for longer. None begins after it.
	Horizon formats.Time
}

type search struct {
	course.Course
	Search
	first         []Arrival
	seed, leftOut []bool
	due           queue
}

// Find returns each node's first arrival. That of a seed has no time. Stays must not be links.
func Find(ctx context.Context, c course.Course, from Search) ([]Arrival, error) {
	rows := c.Nodes
	for i := 0; c.Kind == formats.Lasting && i < len(c.Spans); i++ { // they may name stand-ins
		rows = max(rows, int(c.Spans[i].U)+1, int(c.Spans[i].V)+1)
	}
	s := &search{Course: c, Search: from, first: make([]Arrival, rows), seed: make([]bool, rows), leftOut: make([]bool, rows)}
	for _, u := range from.Seeds {
		s.seed[u], s.first[u].Reached = true, true
	}
	for _, u := range from.Without {
		s.leftOut[u] = true
	}
	follow := s.followDepartures
	if c.Kind.Lasts() {
		follow = s.followLasting
	}
	if err := follow(ctx); err != nil {
		return nil, err
	}
	for u := 0; c.In && u < c.Nodes; u++ {
		s.first[u].Moment = s.first[u].mirror()
	}
	return s.first[:c.Nodes], nil
}

// An offer is an arrival that is due, at a node or else at a place.
type offer struct {
	Arrival
	node  uint32
	ranks uint64 // of Via, and then of the node
	// stay is the visit by which Via brings it to a place.
	stay *visit
}

func (s *search) offer(at Moment, node, hops, via uint32, stay *visit) {
	heap.Push(&s.due, offer{Arrival{at, hops, via, true}, node, uint64(s.rank(via))<<32 | uint64(s.rank(node)), stay})
}

func (s *search) rank(node uint32) uint32 {
	if int(node) < len(s.Ranks) {
		return s.Ranks[node]
	}
	return node
}

// A queue is a heap of offers: the earliest first, and then that with the fewest hops.
type queue []offer

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)   { *q = append(*q, x.(offer)) }

func (q queue) Less(i, j int) bool {
	a, b := &q[i], &q[j]
	return cmp.Or(a.compare(b.Moment), cmp.Compare(a.Hops, b.Hops), cmp.Compare(a.ranks, b.ranks)) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

func (q *queue) next() offer { return heap.Pop(q).(offer) }
