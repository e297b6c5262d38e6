package attack

import (
	"context"
	"math/rand/v2"
	"sort"
)

// Known is how many of a person's events the attacker knows, in each variant.
var Known = [...]int{1, 2, 4}

// vagueness is how roughly a time is known: to one part in this many of the
// network's distinct times, either way.
const vagueness = 1000

// KnownEvents counts, for each of [Known], the people whose node alone is active
// around the most of their known times. truth has ranks as times, and clock turns
// those into the release's. Of someone with fewer events, the attacker knows all.
func KnownEvents(ctx context.Context, truth *Graph, clock func(rank int64) int64, release *Graph, nodeOf Matching, people []uint32) (hits [len(Known)]int64, err error) {
	ranks := make([][]int64, truth.Nodes)
	for _, person := range people {
		if nodeOf[person] != Nobody {
			ranks[person] = []int64{}
		}
	}
	truth.appearances(func(u uint32, rank int64) {
		if ranks[u] != nil {
			ranks[u] = append(ranks[u], rank)
		}
	})
	s, span := newSearch(release), truth.Span()
	for _, person := range people {
		if err := ctx.Err(); err != nil {
			return hits, err
		}
		own, random := ranks[person], rand.New(rand.NewPCG(uint64(nodeOf[person]), vagueness))
		s.reset()
		for variant, known := range Known {
			for i := s.clues; i < min(known, len(own)); i++ {
				j := i + random.IntN(len(own)-i)
				own[i], own[j] = own[j], own[i]
				s.narrow(clock(max(own[i]-span/vagueness, 0)), clock(min(own[i]+span/vagueness, span-1)))
			}
			if s.leader != Nobody && s.leader == nodeOf[person] {
				hits[variant]++
			}
		}
	}
	return hits, nil
}

// appearances passes visit each node once for each time at which it has a contact.
func (g *Graph) appearances(visit func(node uint32, t int64)) {
	after := make([]int64, g.Nodes)
	for _, c := range g.Contacts {
		for _, u := range [2]uint32{c.U, c.V} {
			if after[u] <= c.T {
				after[u] = c.T + 1
				visit(u, c.T)
			}
		}
	}
}

// A search looks for one person after another.
type search struct {
	nodes []uint32 // all appearances, in time order
	times []int64
	marks []mark

	first, serial uint32 // of this person's first clue, and of the latest
	clues         int
	leader, lead  uint32 // the one node that fits the most clues, and how many
}

// A mark has the latest clue that a node fitted, and how many of that person's it did.
type mark struct{ serial, fits uint32 }

func newSearch(g *Graph) *search {
	s := &search{marks: make([]mark, g.Nodes)}
	g.appearances(func(u uint32, t int64) { s.nodes, s.times = append(s.nodes, u), append(s.times, t) })
	return s
}

func (s *search) reset() { s.first, s.clues, s.leader, s.lead = s.serial+1, 0, Nobody, 0 }

// narrow takes the clue that the person was active between two times.
func (s *search) narrow(from, to int64) {
	s.serial++
	s.clues++
	start := sort.Search(len(s.times), func(i int) bool { return s.times[i] >= from })
	end := sort.Search(len(s.times), func(i int) bool { return s.times[i] > to })
	for _, u := range s.nodes[start:end] {
		m := &s.marks[u]
		if m.serial == s.serial {
			continue
		}
		if m.serial < s.first {
			m.fits = 0
		}
		if m.serial, m.fits = s.serial, m.fits+1; m.fits > s.lead {
			s.leader, s.lead = u, m.fits
		} else if m.fits == s.lead {
			s.leader = Nobody
		}
	}
}
