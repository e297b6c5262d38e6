package synthetic

import (
	"slices"
	"sort"

	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// orphanRoom is the most links beyond half the stubs: a node that is adopted has one for a single stub.
func orphanRoom(nodes int) int { return nodes/2 + 1 }

// orphans returns the nodes that found no partner.
func (m *matcher) orphans() (nodes []uint32) {
	for node := range m.members {
		if m.seats[node].met == 0 {
			nodes = append(nodes, uint32(node))
		}
	}
	return nodes
}

// adopt gives each orphan, a node that found no partner, a link to the busier end of one at its time.
func (d *drawer) adopt(orphans []uint32, links []link) []link {
	if len(links) == 0 && len(orphans) > 0 { // all nodes are orphans
		links, orphans = append(links, link{0, 1 % uint32(len(orphans)), d.members[0].First}), orphans[min(2, len(orphans)):]
	}
	if len(orphans) == 0 {
		return links
	}
	byTime := bulk.Sorted(slices.Clone(links), d.watch.Workers(), linkTime)
	for _, node := range orphans {
		n := &d.members[node]
		l := byTime[max(sort.Search(len(byTime), func(i int) bool { return byTime[i].at > n.First })-1, 0)]
		if d.members[l.from].Degree > d.members[l.to].Degree {
			l.from, l.to = l.to, l.from
		}
		if l.from = node; n.Outs == 0 {
			l.from, l.to = l.to, l.from
		}
		n.First, n.Last, links = l.at, l.at, append(links, l)
	}
	return links
}
