package statistic

// A Bond says which pairs count: those that last at least so many steps, and if Mutual is set, have
// events both ways. The zero value is all pairs.
type Bond struct {
	Lasting float64
	Mutual  bool
}

// Partners counts each node once for each of its pairs of a kind, within a cap. With Times = 1 and many
// Vouches that is the number of nodes. More Times show the degrees, and fewer Vouches the hubs.
//
// Bound: Times + Vouches. Each pair of the kind makes a claim for each of its two nodes. Its kind and its
// place in the list depend on that pair alone, so the lemma at [vouching] applies.
func Partners(c Cap, kind Bond) Tally {
	return Tally{name: "partners", bound: c.bound(), count: func(l *Log) []int64 { return []int64{vouchPartners(l, c, kind).granted} }}
}

func vouchPartners(l *Log, c Cap, kind Bond) *vouching {
	v := c.start(l)
	for _, b := range l.bonds {
		if b.length >= kind.Lasting && (b.mutual || !kind.Mutual) {
			v.claim(b.from, b.to)
			v.claim(b.to, b.from)
		}
	}
	return v
}

// Everyone counts the nodes as [Partners] does with Times = 1, and then those that have self-loops.
//
// Bound: 1 + vouches. A self-loop is a claim of a node on its own word. The claims of a node touch
// no other's room, so their order is of no account, and the lemma at [vouching] applies.
func Everyone(vouches int) Tally {
	c := Cap{1, vouches}
	return Tally{name: "everyone", bound: c.bound(), count: func(l *Log) []int64 {
		v := vouchPartners(l, c, Bond{})
		for _, node := range l.looped {
			v.claim(node, node)
		}
		return []int64{v.granted}
	}}
}
