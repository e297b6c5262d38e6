// Package oracle serves tests: it makes awkward networks, and finds components
// by a search that follows the definition and shares nothing with the methods.
package oracle

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/formats"
)

// Rules says which paths count.
type Rules struct {
	Directed, In, Chain bool
	MaxWait             *formats.Time
}

// RandomRules draws rules, with a waiting limit in one case of three.
func RandomRules(random *rand.Rand) Rules {
	rules := Rules{Directed: random.IntN(2) == 0, In: random.IntN(2) == 0, Chain: random.IntN(2) == 0}
	if random.IntN(3) == 0 {
		wait := formats.IntTime(random.Int64N(1 << random.IntN(8)))
		rules.MaxWait = &wait
	}
	return rules
}

// RandomEvents draws up to this many nodes and events, in no order, with ties,
// self-loops, duplicates and often hubs.
func RandomEvents(random *rand.Rand, maxNodes, maxEvents int) (ids []string, events []formats.Event) {
	n, m := 1+random.IntN(maxNodes), random.IntN(maxEvents+1)
	for u := range n {
		ids = append(ids, "n"+strconv.Itoa(u))
	}
	times, hubs := 1+random.Int64N(1+int64(3*m)>>random.IntN(6)), 1+random.IntN(n)
	for range m {
		e := formats.Event{U: uint32(random.IntN(n)), V: uint32(random.IntN(1 + random.IntN(hubs))), T: formats.IntTime(random.Int64N(times) - 3)}
		if len(events) > 0 && random.IntN(8) == 0 {
			last := events[len(events)-1]
			if e.U, e.V = last.U, last.V; random.IntN(2) == 0 {
				e.T = last.T
			}
		}
		if random.IntN(2) == 0 {
			e.U, e.V = e.V, e.U
		}
		events = append(events, e)
	}
	return ids, events
}

// A Search answers for one network under one set of rules.
type Search struct {
	rules   Rules
	events  []formats.Event
	leaving [][]int // the events by which a path can leave each node
}

// New prepares a search among n nodes.
func New(n int, events []formats.Event, rules Rules) *Search {
	s := &Search{rules, slices.Clone(events), make([][]int, n)}
	for i, e := range s.events {
		if rules.In {
			e = formats.Event{U: e.V, V: e.U, T: formats.Time{}.Sub(e.T)}
			s.events[i] = e
		}
		if e.U == e.V {
			continue
		}
		if s.leaving[e.U] = append(s.leaving[e.U], i); !rules.Directed {
			s.leaving[e.V] = append(s.leaving[e.V], i)
		}
	}
	return s
}

// Members reports for each node whether a path of adjacent events joins source to it.
func (s *Search) Members(source int) []bool {
	members, seen := make([]bool, len(s.leaving)), make([]bool, len(s.events))
	members[source] = true
	queue := slices.Clone(s.leaving[source])
	for ; len(queue) > 0; queue = queue[1:] {
		e := s.events[queue[0]]
		ends := []uint32{e.V, e.U}
		if s.rules.Directed {
			ends = ends[:1]
		}
		for _, node := range ends {
			members[node] = true
			for _, next := range s.leaving[node] {
				if !seen[next] && s.adjacent(e.T, s.events[next].T) {
					seen[next], queue = true, append(queue, next)
				}
			}
		}
	}
	return members
}

func (s *Search) adjacent(t, next formats.Time) bool {
	return (t.Before(next) || s.rules.Chain && t == next) && (s.rules.MaxWait == nil || !s.rules.MaxWait.Before(next.Sub(t)))
}

// Size returns the number of Members.
func (s *Search) Size(source int) (size int) {
	for _, member := range s.Members(source) {
		if member {
			size++
		}
	}
	return size
}

// Sizes returns every node's Size.
func (s *Search) Sizes() []int {
	sizes := make([]int, len(s.leaving))
	for u := range sizes {
		sizes[u] = s.Size(u)
	}
	return sizes
}
