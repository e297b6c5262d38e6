package synthetic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// level is the share of releases whose interval should hold the truth.
const level = 0.9

// settle draws the network to release, and fills in its margins.
func (d *drawer) settle(ctx context.Context, margins *release.Margins) (network, error) {
	d.watch.Report("finding the margins", 0, 0)
	d.sample(wholeStubs)
	drawn := d.draw()
	if err := ctx.Err(); err != nil {
		return network{}, err
	}
	if d.census == nil && d.repeats.Values == nil {
		return d.whole(ctx, drawn) // it is little more than a guess, and answers nothing
	}
	waits, probe := d.trialWaits(), d.newProbe(drawn)
	all, err := d.replicates(ctx, replicate{drawn, probe.means(waits)}, waits)
	if err != nil {
		return network{}, err
	}
	best, thinned := d.choose(all), probe.thinned(thinning, d.random).means(waits)
	margins.Misfit = math.Round(perMille*d.misfit(d.newTrial(best.network))) / perMille
	d.setMargins(margins, waits, all, best, thinned)
	return d.whole(ctx, best.network)
}

// setMargins gives the best of all replicates a margin for each wait. thinned has the means of the first with some pairs dropped.
func (d *drawer) setMargins(margins *release.Margins, waits []float64, all []replicate, best replicate, thinned []float64) {
	for i, wait := range slices.Backward(waits) {
		var doubt doubt
		low, high := below, above
		if d.census != nil {
			doubt, low, high = d.censusDoubt(all, i, margins), censusBelow, censusAbove
		} else {
			for _, r := range all {
				doubt.spread = math.Hypot(doubt.spread, (r.means[i]-best.means[i])/math.Sqrt(float64(max(len(all)-1, 1))))
			}
		}
		doubt.fragility, doubt.depth = max(all[0].means[i]-thinned[i], 0), math.Log(float64(best.nodes))-best.means[i]
		doubt.misfit, doubt.clustering, doubt.directed, doubt.grouped = margins.Misfit, d.clustering(), d.window.Directed, d.groups > fewGroups
		if i > 0 {
			doubt.steepness = max(best.means[i-1]-best.means[i], best.means[i]-best.means[min(i+1, len(waits)-1)], 0)
		}
		margin := doubt.margin(low, high)
		if i == 0 {
			margins.Unlimited = &margin
			continue
		}
		margin.Ticks = wait * (d.window.Step() / d.window.Tick.Float64())
		margins.Waits = append(margins.Waits, margin)
	}
}

// clustering returns about the share of the pairs that are in triangles away from hubs, less its noise.
func (m *Model) clustering() float64 {
	if m.triangles.Values == nil {
		return 0
	}
	const noiseScales = 2      // are taken off the reading
	const stubsPerTriangle = 6 // its three pairs have two each
	return min(stubsPerTriangle*max(m.triangles.Values[0]-noiseScales*m.triangles.Scale, 0)/float64(m.stubs), 1)
}

// whole returns a draw of all nodes: this one, unless it was of a sample.
func (d *drawer) whole(ctx context.Context, drawn network) (network, error) {
	if len(d.chosen) == len(d.population) {
		return drawn, ctx.Err()
	}
	d.watch.Report("drawing the timelines", 0, 0)
	d.chosen, d.population, d.cohorts, d.reporting = d.population, nil, nil, true // the last draw needs all the memory that it can get
	d.arrange()
	bulk.Free(d.stubs)
	drawn = d.drawOf(d.chosen)
	return drawn, ctx.Err()
}

// trialWaits returns no limit, and then waits that halve from about the data's span down
// to the shortest that was measured. They are in steps.
func (m *Model) trialWaits() []float64 {
	var waits []float64
	if shortest := m.shortestWait(); m.window.HasTick() && shortest > 0 {
		for wait := shortest; len(waits) == 0 || wait < m.clock.span; wait *= 2 {
			waits = append(waits, wait)
		}
	}
	waits = append(waits, math.Inf(1))
	slices.Reverse(waits)
	return waits
}

// shortestWait returns the shortest that was measured, in steps, or 0 if none was.
func (m *Model) shortestWait() float64 {
	switch {
	case m.census != nil:
		return m.census.shortestWait
	case m.bursts.Values == nil:
		return 0
	case m.onSteps:
		return m.levels.Length(1)
	}
	return 2 * m.levels.Length(1) // within a block, the order of events is guessed
}

// choose returns the replicate to release. Those of a census differ in their nodes too, and only the first has the likeliest.
func (d *drawer) choose(all []replicate) replicate {
	if d.census != nil {
		return all[0]
	}
	return central(all)
}

// thinning is the share of the pairs that is dropped to find how fragile an answer is.
const thinning = 0.2

// nodeMargins counts the nodes again and again, from the degrees with more noise. The 95th
// percentile of the gaps is taken, since the pooling of bands has a bias that they do not show.
func (m *Model) nodeMargins(random *rand.Rand) *release.Margins {
	const (
		tries      = 60
		percentile = tries * 19 / 20
		// Noise could fake or hide so many of its scales. Nodes with only self-loops that did not show are
		// put at fewer scales, and at most at one in aloneRarity of all.
		noiseScales, aloneScales, aloneRarity = 3, 2, 100
	)
	if m.census != nil {
		return m.censusMargins(random)
	}
	gaps, again := make([]float64, tries), m.degreeReading
	again.Values = make([]float64, len(again.Values))
	for i := range gaps {
		for band, value := range m.degreeReading.Values {
			again.Values[band] = value + laplace(again.Scale, random)
		}
		gaps[i] = math.Abs(countNodes(poolBands(again)) - float64(len(m.degrees)))
	}
	slices.Sort(gaps)
	gap, nodes := gaps[percentile], float64(len(m.degrees)+m.alone)
	hidden := 0.0
	switch {
	case len(m.degrees) == 0:
		gap = max(gap, noiseScales*again.Scale) // the noise hid the nodes, and would hide so many
	case m.alone > 0:
		gap = math.Hypot(gap, noiseScales*m.aloneScale)
	default:
		hidden = min(aloneScales*m.aloneScale, nodes/aloneRarity)
	}
	return &release.Margins{Level: level, NodesLow: int(max(nodes-gap, 0)), NodesHigh: int(min(math.Ceil(nodes+gap+hidden), math.MaxInt32))}
}
