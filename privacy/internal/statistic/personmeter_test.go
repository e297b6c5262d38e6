package statistic

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tempohash/tempohash/privacy/internal/noise"
)

func TestASurveyHasTheNoiseThatItStates(t *testing.T) {
	const runs = 3000
	random := rand.New(rand.NewPCG(7, 8))
	l, sampler := logOf(t, testWindow, star(0, 1, 9, 0), random), noise.New(random)
	tallies := []Tally{Partners(Cap{1, 2}, Bond{}), Arrivals(Either, 6, []float64{1, 2, 3})}
	var own, shared float64
	for range runs {
		counts := personMeterOf(l, 2, sampler).Survey(0.25, tallies...)
		first, second := (counts[0].Values[0]-3)/counts[0].Deviation, (counts[1].Values[2]-7)/counts[1].Deviation
		own, shared = own+(first-second)*(first-second)/2/runs, shared+first*second/runs
		if want := 3 * Deviation(4, 0.5); math.Abs(counts[0].Deviation/want-1) > 1e-3 {
			t.Fatalf("the deviation is %v, want %v", counts[0].Deviation, want)
		}
	}
	// Each is about six standard errors.
	if math.Abs(own-1) > 0.25 || math.Abs(shared-1) > 0.35 {
		t.Errorf("in stated deviations, the variances are %v and %v, want 1 and 1", own, shared)
	}
}

func TestPersonMeterNeverOverspends(t *testing.T) {
	m, spent := personMeterOf(logOf(t, testWindow, star(0, 1, 9, 0), rand.New(rand.NewPCG(7, 8))), 1, nil), noise.Rate(0)
	m.perturb = func(counts []int64, rate noise.Rate) []int64 {
		spent += rate * personUnit
		return counts
	}
	var last Count
	for range 5 {
		last = m.Survey(0.3, Everyone(4))[0]
	}
	if spent > noise.One || spent < noise.One*99/100 || last.Values[0] != 0 || last.Deviation < 1e30 {
		t.Errorf("it spent %d of %d, and then read %v ± %v", spent, noise.One, last.Values, last.Deviation)
	}
}
