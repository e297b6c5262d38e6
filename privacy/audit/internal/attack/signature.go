package attack

import "github.com/tempohash/tempohash/privacy/internal/bulk"

// Signatures has a hash of something that an attacker may know of each node. It
// is zero for a node without contacts. Each is a sum, so order does not matter.
type Signatures []uint64

// mix is a step of SplitMix64. The increment keeps 0 from mapping to 0, which would add nothing to a sum.
func mix(x uint64) uint64 { return bulk.Mix(x + 0x9e3779b97f4a7c15) }

// receiving sets the two ends of a directed contact apart.
func (g *Graph) receiving() uint64 {
	if g.Directed {
		return 1 << 63
	}
	return 0
}

// Activity hashes the times of each node's contacts.
func (g *Graph) Activity() Signatures {
	s, receiving := make(Signatures, g.Nodes), g.receiving()
	for _, c := range g.Contacts {
		s[c.U] += mix(uint64(c.T))
		s[c.V] += mix(uint64(c.T) | receiving)
	}
	return s
}

// Neighbourhoods hashes the degrees of each node's partners.
func (g *Graph) Neighbourhoods() Signatures {
	s, degrees, receiving := make(Signatures, g.Nodes), g.degrees(), g.receiving()
	for _, p := range g.pairs() {
		u, v := ends(p)
		s[u] += mix(uint64(degrees[v]))
		s[v] += mix(uint64(degrees[u]) | receiving)
	}
	return s
}

// owners gives the one node that has a signature, or Nobody if several do.
type owners map[uint64]uint32

func (o owners) add(signature uint64, node uint32) {
	if owner, taken := o[signature]; taken && owner != node {
		node = Nobody
	}
	o[signature] = node
}

func (o owners) of(signature uint64) uint32 {
	if owner, taken := o[signature]; taken {
		return owner
	}
	return Nobody
}

func (s Signatures) owners() owners {
	o := make(owners, len(s))
	for u, signature := range s {
		if signature != 0 {
			o.add(signature, uint32(u))
		}
	}
	return o
}

// Unique counts the nodes whose signature no other node has.
func (s Signatures) Unique() (count int) {
	for _, owner := range s.owners() {
		if owner != Nobody {
			count++
		}
	}
	return count
}

// Find gives each node of s the one node of in that has its signature.
func (s Signatures) Find(in Signatures) Matching {
	m, o := make(Matching, len(s)), in.owners()
	for u, signature := range s {
		m[u] = o.of(signature)
	}
	return m
}
