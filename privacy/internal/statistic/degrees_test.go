package statistic

import (
	"slices"
	"testing"
)

func TestDegrees(t *testing.T) {
	checkValues(t, Degrees(), slices.Concat(star(0, 1, 3, 5), meet(1, 0, 6), meet(7, 7, 1)), 4, 1, 1, 0)
	checkBound(t, Degrees(), neighbours{one: meet(0, 1, 0), other: meet(1, 0, 5)})
}
