package statistic

import (
	"context"
	"math"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A PersonMeter is the only way from the real network to a number when a whole person is protected.
type PersonMeter struct {
	log           *Log
	perturb       func(counts []int64, rate noise.Rate) []int64
	budget, spent noise.Rate
	watch         watcher
	pace          pace
}

// NewPersonMeter returns a meter that spends at most epsilon on a network's events in a window.
// The log of those never leaves it. If ctx ends, all readings must be dropped, as for [NewMeter].
func NewPersonMeter(ctx context.Context, raw *formats.Network, w window.Window, epsilon float64, sampler noise.Sampler, resources formats.Resources) (*PersonMeter, error) {
	private, err := logWindow(ctx, raw, w, resources)
	if err != nil {
		return nil, err
	}
	m := personMeterOf(private, epsilon, sampler)
	m.watch, m.pace = watcherOf(ctx), paceOf(ctx, resources)
	return m, nil
}

func personMeterOf(private *Log, epsilon float64, sampler noise.Sampler) *PersonMeter {
	return &PersonMeter{log: private, budget: noise.RateOf(epsilon), perturb: func(counts []int64, rate noise.Rate) []int64 {
		noisy := noise.Range(sampler, rate, len(counts))
		for i, count := range counts {
			// The clamp hides the sampler's cut-off, as in meterOf. A scaled
			// count is far below it, since each of at most 2³² nodes adds less than personUnit.
			noisy[i] = min(max(count+noisy[i], -noise.Limit/2), noise.Limit/2)
		}
		return noisy
	}}
}

// A Count is a tally with noise. Each value has noise of its own, and noise that all values of
// one survey share. Both have the standard deviation Deviation, and are independent given their size.
type Count struct {
	Tally
	Values    []float64
	Deviation float64
}

// Left returns the share of the budget that is not spent.
func (m *PersonMeter) Left() float64 { return float64(m.budget-m.spent) / float64(m.budget) }

// Epsilon returns the whole budget.
func (m *PersonMeter) Epsilon() float64 { return 1 / m.budget.Scale() }

// Deviation returns the [Count.Deviation] for a bound of 1, in a survey of so many values that spends epsilon.
//
// But for rounding, [noise.Range] gives each value g·(u − u₀)/epsilon. Its own u and the shared u₀ are uniform from 0
// to 1, with the variance 1/12. g has a gamma distribution of shape values+2, so its mean square is the product below.
func Deviation(values int, epsilon float64) float64 {
	return math.Sqrt(float64((values+2)*(values+3))/12) / epsilon
}

// personUnit is what one person adds at most to any count, once that is scaled. It is so large that
// the highest rate leaves [noise.Range] quick.
const personUnit = 1 << 20

// Survey spends a share of the budget, or as much as is left, on several tallies at once. If that is
// nothing, the values are zeros with a huge deviation.
func (m *PersonMeter) Survey(share float64, tallies ...Tally) []Count {
	if m.watch != nil {
		m.watch(m.question(share, tallies))
	}
	exacts := m.countAll(tallies)
	rate := min(noise.Rate(share*float64(m.budget)), m.budget-m.spent) / personUnit
	m.spent += rate * personUnit
	var scaled []int64
	counts := make([]Count, len(tallies))
	for i, t := range tallies {
		exact := exacts[i]
		counts[i] = Count{t, make([]float64, len(exact)), unreadScale}
		for _, count := range exact {
			scaled = append(scaled, count*(personUnit/t.bound))
		}
	}
	if rate == 0 {
		return counts
	}
	noisy, deviation := m.perturb(scaled, rate), Deviation(len(scaled), 1/rate.Scale())
	for i, c := range counts {
		factor := personUnit / c.bound
		counts[i].Values, counts[i].Deviation = inUnits(noisy[:len(c.Values)], factor), deviation/float64(factor)
		noisy = noisy[len(c.Values):]
	}
	return counts
}

// countAll returns the tallies without noise.
func (m *PersonMeter) countAll(tallies []Tally) [][]int64 {
	exacts := make([][]int64, len(tallies))
	bulk.Each(len(tallies), m.log.workers, func(i int) {
		log := m.log
		if m.pace.stopsAt(1 - m.Left()) {
			log = new(Log)
		}
		exacts[i] = tallies[i].count(log)
	})
	return exacts
}
