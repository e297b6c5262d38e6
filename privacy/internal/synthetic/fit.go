package synthetic

import (
	"context"
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

const (
	// fitRounds is enough for the dials to settle. The last few take shorter steps, so
	// that they do not follow the luck of one draw.
	fitRounds, calmRounds = 8, 3
	// Of a network with more than quickStubs, all but the last wholeRounds draw only a sample of
	// the nodes. Beyond wholeStubs, all do.
	quickStubs, wholeStubs, wholeRounds = 1 << 17, 1 << 20, 2
	calmPart                            = 0.6 // of a whole step, in a calm round
	// The population is corrected once, and locality is set once, when the dials have come near.
	populationRound, localityRound = fitRounds / 4, fitRounds / 2
)

// fit draws a network, measures it as the real one was, and turns the dials, again and again.
func (d *drawer) fit(ctx context.Context) error {
	if d.census != nil {
		d.watch.Report("fitting", 0, 0)
		return d.fitCensus(ctx, censusRounds, func() {
			d.habitBelief = d.fitHabits(make([]float64, habitUnknowns))
			d.fitLoyalty()
			d.closure = usualClosure
		})
	}
	for round := 0; round < fitRounds && len(d.dials()) > 0; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		d.watch.Report("fitting", int64(round), fitRounds)
		stubs, part := quickStubs, 1.0
		if round >= fitRounds-wholeRounds {
			stubs = wholeStubs
		}
		if round >= fitRounds-calmRounds {
			part = calmPart
		}
		d.sample(stubs)
		if round == localityRound {
			d.fitLocality()
			d.fitLoyalty()
		}
		if drawn := d.turnAll(part); round == populationRound {
			d.correctPopulation(drawn)
		}
	}
	return nil
}

// measure returns a statistic of a draw, scaled up if that was of a sample.
func (d *drawer) measure(s statistic.Statistic, drawn *statistic.Summary) []float64 {
	return scaled(s.Of(drawn), d.stride)
}

// turnAll is one round of the fit. It returns the draw.
func (d *drawer) turnAll(part float64) *trial {
	d.noting = true
	drawn := d.newTrial(d.draw())
	d.noting = false
	for _, dial := range d.dials() {
		got := d.measure(dial.Statistic, drawn.Summary)
		if dial == d.strengthDial {
			dial.Values = d.likelyStrengths(got)
		}
		dial.stride = d.stride
		dial.turn(got, part)
	}
	d.turnPace(drawn.Summary)
	d.turnLikeness(drawn.Summary, part)
	return drawn
}

// misfit returns the largest share by which a draw misses a reading, beyond its noise.
func (d *drawer) misfit(drawn *trial) (worst float64) {
	const deviations = 2 // of the noise and of a draw's luck, within which a miss does not count
	if d.census != nil {
		return d.censusMisfit(drawn)
	}
	readings := []statistic.Reading{d.mixing, d.bursts, d.repeats}
	for _, t := range d.tables {
		readings = append(readings, t.Reading)
	}
	for _, r := range readings {
		if r.Values == nil {
			continue
		}
		excess, got := 0.0, d.measure(r.Statistic, drawn.Summary)
		for i, value := range r.Values {
			excess += max(math.Abs(value-got[i])-deviations*math.Sqrt(r.Variance()+d.stride*got[i]), 0)
		}
		worst = max(worst, min(excess/max(sum(got), 1), 1))
	}
	return worst
}
