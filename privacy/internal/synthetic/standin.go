package synthetic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file lets the fit run on a census, by giving it stand-ins for the readings of pairs.

// model returns what [Measure] might have, if the network had this shape.
func (c *census) model(s shape) *Model {
	const aloneDeviations = 4 // fewer nodes with only self-loops are taken for noise
	const mixingScale = 3     // the little noise that the shape's mixing is taken to have
	m := &Model{window: c.window, longest: math.Inf(1), census: c}
	m.setDegrees(s.degrees())
	if c.alone > aloneDeviations*c.aloneDeviation {
		m.alone = int(plausible(c.alone, c.aloneDeviation))
	}
	m.clock = c.clock()
	m.chooseBins(0)
	m.stayOdds = m.fitStayOdds(s.web())
	if m.classes > 1 {
		m.mixing = statistic.Reading{Statistic: statistic.Mixing(m.classes, false), Values: s.web().mixing(m), Scale: mixingScale}
	}
	return m
}

// withShape is [census.model], under m's watch.
func (m *Model) withShape(c *census, s shape) *Model {
	other := c.model(s)
	other.watch = m.watch
	return other
}

// tried returns a census's model once more, corrected by a trial draw. A drawn network has not quite
// the counts that its web foretells, and in a large one that gap matters more than the noise.
func (m *Model) tried(ctx context.Context, random *rand.Rand) (*Model, error) {
	c := m.census
	if c == nil || c.signal <= trialSignal || m.stubs > wholeStubs {
		return m, nil
	}
	m.watch.Report("fitting", 0, 0)
	d := m.newDrawer(random, quickWeighRounds)
	d.closure = usualClosure
	if err := d.fitCensus(ctx, censusRounds, d.fitLoyalty); err != nil {
		return nil, err
	}
	d.sample(wholeStubs)
	log, w := d.newTrial(d.draw()).log(), c.outline.likeliest().web()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for i, count := range c.counts {
		expected, _ := w.partners(count.Cap)
		c.counts[i].drawn = count.tally().Of(log)[0] / expected
	}
	if c.explain(); d.mixingDial != nil {
		c.triedTilts = d.mixingDial.tilts
	}
	return m.withShape(c, c.outline.likeliest()), ctx.Err()
}

// censusRounds is enough where only the mixing has a dial to turn.
const censusRounds = 4

// fitCensus is [drawer.fit] for a model that stands in for a census. prepare runs once the mixing has come near.
func (d *drawer) fitCensus(ctx context.Context, rounds int, prepare func()) error {
	const part = 0.9 // of a whole step, in each round
	for round := range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		if round == 1 {
			prepare()
		}
		d.sample(quickStubs)
		if drawn := d.turnAll(part); round%2 == 1 {
			d.correctPopulation(drawn)
		}
	}
	return nil
}

// twinOfCensus fits a network to another shape, curves and habits, all about as likely as the true ones.
func (d *drawer) twinOfCensus(ctx context.Context, random *rand.Rand) (*drawer, error) {
	const largest, tries = 3, 8 // it tries for a shape with under largest times the stubs, since more would take too long to draw
	c := *d.census
	for way := range c.fine {
		fine := &c.fine[way]
		fine.Values, fine.total = slices.Clone(fine.Values), fine.total+fine.Deviation*random.NormFloat64()
		for i := range fine.Values {
			fine.Values[i] += fine.Deviation * random.NormFloat64()
		}
	}
	s := c.outline.likeliest()
	for range tries {
		if other := c.outline.draw(random); sum(other.web().stubs) < largest*float64(d.stubs) {
			s = other
			break
		}
	}
	twin := d.withShape(&c, s).newDrawer(random, weighRounds)
	twin.pace, twin.loyalty = d.pace, d.loyalty
	if twin.classes == d.classes && d.mixingDial != nil {
		copy(twin.mixingDial.tilts, d.mixingDial.tilts)
	}
	twin.setHabits(d.habitBelief.draw(random))
	err := twin.fitCensus(ctx, censusRounds/2, func() {})
	twin.sample(wholeStubs)
	return twin, err
}

// censusMisfit returns the largest share by which a draw misses a count of the nodes or a curve, beyond its noise.
func (d *drawer) censusMisfit(drawn *trial) (worst float64) {
	const deviations = 3 // of the noise, within which a miss does not count
	miss := func(values, got []float64, deviation float64) {
		excess := 0.0
		for i, value := range values {
			excess += max(math.Abs(value-d.stride*got[i])-deviations*deviation, 0)
		}
		worst = max(worst, min(excess/max(d.stride*sum(got), 1), 1))
	}
	for _, count := range d.census.counts {
		miss([]float64{count.value}, count.tally().Of(drawn.log()), count.deviation)
	}
	for _, fine := range d.census.fine {
		miss(fine.Values, fine.Of(drawn.log()), fine.Deviation)
	}
	return worst
}
