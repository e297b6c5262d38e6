package statistic

import (
	"slices"
	"testing"
)

func TestRepeats(t *testing.T) {
	repeats := Repeats(Grid{{0, 4}, {1, 3}, {0, 1}})
	// One pair lasts 4 steps, has events in two and goes both ways. One is over within a step.
	checkValues(t, repeats, slices.Concat(meet(0, 1, 1, 1), meet(1, 0, 5), meet(2, 3, 7, 7)), 0, 0.5, 0, 0, 0, 0.5, 0, 0, 1, 0)
	checkBound(t, repeats, neighbours{one: meet(0, 1, 0), other: meet(0, 1, 0, 9)})
}
