package statistic

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tempohash/tempohash/privacy/internal/noise"
)

func TestMeterNeverOverspends(t *testing.T) {
	for _, s := range []Statistic{Degrees(), Mixing(1, true), Times([]float64{0, 1}), Haste(8, 6), Bursts(1, Levels{0, 1})} {
		var spent noise.Rate
		m := Meter{summary: summarize(t), budget: noise.One}
		for range 5 {
			var rate noise.Rate
			m.perturb = func(_ int64, r noise.Rate) int64 { rate = r; return 0 }
			m.Read(s, 0.3)
			spent += rate * noise.Rate(max(s.appear, s.replace))
		}
		if spent > noise.One || spent < noise.One*99/100 {
			t.Errorf("bounds %d and %d: spent %d of %d", s.appear, s.replace, spent, noise.One)
		}
	}
}

func TestNoiseIsAddedAtTheMeteredRate(t *testing.T) {
	const runs, share = 2000, 0.25
	s, sampler, size := summarize(t, star(0, 1, 9, 0)), noise.New(rand.NewPCG(7, 8)), 0.0
	mixing := Mixing(1, false)
	for range runs {
		r := meterOf(s, 2, sampler).Read(mixing, share)
		if size += math.Abs(r.Values[0]-9) / runs; math.Abs(r.Scale-3/(2*share)) > 1e-3 {
			t.Fatalf("the scale is %v", r.Scale)
		}
	}
	// The mean of so many magnitudes is within six standard errors of the scale.
	if want := 3 / (2 * share); math.Abs(size/want-1) > 6/math.Sqrt(runs) {
		t.Errorf("the noise has a mean size of %v, want %v", size, want)
	}
}

func TestASpentMeterTellsNothing(t *testing.T) {
	m := meterOf(summarize(t, star(0, 1, 9, 0)), 1, noise.New(rand.NewPCG(7, 8)))
	m.Read(Degrees(), 1)
	if r := m.Read(Degrees(), 1); r.Values[0] != 0 || r.Scale < 1e30 {
		t.Errorf("it read %v on a scale of %v", r.Values[0], r.Scale)
	}
}
