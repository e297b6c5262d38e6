package statistic

import (
	"slices"
	"testing"
)

func TestBursts(t *testing.T) {
	// A tie, and a gap of one step, which crosses the border of a block of four under one of the shifts.
	checkValues(t, Bursts(1, Levels{0, 4}), slices.Concat(star(0, 1, 2, 9), meet(0, 3, 10)), 1, 0, 0.75, 0.25)
	hubs := neighbours{slices.Concat(star(0, 100, 64, 0), star(1, 200, 64, 0)), meet(0, 1, end), meet(0, 1, 0)}
	checkBound(t, Bursts(MaxClasses, Levels{0, 12}), hubs)
	checkBound(t, Bursts(4, Levels{2, 4}), hubs)
}
