package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// anyNodes is the most nodes that a release can have, and so stands for any number.
const anyNodes = 1 << 28

// censusMargins bounds the nodes by the shapes that would explain the counts.
func (m *Model) censusMargins(random *rand.Rand) *release.Margins {
	const (
		tries = 200 // shapes that are drawn
		// The places among those, by their nodes, of the 5th, 75th and 95th percentile.
		lowest, upper, highest = tries / 20, tries * 3 / 4, tries * 19 / 20
		// The outline is surer than real networks warrant, so the logarithm of each bound is stretched by surer. The upper
		// one is stretched more where leaves are many, since a hub at its cap may hide any number of those.
		surer, moreLeaves = 1.5, 10
		// If the logarithm of the upper bound passes open, the counts have not ruled out a few giant hubs, whose
		// size is anyone's guess. The excess then counts moreHubs times again.
		open, moreHubs = 1, 3
	)
	c := m.census
	if c.roughNodes == 0 {
		// Under the cap, a hub with any number of leaves counts as two nodes, which the noise hides. So there is no upper bound.
		return &release.Margins{Level: level, NodesHigh: anyNodes, Uncounted: 1}
	}
	counts := make([]float64, tries)
	for i := range counts {
		counts[i] = c.outline.draw(random).nodes
	}
	slices.Sort(counts)
	s := c.outline.likeliest()
	leaves := 1 - s.reaching(2)/s.nodes
	low := s.nodes * math.Pow(counts[lowest]/s.nodes, surer)
	more := math.Log(counts[highest] / s.nodes)
	high := s.nodes * math.Exp(more*(surer+moreLeaves*leaves*leaves)+moreHubs*max(more-open, 0))
	// A leaf goes uncounted if its one partner has no vouch left. Other nodes mostly do so only under a
	// cap that is low for the noise's sake, so at most the share of the leaves is reported.
	counted, _ := s.web().partners(statistic.Cap{Times: 1, Vouches: c.nodeVouches})
	uncounted := min(max(1-counted/counts[upper], 0), leaves)
	return &release.Margins{
		Level: level, NodesLow: int(low) + m.alone, NodesHigh: int(min(math.Ceil(high)+float64(m.alone), anyNodes)),
		Uncounted: math.Round(perMille*uncounted) / perMille,
	}
}

// censusDoubt returns the signs of error that only a census has. Its replicates differ in their nodes, which
// the margins allow for already, so the spread is that of the share which is reached.
func (d *drawer) censusDoubt(all []replicate, wait int, margins *release.Margins) (own doubt) {
	nodes, fine := float64(len(d.degrees)+d.alone), d.census.fine[arriving]
	own.fewer, own.more = max(math.Log(nodes/max(float64(margins.NodesLow), 1)), 0), max(math.Log(float64(margins.NodesHigh)/nodes), 0)
	own.blur, own.uncounted, own.waiting = min(fine.Deviation/max(fine.total, 1), 1), margins.Uncounted, wait > 0
	share := func(r replicate) float64 { return r.means[wait] - math.Log(float64(r.nodes)) }
	for _, r := range all {
		own.spread = math.Hypot(own.spread, (share(r)-share(all[0]))/math.Sqrt(float64(max(len(all)-1, 1))))
	}
	stay := 0.0
	for _, n := range d.population {
		stay += float64(n.Degree) * (d.clock.read(n.Last) - d.clock.read(n.First)) / float64(d.stubs)
	}
	// The mean stay may be off by so many deviations of the curves' noise. briefest keeps the divisor above zero.
	const deviations, briefest = 3, 1e-3
	own.brevity = math.Log1p(deviations * own.blur / max(stay, briefest))
	return own
}
