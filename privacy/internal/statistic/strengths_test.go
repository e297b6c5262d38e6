package statistic

import (
	"slices"
	"testing"
)

func TestStrengths(t *testing.T) {
	strengths := Strengths(MaxClasses, Ramp{2, 6})
	// Half long and sparse; wholly long and steady; brief.
	checkValues(t, strengths, slices.Concat(meet(0, 1, 0, 16), meet(2, 3, every(9, 32)...), meet(4, 5, 1)), 1.5, 0.5, 1, 0)
	var core events // nodes 0 and 1 each have eight partners of a higher degree
	for hub := range uint32(8) {
		core = slices.Concat(core, meet(0, 10+hub, 0), meet(1, 10+hub, 0), star(10+hub, 100, 16, 0))
	}
	checkBound(t, strengths, neighbours{core, meet(0, 1, 0, 100), meet(0, 1, 0)})
}
