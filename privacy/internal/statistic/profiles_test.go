package statistic

import (
	"math"
	"slices"
	"testing"
)

func TestProfiles(t *testing.T) {
	profiles := Profiles(Grid{{0, 10, 500}, {1, 2}}, func(n Profile) [4]float64 { return [4]float64{n.Last, float64(n.Degree)} })
	checkValues(t, profiles, slices.Concat(meet(0, 1, 5), meet(2, 2, 0), meet(0, 0, 99)), 1, 0, 1, 0, 0, 0, 1)
	checkBound(t, profiles, neighbours{slices.Concat(meet(0, 2, 0), meet(1, 3, 0)), meet(0, 1, 500), meet(0, 1, 0)})

	unsound := Profiles(Grid{{0, math.NaN()}, {9, 9, math.Inf(-1), 1}, {0, 500}}, func(n Profile) [4]float64 { return [4]float64{n.Last, n.First, n.Last} })
	checkBound(t, unsound, neighbours{slices.Concat(meet(0, 2, 0), meet(1, 3, 0)), meet(0, 1, 500), meet(0, 1, 0)})

	everyTrait := Profiles(Grid{{0, 2, 900}, {0, 3, end}, {0, 1, 4}, {0, 1}}, func(n Profile) [4]float64 {
		return [4]float64{n.First, n.Last, float64(n.Outs), map[bool]float64{true: 1}[n.TwoWay]}
	})
	checkBound(t, everyTrait, neighbours{slices.Concat(meet(0, 2, 0), meet(1, 3, 0)), meet(0, 1, end), meet(0, 1, 0)})
}
