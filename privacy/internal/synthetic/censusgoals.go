package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file has what a census says of single nodes.

// curveGoal asks for as many nodes in each bin as a fine curve has.
func (m *Model) curveGoal(way int) goal {
	c, nodes, vouches := m.census.fine[way], float64(len(m.degrees)), m.census.vouches
	values := scaled(c.shares(way), nodes)
	const heed = 0.5 // the bins' errors cancel in the curve, so each is trusted beyond its noise
	variance := square(heed*c.Deviation*nodes/max(c.total, c.Deviation)) + 1
	measured := func(drawn *trial) []float64 {
		return scaled(sharesOf(c.Of(drawn.log()), allArrivals(vouches).Of(drawn.log())[0], way), float64(drawn.nodes))
	}
	return newGoal(values, slices.Repeat([]float64{variance}, len(values)), measured, func(portions []portion, n member, random *rand.Rand) []portion {
		at := m.timeOn(c.side, way, n, random)
		return append(portions, portion{cell: int32(sort.Search(len(c.cuts), func(i int) bool { return c.cuts[i] > at })), weight: 1})
	})
}

// returnGoal asks that nodes come back, in blocks of time after their first, as often as was counted.
func (m *Model) returnGoal(r returns) goal {
	const heed = 0.7 // as in curveGoal
	further := float64(r.times - 1)
	nodes, total := float64(len(m.degrees)), max(m.census.fine[arriving].total, r.Deviation)
	split := func(visits, counted, nodes float64) []float64 {
		share := min(max((visits/counted-1)/further, 0), 1)
		return []float64{nodes * (1 - share), nodes * share}
	}
	measured := func(drawn *trial) []float64 {
		return split(r.Of(drawn.log())[0], allArrivals(m.census.vouches).Of(drawn.log())[0], float64(drawn.nodes))
	}
	variance, events := square(heed*r.Deviation/further*nodes/total)+1, m.eventsPerPair()
	return newGoal(split(r.Values[0], total, nodes), []float64{variance, variance}, measured, func(portions []portion, n member, _ *rand.Rand) []portion {
		// It is in the blocks of its first and last time, and its other events fall anywhere between.
		visits := math.Floor(n.Last/r.block) - math.Floor(n.First/r.block)
		if between := visits - 1; between > 0 {
			visits -= between * math.Pow(1-1/visits, max(events*float64(n.Degree)-2, 0))
		}
		share := float32(min(visits/further, 1))
		return append(portions, portion{cell: 0, weight: 1 - share}, portion{cell: 1, weight: share})
	})
}

// timeOn guesses when a node is first or last on a side of an event. If it never is, that is infinitely late or early.
func (m *Model) timeOn(side statistic.Side, way int, n member, random *rand.Rand) float64 {
	const answered = 0.3 // the share of a two-way node's pairs that go both ways
	if side == statistic.Either {
		return [2]float64{n.First, n.Last}[way]
	}
	place, turns := -1, newTurns(n)
	for i := 0; i < int(n.Degree) && (place < 0 || way == departing); i++ {
		if turns.next(false, random) == (side == statistic.Sender) || n.TwoWay && random.Float64() < answered {
			place = i
		}
	}
	switch {
	case place < 0 && !n.TwoWay:
		return math.Inf(1 - 2*way)
	case place < 0 || n.Degree == 1:
		return [2]float64{n.First, n.Last}[random.IntN(2)]
	}
	first, last := m.clock.read(n.First), m.clock.read(n.Last)
	return min(max(m.clock.time(first+(last-first)*float64(place)/float64(n.Degree-1)), n.First), n.Last)
}
