package formats

import (
	"cmp"
	"slices"
)

// Links returns the events of [Stays] as [Lasting] contacts, by ascending T: at most
// one for each stay, where all pairs would take the square of a crowd. At every time
// they connect just those who share a place, so all components stay the same.
//
// order says which of two nodes comes first if their stays are alike. The links then
// do not depend on the order of the rows. For other kinds, Links is [Network.Spans].
func (n *Network) Links(order func(u, v uint32) int) []Span {
	if n.kind != Stays {
		return n.spans
	}
	stays := slices.Clone(n.spans)
	sortTies(stays, func(a, b Span) int { return cmp.Or(cmp.Compare(a.V, b.V), b.End.Compare(a.End), order(a.U, b.U)) })
	// Of those who came to a place so far: the last to come, and the last to leave.
	type company struct{ newest, longest Span }
	places, links := map[uint32]*company{}, stays[:0]
	for _, s := range stays {
		place := places[s.V]
		if place == nil {
			places[s.V] = &company{s, s}
			continue
		}
		present := func(other Span) bool { return other.T == s.T || s.T.Before(other.End) }
		// Link to the last who came, if they stay long enough. Links then form a line, and
		// not a star around one node, which hashing blurs more.
		host := place.newest
		if !present(host) || host.End.Before(s.End) {
			host = place.longest
		}
		if present(host) && host.U != s.U {
			link := Span{Event{host.U, s.U, s.T}, s.End}
			if host.End.Before(s.End) {
				link.End = host.End
			}
			links = append(links, link)
		}
		if place.newest = s; place.longest.End.Before(s.End) {
			place.longest = s
		}
	}
	return links
}
