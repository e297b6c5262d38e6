package joint

import (
	"math"
	"slices"
)

// weigh sets the odds of a tick's contacts, whose rows are in m.images. It
// reports whether every row has a contact behind it, as in any true release.
func (m *matcher) weigh(contacts []Contact) (sound bool) {
	images := func(contact int) []uint32 { return m.images[contact*m.k:][:m.k] }
	for c := range contacts {
		for j, row := range images(c) {
			m.behind[j][row]++
		}
	}
	if slices.ContainsFunc(m.behind, func(counts []uint32) bool { return slices.Contains(counts, 0) }) {
		return false
	}
	unsure := len(contacts)
	for c := range contacts {
		for j, row := range images(c) {
			if m.behind[j][row] == 1 {
				contacts[c].Odds = Certain
				unsure--
				break
			}
		}
	}
	if unsure == 0 {
		return true
	}
	// From here on a count of zero means that the row is explained. A greedy cover
	// takes first the contacts that explain the most.
	explain := func(c int) {
		for j, row := range images(c) {
			m.behind[j][row] = 0
		}
	}
	for c := range contacts {
		if contacts[c].Odds == Certain {
			explain(c)
		}
	}
	for need := m.k; need > 0; need-- {
		for c := range contacts {
			gain := 0
			for j, row := range images(c) {
				gain += int(min(1, m.behind[j][row]))
			}
			if gain >= need {
				contacts[c].Odds = Likely
				explain(c)
			}
		}
	}
	m.fillBroadcasts(contacts)
	return true
}

// fillBroadcasts adds what a small cover misses: a node that writes to nearly
// everyone at once hides most of those contacts behind each other.
func (m *matcher) fillBroadcasts(contacts []Contact) {
	nodes := len(m.records) / m.k
	if m.partners == nil {
		m.partners = make([]uint32, 2*nodes)
	}
	incoming := uint32(0) // where the counts of the V ends begin
	if m.directed {
		incoming = uint32(nodes)
	}
	for _, c := range contacts {
		m.partners[c.U]++
		m.partners[incoming+c.V]++
	}
	for i, c := range contacts {
		if c.Odds == Possible && m.broadcasts(max(m.partners[c.U], m.partners[incoming+c.V]), nodes) {
			contacts[i].Odds = Likely
		}
	}
	for _, c := range contacts {
		m.partners[c.U], m.partners[incoming+c.V] = 0, 0
	}
}

// broadcasts reports whether a node with this many possible partners meets more than
// half of all. If it met just half, each of the others would look like a partner
// when, in all K files, a real one shares its super-node.
func (m *matcher) broadcasts(possible uint32, nodes int) bool {
	if 2*int(possible) < nodes {
		return false
	}
	hidden := math.Pow(1-math.Exp(-float64(nodes)/float64(m.supernodes)/2), float64(m.k))
	return float64(possible) > float64(nodes-1)*(1+hidden)/2
}
