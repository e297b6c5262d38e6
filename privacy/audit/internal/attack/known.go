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

// KnownEvents counts, for each of [Known], the people whose own node is the one
// that best fits the rough times of that many of their events. truth has ranks as
// times, and clock turns those into the release's. Of someone with fewer events, the
// attacker knows all.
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
			if len(own) > 0 && s.best() == nodeOf[person] {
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

	clues int
	seen  []uint32 // the nodes that fit one of this person's clues
	near  []uint32 // those that fit the latest
}

// A mark is what the search knows of a node.
type mark struct {
	total, near uint32 // appearances, in all and within the latest clue
	fits        int32
	// likelihood is the chance that appearances drawn from this node give the clues it fits.
	likelihood float32
}

func newSearch(g *Graph) *search {
	s := &search{marks: make([]mark, g.Nodes)}
	g.appearances(func(u uint32, t int64) {
		s.nodes, s.times = append(s.nodes, u), append(s.times, t)
		s.marks[u].total++
	})
	return s
}

func (s *search) reset() {
	for _, u := range s.seen {
		s.marks[u].fits = 0
	}
	s.clues, s.seen = 0, s.seen[:0]
}

// narrow takes the clue that the person was active between two times.
func (s *search) narrow(from, to int64) {
	start := sort.Search(len(s.times), func(i int) bool { return s.times[i] >= from })
	end := sort.Search(len(s.times), func(i int) bool { return s.times[i] > to })
	s.clues, s.near = s.clues+1, s.near[:0]
	for _, u := range s.nodes[start:end] {
		if s.marks[u].near++; s.marks[u].near == 1 {
			s.near = append(s.near, u)
		}
	}
	for _, u := range s.near {
		m := &s.marks[u]
		if m.fits == 0 {
			m.likelihood, s.seen = 1, append(s.seen, u)
		}
		m.fits, m.likelihood, m.near = m.fits+1, m.likelihood*(float32(m.near)/float32(m.total)), 0
	}
}

// best returns the likeliest of the nodes that fit the most clues, unless several tie.
func (s *search) best() uint32 {
	leader, lead := uint32(Nobody), mark{}
	for _, u := range s.seen {
		switch m := s.marks[u]; {
		case m.fits < lead.fits:
		case m.fits > lead.fits || m.likelihood > lead.likelihood:
			leader, lead = u, m
		case m.likelihood == lead.likelihood:
			leader = Nobody
		}
	}
	return leader
}
