package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/noise"
)

// unit is the weight of one node or pair in a count, so that it can be shared
// between cells in integers.
const unit = 256

// A sensitivity bounds the L1 change of a statistic, in nodes or pairs, when a
// pair's events appear or vanish, and when they are replaced by others.
type sensitivity struct{ appear, replace noise.Rate }

var (
	ofDegrees   = sensitivity{2, 0}
	ofMixing    = sensitivity{1, 0}
	ofPairTable = sensitivity{1, 2}
	ofNodeTable = sensitivity{4, 4}
)

// A meter is the only way from a true count to a [Model]. It keeps one account
// for each kind of neighbouring network, and neither may pass the budget.
type meter struct {
	perturb                 func(count int64, rate noise.Rate) int64
	budget, appear, replace noise.Rate
}

// A reading is a statistic with noise.
type reading struct {
	values []float64 // in nodes or pairs
	scale  float64   // of the Laplace noise in each value
}

// variance is that of the noise in each value.
func (r reading) variance() float64 { return 2 * r.scale * r.scale }

// left returns the share of the budget that is unspent.
func (m *meter) left() float64 {
	return float64(m.budget-max(m.appear, m.replace)) / float64(m.budget)
}

// epsilon returns the budget as a number.
func (m *meter) epsilon() float64 { return 1 / m.budget.Scale() }

// read adds noise to counts. It spends share of the budget on a pair's
// appearance, or as much as both accounts still allow.
func (m *meter) read(counts []int64, s sensitivity, share float64) reading {
	rate := min(noise.Rate(share*float64(m.budget)), m.budget-m.appear) / (s.appear * unit)
	if s.replace > 0 {
		rate = min(rate, (m.budget-m.replace)/(s.replace*unit))
	}
	r := reading{make([]float64, len(counts)), math.MaxFloat32}
	if rate == 0 {
		return r
	}
	m.appear += rate * s.appear * unit
	m.replace += rate * s.replace * unit
	r.scale = rate.Scale() / unit
	for i, count := range counts {
		r.values[i] = float64(m.perturb(count, rate)) / unit
	}
	return r
}
