package attack

import (
	"cmp"
	"math"
	"slices"
)

// Nobody stands in a [Matching] for a node that has no match.
const Nobody = math.MaxUint32

// A Matching gives each node of one graph a node of another, or [Nobody].
type Matching []uint32

// Unmatched returns a Matching that gives every node [Nobody].
func Unmatched(nodes int) Matching { return slices.Repeat(Matching{Nobody}, nodes) }

// Inverse returns the matching the other way. A node that several claim gets [Nobody].
func (m Matching) Inverse(nodes int) Matching {
	inverse, claimed := Unmatched(nodes), make([]bool, nodes)
	for u, x := range m {
		if x == Nobody {
			continue
		}
		if inverse[x] = uint32(u); claimed[x] {
			inverse[x] = Nobody
		}
		claimed[x] = true
	}
	return inverse
}

// Then returns m followed by next.
func (m Matching) Then(next Matching) Matching {
	both := Unmatched(len(m))
	for u, x := range m {
		if x != Nobody {
			both[u] = next[x]
		}
	}
	return both
}

// Len counts the nodes that have a match.
func (m Matching) Len() int64 { return m.Agree(m) }

// Agree counts the nodes to which both matchings give the same node.
func (m Matching) Agree(other Matching) (count int64) {
	for u, x := range m {
		if x != Nobody && x == other[u] {
			count++
		}
	}
	return count
}

// Link matches the nodes of two graphs, one to one. It has four ways: the same
// name, the same times, the same degrees of partners, and the same rhythm. Those
// that carry more pairs of a over to b go first, which takes no secret to judge.
func Link(a, b *Graph, byName Matching) Matching {
	if a.Directed != b.Directed {
		a, b = NewGraph(a.Nodes, false, slices.Clone(a.Contacts)), NewGraph(b.Nodes, false, slices.Clone(b.Contacts))
	}
	type way struct {
		Matching
		pairs int
	}
	var ways []way
	for _, m := range []Matching{byName, a.Activity().Find(b.Activity()), a.Neighbourhoods().Find(b.Neighbourhoods()), byRhythm(a, b)} {
		w := way{Matching: m.Inverse(b.Nodes).Inverse(a.Nodes)}
		for _, shared := range sharedPartners(a, b, w.Matching) {
			w.pairs += int(shared)
		}
		ways = append(ways, w)
	}
	slices.SortStableFunc(ways, func(x, y way) int { return cmp.Compare(y.pairs, x.pairs) })
	linked, taken := Unmatched(a.Nodes), make([]bool, b.Nodes)
	for _, w := range ways {
		for u, x := range w.Matching {
			if x != Nobody && linked[u] == Nobody && !taken[x] {
				linked[u], taken[x] = x, true
			}
		}
	}
	return linked
}

// Doubles finds the real people in a network that should have none. A node is a
// person's double if [Link] matches the two, and also matches most partners of
// one of them to partners of the other, which a likeness by chance rarely does.
func Doubles(truth, release *Graph, byName Matching) Matching {
	m := Link(truth, release, byName)
	actual, published := truth.degrees(), release.degrees()
	for u, shared := range sharedPartners(truth, release, m) {
		if x := m[u]; x != Nobody && 2*shared <= min(actual[u], published[x]) {
			m[u] = Nobody
		}
	}
	return m
}

// sharedPartners counts, for each node of a, the pairs that m carries over to b.
func sharedPartners(a, b *Graph, m Matching) []int32 {
	shared := make([]int32, a.Nodes)
	for _, p := range a.pairs() {
		if u, v := ends(p); m[u] != Nobody && m[v] != Nobody && b.hasPair(m[u], m[v]) {
			shared[u]++
			shared[v]++
		}
	}
	return shared
}

// rhythms passes visit a hash of every three successive gaps between a node's
// times. Gaps survive a shift of the clock, and the loss of some contacts.
func (g *Graph) rhythms(visit func(rhythm uint64, node uint32)) {
	recent := slices.Repeat([][3]int64{{-1, -1, -1}}, g.Nodes)
	for _, c := range g.Contacts {
		for _, u := range [2]uint32{c.U, c.V} {
			if r := &recent[u]; r[2] != c.T {
				if r[0] >= 0 {
					visit(mix(mix(mix(uint64(r[1]-r[0]))+uint64(r[2]-r[1]))+uint64(c.T-r[2])), u)
				}
				*r = [3]int64{r[1], r[2], c.T}
			}
		}
	}
}

// byRhythm gives each node of a the node of b that is alone in having the most
// of its rhythms, and at least two.
func byRhythm(a, b *Graph) Matching {
	o := make(owners, len(b.Contacts))
	b.rhythms(o.add)
	var votes []uint64
	a.rhythms(func(rhythm uint64, u uint32) {
		if x := o.of(rhythm); x != Nobody {
			votes = append(votes, pair(u, x))
		}
	})
	slices.Sort(votes)
	m, most := Unmatched(a.Nodes), make([]int, a.Nodes)
	for from, to := 0, 0; from < len(votes); from = to {
		for to < len(votes) && votes[to] == votes[from] {
			to++
		}
		switch u, x := ends(votes[from]); {
		case to-from > max(most[u], 1):
			m[u], most[u] = x, to-from
		case to-from == most[u]:
			m[u] = Nobody
		}
	}
	return m
}
