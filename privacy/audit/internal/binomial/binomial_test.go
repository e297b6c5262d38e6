package binomial

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// By definition, at the bound the chance of a count this extreme is alpha.
func TestBoundsLeaveAlphaInTheTail(t *testing.T) {
	for _, c := range [][2]int64{{1, 10}, {9, 10}, {40, 5000}, {3500, 5000}, {399_990, 400_000}} {
		for _, alpha := range []float64{0.025, 5e-7} {
			hits, trials := float64(c[0]), float64(c[1])
			above := distuv.Binomial{N: trials, P: Lower(c[0], c[1], alpha)}.Survival(hits - 1)
			below := distuv.Binomial{N: trials, P: Upper(c[0], c[1], alpha)}.CDF(hits)
			if math.Abs(above/alpha-1) > 1e-3 || math.Abs(below/alpha-1) > 1e-3 {
				t.Errorf("%v at %g: the tails are %g and %g", c, alpha, above, below)
			}
		}
	}
	if Lower(0, 10, 0.025) != 0 || Upper(10, 10, 0.025) != 1 || math.Abs(Lower(10, 10, 0.025)-math.Pow(0.025, 0.1)) > 1e-12 {
		t.Error("wrong at the ends")
	}
}
