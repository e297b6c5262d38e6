package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// likelyStrengths returns what the pairs of each class should be like. A draw left to
// itself gives long habits to hubs, who have room for them, far more than real
// networks do. So all classes are taken to be nearly alike, as far as the reading allows.
func (d *drawer) likelyStrengths(got []float64) []float64 {
	const kinds = statistic.Kinds
	var common [kinds]float64
	for cell, count := range got {
		common[cell%kinds] += count
	}
	const variance, slope = 0.4, 0.15 // of the prior, in which each higher class has somewhat stronger pairs
	const alike, rounds = 0.7, 4      // the correlation of the two long kinds, and the turns of the dial
	belief, likely := newDial(d.strengths, len(got), kinds, func(i, j int) float64 {
		near := variance * math.Exp(-math.Abs(float64(i/kinds-j/kinds))/tiltReach)
		switch {
		case i%kinds == statistic.Brief || j%kinds == statistic.Brief:
			return 0
		case i%kinds != j%kinds:
			return alike * near
		}
		return near
	}), make([]float64, len(got))
	for range rounds {
		for from := 0; from < len(got); from += kinds {
			row := likely[from:][:kinds]
			for kind := range row {
				row[kind] = common[kind] * math.Exp(belief.tilts[from+kind]+slope*float64(kind*(from/kinds-1)))
			}
			scale := sum(got[from:][:kinds]) / max(sum(row), tiny)
			for kind := range row {
				row[kind] *= scale
			}
		}
		if belief.Values == nil {
			break
		}
		belief.turn(likely, 1)
	}
	return likely
}
