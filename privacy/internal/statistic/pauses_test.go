package statistic

import (
	"slices"
	"testing"
)

func TestPauses(t *testing.T) {
	pauses := Pauses(Levels{0, 6})
	checkValues(t, pauses, slices.Concat(meet(0, 1, every(2, 3)...), meet(0, 2, every(20, 17)...), meet(0, 3, 1, 2)), 0, 0.25, 0, 1, 0)
	checkBound(t, pauses, neighbours{one: meet(0, 1, every(1, 17)...), other: meet(0, 1, every(100, 17)...)})
}
