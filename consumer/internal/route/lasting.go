package route

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// A visit is a node's contact with another or its stay in a place, from one moment to
// another, both included.
type visit struct {
	node, with  uint32
	begin, last Moment
}

// visits returns those of each node, and those to each place by ascending begin.
func (s *search) visits() (ofNode [][]visit, toPlace map[uint32][]visit) {
	ofNode, toPlace = make([][]visit, len(s.first)), map[uint32][]visit{}
	for _, e := range s.Spans {
		v := visit{e.U, e.V, Moment{T: e.T}, Moment{e.End, -1}}
		if e.End == e.T {
			v.last = v.begin
		} else if s.Horizon.Before(e.End) {
			v.last = Moment{T: s.Horizon}
		}
		if s.In {
			v.begin, v.last = v.last.mirror(), v.begin.mirror()
		}
		switch {
		case s.leftOut[e.U]:
		case s.Kind == formats.Stays:
			ofNode[e.U], toPlace[e.V] = append(ofNode[e.U], v), append(toPlace[e.V], v)
		case !s.leftOut[e.V]:
			if !s.Directed || !s.In {
				ofNode[e.U] = append(ofNode[e.U], v)
			}
			if v.node, v.with = e.V, e.U; !s.Directed || s.In {
				ofNode[e.V] = append(ofNode[e.V], v)
			}
		}
	}
	for _, stays := range toPlace {
		slices.SortFunc(stays, func(a, b visit) int { return a.begin.compare(b.begin) })
	}
	return ofNode, toPlace
}

// from returns the first moment of a visit that is not before now, if there is one.
func (v *visit) from(now Moment) (Moment, bool) {
	if now.before(v.begin) {
		return v.begin, true
	}
	return now, !v.last.before(now)
}

// followLasting is Dijkstra's algorithm.
func (s *search) followLasting(ctx context.Context) error {
	ofNode, toPlace := s.visits()
	leave := func(node uint32) {
		for i := range ofNode[node] {
			v := &ofNode[node][i]
			if s.seed[node] {
				s.offerBy(v, v.begin)
			} else if at, ok := v.from(s.first[node].Moment); ok {
				s.offerBy(v, at)
			}
		}
	}
	for _, seed := range s.Seeds {
		leave(seed)
	}
	for len(s.due) > 0 && ctx.Err() == nil {
		o := s.due.next()
		if o.stay == nil {
			if !s.first[o.node].Reached {
				s.first[o.node] = o.Arrival
				leave(o.node)
			}
			continue
		}
		// Whoever brings it to the place later cannot reach these stays sooner, so each is looked at once.
		stays := toPlace[o.stay.with]
		for ; len(stays) > 0 && !o.stay.last.before(stays[0].begin); stays = stays[1:] {
			if at, ok := stays[0].from(o.Moment); ok && !s.first[stays[0].node].Reached {
				s.offer(at, stays[0].node, o.Hops, o.Via, nil)
			}
		}
		toPlace[o.stay.with] = stays
	}
	return ctx.Err()
}

// offerBy passes on from a node that is reached, by one of its visits.
func (s *search) offerBy(v *visit, at Moment) {
	hops := s.first[v.node].Hops + 1
	if s.Kind == formats.Stays {
		s.offer(at, 0, hops, v.node, v)
	} else if !s.first[v.with].Reached {
		s.offer(at, v.with, hops, v.node, nil)
	}
}
