// Package eventgraph estimates component sizes on the reduced event graph, as
// Badie-Modiri, Karsai and Kivelä do: each event's HyperLogLog sketch is the union
// of its two nodes and of its successors' sketches, which are freed once their
// last predecessor has read them.
package eventgraph

import (
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/consumer/internal/timeline"
)

// A graph links events through junctions, so that ties at a hub and long waiting
// limits do not make the number of links quadratic. A departure is the junction
// of the events that leave one node at one tick. With d departures, departure i
// is junction d+i, and a junction j < d joins junctions 2j and 2j+1.
type graph struct {
	*timeline.Timeline
	directed, waits bool

	starts []uint32 // where the departures of each node start, and where the last end
	ticks  []uint32 // of each departure
}

func newGraph(nodes int, line *timeline.Timeline, rules matrix.Rules) *graph {
	g := &graph{Timeline: line, directed: rules.Directed, waits: rules.MaxWait != nil, starts: make([]uint32, nodes+1)}
	g.eachDeparture(func(node, _ uint32) { g.starts[node+1]++ })
	for node := range nodes {
		g.starts[node+1] += g.starts[node]
	}
	g.ticks = make([]uint32, g.starts[nodes])
	next := slices.Clone(g.starts)
	g.eachDeparture(func(node, tick uint32) {
		g.ticks[next[node]] = tick
		next[node]++
	})
	return g
}

func (g *graph) eachDeparture(visit func(node, tick uint32)) {
	seen := make([]uint32, len(g.starts)) // the latest tick plus one
	for _, s := range g.Steps {
		ends := [2]uint32{s.From, s.To}
		for _, node := range ends[:g.ways(s)] {
			if seen[node] != s.Tick+1 {
				seen[node] = s.Tick + 1
				visit(node, s.Tick)
			}
		}
	}
}

// ways returns in how many directions a path can take an event.
func (g *graph) ways(s timeline.Step) int {
	switch {
	case s.From == s.To:
		return 0
	case g.directed:
		return 1
	default:
		return 2
	}
}

// departure returns a node's first departure at or after a tick, as a junction.
func (g *graph) departure(node, tick uint32) uint32 {
	i, _ := slices.BinarySearch(g.ticks[g.starts[node]:g.starts[node+1]], tick)
	return uint32(len(g.ticks)+i) + g.starts[node]
}

// successors visits junctions that together hold all that a path can reach after
// it has arrived at a node at a tick.
func (g *graph) successors(node, tick uint32, visit func(junction uint32)) {
	d := uint32(len(g.ticks))
	next := g.departure(node, tick+1)
	switch {
	case next-d == g.starts[node+1] || g.ticks[next-d] >= g.Limits[tick]:
	case !g.directed || !g.waits:
		// The reduction: the next departure leads on to the later ones.
		visit(next)
	default:
		for end := g.departure(node, g.Limits[tick]); next < end; next, end = (next+1)/2, end/2 {
			if next%2 == 1 {
				visit(next)
			}
			if end%2 == 1 {
				visit(end - 1)
			}
		}
	}
}

// lingers reports that each departure must be linked to the next one from its node.
// Directed events that leave one node are not adjacent, but a path that may wait
// for ever can take either.
func (g *graph) lingers() bool { return g.directed && !g.waits }
