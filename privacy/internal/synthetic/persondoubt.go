package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

type personDoubt struct {
	Spread, Fewer, More, Uncounted, Leaves, Stay, Noise float64
	Wait                                                bool
	Replicates                                          int
}

func (d *drawer) personDoubt(all []replicate, wait int, margins *release.Margins) *personDoubt {
	nodes := float64(len(d.degrees) + d.alone)
	s := d.census.outline.likeliest()
	p := &personDoubt{Fewer: math.Log(nodes / max(float64(margins.NodesLow), 1)), More: math.Log(float64(margins.NodesHigh) / nodes), Uncounted: margins.Uncounted, Wait: wait > 0,
		Leaves: 1 - s.reaching(2)/s.nodes, Replicates: len(all) - 1, Noise: d.census.fine[0].Deviation / max(d.census.fine[0].total, 1)}
	share := func(r replicate) float64 { return r.means[wait] - math.Log(float64(r.nodes)) }
	for _, r := range all {
		p.Spread = math.Hypot(p.Spread, (share(r)-share(all[0]))/math.Sqrt(float64(max(len(all)-1, 1))))
	}
	for _, n := range d.population {
		p.Stay += float64(n.Degree) * (d.clock.read(n.Last) - d.clock.read(n.First)) / float64(d.stubs)
	}
	return p
}

func (m *Model) censusMargins(random *rand.Rand) *release.Margins {
	c := m.census
	const tries = 200
	if c.roughNodes == 0 {
		return &release.Margins{Level: level, NodesHigh: int(min(math.Ceil(30*c.counts[len(c.counts)-1].deviation), math.MaxInt32))}
	}
	counts, uncounted := make([]float64, tries), make([]float64, tries)
	s := c.outline.likeliest()
	counted, _ := s.web().partners(statistic.Cap{Times: 1, Vouches: c.vouches})
	for i := range counts {
		counts[i] = c.outline.draw(random).nodes
		uncounted[i] = max(1-counted/counts[i], 0)
	}
	slices.Sort(counts)
	return &release.Margins{Level: level, NodesLow: int(counts[tries/20]) + m.alone, NodesHigh: int(math.Ceil(counts[tries*19/20])) + m.alone, Uncounted: quantile(uncounted, 0.75)}
}
