package statistic

import (
	"slices"
	"testing"
)

func TestTimes(t *testing.T) {
	times := Times([]float64{0, 1, 10, 500, end + 1})
	checkValues(t, times, slices.Concat(meet(0, 1, 2, 3, 9), meet(0, 2, end), meet(0, 3, end+1)), 0, 1, 0, 1)
	checkBound(t, times, neighbours{one: meet(0, 1, 0), other: meet(0, 1, 10)})
}
