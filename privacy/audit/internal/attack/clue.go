package attack

import (
	"math"
	"slices"
	"sort"
)

// A stub is a contact as one of its nodes sees it. Its place is its index in the graph.
type stub struct {
	partner uint32
	place   int32
}

// stubs returns those of each node, in time order and without direction.
func (g *Graph) stubs() [][]stub {
	counts := make([]int, g.Nodes)
	for _, c := range g.Contacts {
		counts[c.U]++
		counts[c.V]++
	}
	stubs, room := make([][]stub, g.Nodes), make([]stub, 2*len(g.Contacts))
	for u, count := range counts {
		stubs[u], room = room[:0:count], room[count:]
	}
	for i, c := range g.Contacts {
		stubs[c.U], stubs[c.V] = append(stubs[c.U], stub{c.V, int32(i)}), append(stubs[c.V], stub{c.U, int32(i)})
	}
	return stubs
}

// tick returns the places of the contacts at a time, or of where they would be.
func (g *Graph) tick(t int64) (from, to int) {
	from = sort.Search(len(g.Contacts), func(i int) bool { return g.Contacts[i].T >= t })
	return from, from + sort.Search(len(g.Contacts)-from, func(i int) bool { return g.Contacts[from+i].T > t })
}

// A lead is a person who fits a clue, with the logarithm of how much likelier that makes them.
type lead struct {
	person uint32
	weight float32
}

// A clue is that someone met a partner in a period. Either may be unknown.
type clue struct {
	partner uint32
	period  int32
}

const anyTime = -1

// A witness says who fits a clue in the true network.
type witness struct {
	truth *Graph
	stubs [][]stub
	// length is that of a period, in places.
	length int
	known  map[clue][]lead
	counts []int32 // all zero between calls
}

// around returns the places of a period and the two beside it, in whole ticks.
func (w *witness) around(period int32) (from, to int) {
	contacts := w.truth.Contacts
	last := len(contacts) - 1
	from, _ = w.truth.tick(contacts[min(max((int(period)-1)*w.length, 0), last)].T)
	_, to = w.truth.tick(contacts[min((int(period)+2)*w.length-1, last)].T)
	return from, to
}

// during returns a person's stubs around a period.
func (w *witness) during(person uint32, period int32) []stub {
	stubs := w.stubs[person]
	if period == anyTime {
		return stubs
	}
	from, to := w.around(period)
	index := func(place int) int {
		return sort.Search(len(stubs), func(i int) bool { return int(stubs[i].place) >= place })
	}
	return stubs[index(from):index(to)]
}

func (w *witness) leads(c clue) []lead {
	// trust is the odds that a clue is true, and not a contact that was made up or mismatched.
	const trust = 2
	leads, known := w.known[c]
	if known {
		return leads
	}
	total := 0
	count := func(person uint32) {
		if w.counts[person]++; w.counts[person] == 1 {
			leads = append(leads, lead{person: person})
		}
		total++
	}
	if c.partner == Nobody {
		from, to := w.around(c.period)
		for _, contact := range w.truth.Contacts[from:to] {
			count(contact.U)
			count(contact.V)
		}
	} else {
		for _, s := range w.during(c.partner, c.period) {
			count(s.partner)
		}
	}
	for i, l := range leads {
		here, overall := float64(w.counts[l.person])/float64(total), float64(len(w.stubs[l.person]))/float64(2*len(w.truth.Contacts))
		leads[i].weight, w.counts[l.person] = float32(math.Log1p(trust*here/overall)), 0
	}
	w.known[c] = slices.Clip(leads)
	return leads
}
