package noise

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The rate is high, so that ties are common and a fault in counting them would show.
func TestRangeDistribution(t *testing.T) {
	const far = 60 // beyond it the chances are below rounding
	sampler, hits := New(rand.NewPCG(1, 2)), map[[2]int64]int{}
	for range draws {
		hits[[2]int64(Range(sampler, One*3/4, 2))]++
	}
	weight := func(a, b int64) float64 { return math.Exp(-0.75 * float64(max(0, a, b)-min(0, a, b))) }
	total := 0.0
	for cell := range int64(4 * far * far) {
		total += weight(cell/(2*far)-far, cell%(2*far)-far)
	}
	for cell := range int64(25) {
		a, b := cell/5-2, cell%5-2
		checkShare(t, fmt.Sprint(a, b), hits[[2]int64{a, b}], weight(a, b)/total)
	}
}

// A wide sampler always draws its limit.
type wide struct{ *Exact }

func (wide) Laplace(Rate) int64 { return Limit }

func TestRangeStopsAtTheLimit(t *testing.T) {
	z := Range(wide{New(rand.NewPCG(1, 2))}, 1, 40)
	if slices.ContainsFunc(z, func(value int64) bool { return value != Limit && value != -Limit }) {
		t.Errorf("got %v", z)
	}
}
