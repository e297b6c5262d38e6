// Package attack holds the attacks on a network that was rebuilt from a release,
// and scores them against the true one. A person is a node of the true network, and a
// plain "node" is one of the release. An attack tries to say which node is which person.
package attack

import (
	"cmp"
	"slices"
	"sync"
)

// A Contact is a pair of distinct nodes at a rank or tick.
type Contact struct {
	U, V uint32
	T    int64
}

// Compare gives the order of a [Graph]: by T, then U, then V.
func (a Contact) Compare(b Contact) int {
	if a.T != b.T {
		return cmp.Compare(a.T, b.T)
	}
	return cmp.Compare(pair(a.U, a.V), pair(b.U, b.V))
}

func pair(u, v uint32) uint64 { return uint64(u)<<32 | uint64(v) }

func ends(pair uint64) (u, v uint32) { return uint32(pair >> 32), uint32(pair) }

// Tidy sorts each tick of contacts that are in time order and drops repeats, in
// place. Without direction it puts the lower node first.
func Tidy(contacts []Contact, directed bool) []Contact {
	for from, to := 0, 0; from < len(contacts); from = to {
		for ; to < len(contacts) && contacts[to].T == contacts[from].T; to++ {
			if c := &contacts[to]; !directed && c.U > c.V {
				c.U, c.V = c.V, c.U
			}
		}
		if to > from+1 {
			slices.SortFunc(contacts[from:to], Contact.Compare)
		}
	}
	return slices.Compact(contacts)
}

// A Graph is a temporal network with distinct, sorted contacts.
type Graph struct {
	Nodes    int
	Directed bool
	Contacts []Contact

	// pairs returns the distinct pairs that are ever in contact, sorted.
	pairs func() []uint64
}

// NewGraph takes over contacts, which must be in time order.
func NewGraph(nodes int, directed bool, contacts []Contact) *Graph {
	g := &Graph{Nodes: nodes, Directed: directed, Contacts: Tidy(contacts, directed)}
	g.pairs = sync.OnceValue(func() []uint64 {
		pairs := make([]uint64, len(g.Contacts))
		for i, c := range g.Contacts {
			pairs[i] = pair(c.U, c.V)
		}
		slices.Sort(pairs)
		return slices.Clone(slices.Compact(pairs))
	})
	return g
}

// Span returns the last time plus one.
func (g *Graph) Span() int64 {
	if len(g.Contacts) == 0 {
		return 0
	}
	return g.Contacts[len(g.Contacts)-1].T + 1
}

// Retimed returns g with other times. clock must never run backwards.
func (g *Graph) Retimed(clock func(t int64) int64) *Graph {
	contacts := slices.Clone(g.Contacts)
	for i := range contacts {
		contacts[i].T = clock(contacts[i].T)
	}
	return &Graph{g.Nodes, g.Directed, Tidy(contacts, g.Directed), g.pairs}
}

func (g *Graph) hasPair(u, v uint32) bool {
	if !g.Directed && u > v {
		u, v = v, u
	}
	_, found := slices.BinarySearch(g.pairs(), pair(u, v))
	return found
}

// allPairs counts the pairs that the nodes could form.
func (g *Graph) allPairs() float64 {
	pairs := float64(g.Nodes) * float64(g.Nodes-1)
	if g.Directed {
		return pairs
	}
	return pairs / 2
}

func (g *Graph) degrees() []int32 {
	degrees := make([]int32, g.Nodes)
	for _, p := range g.pairs() {
		u, v := ends(p)
		degrees[u]++
		degrees[v]++
	}
	return degrees
}

// Active returns the nodes that have a contact.
func (g *Graph) Active() (nodes []uint32) {
	for u, degree := range g.degrees() {
		if degree > 0 {
			nodes = append(nodes, uint32(u))
		}
	}
	return nodes
}
