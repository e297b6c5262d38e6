package synthetic

import (
	"context"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Summary is all that [Measure] reads of a network. It is private data. Its
// times are fractions of the window.
type Summary struct {
	nodes []profile // the nodes that have a partner
	pairs []pair
	alone int // nodes whose events are all self-loops
}

// A profile describes a node by its own events, self-loops aside.
type profile struct {
	first, last float64
	degree      int     // the number of partners
	role        float64 // the share of its directed links that lead out
}

// A pair describes the events between two different nodes.
type pair struct {
	first, last float64
	degrees     [2]int32
	events      uint8 // stops at maxEvents
	forth, back bool
}

const maxEvents = 255

// Summarize reads the events in the window.
func Summarize(ctx context.Context, raw *formats.Network, w window.Window) (*Summary, error) {
	var pairs []pair
	index := map[[2]uint32]int{}
	looped := make([]bool, len(raw.IDs))
	span := max(w.To.Sub(w.From).Float64(), 1e-18)
	err := raw.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if !w.Holds(e.T) {
				continue
			}
			if e.U == e.V {
				looped[e.U] = true
				continue
			}
			at := min(e.T.Sub(w.From).Float64()/span, 1)
			ends := [2]uint32{min(e.U, e.V), max(e.U, e.V)}
			i, known := index[ends]
			if !known {
				i, index[ends] = len(pairs), len(pairs)
				pairs = append(pairs, pair{first: at})
			}
			p := &pairs[i]
			p.first, p.last, p.events = min(p.first, at), max(p.last, at), min(p.events, maxEvents-1)+1
			p.forth, p.back = p.forth || e.U < e.V, p.back || e.V < e.U
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return profileNodes(pairs, index, looped), nil
}

func profileNodes(pairs []pair, index map[[2]uint32]int, looped []bool) *Summary {
	nodes := make([]profile, len(looped))
	links := make([][2]int32, len(looped)) // out and in
	for ends, i := range index {
		p := pairs[i]
		for side, id := range ends {
			n := &nodes[id]
			if n.degree++; n.degree == 1 {
				n.first = p.first
			}
			n.first, n.last = min(n.first, p.first), max(n.last, p.last)
			if p.forth {
				links[id][side]++
			}
			if p.back {
				links[id][1-side]++
			}
		}
	}
	for ends, i := range index {
		pairs[i].degrees = [2]int32{int32(nodes[ends[0]].degree), int32(nodes[ends[1]].degree)}
	}
	s := &Summary{nodes: nodes[:0], pairs: pairs}
	for id, n := range nodes {
		if n.degree > 0 {
			n.role = float64(links[id][0]) / float64(links[id][0]+links[id][1])
			s.nodes = append(s.nodes, n)
		} else if looped[id] {
			s.alone++
		}
	}
	return s
}
