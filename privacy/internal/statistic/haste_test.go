package statistic

import (
	"slices"
	"testing"
)

func TestHaste(t *testing.T) {
	// Only in the pair {0, 1} do both nodes have another mark: at once, and 5 steps on.
	checkValues(t, Haste(4, 2), slices.Concat(star(0, 1, 2, 0), meet(1, 3, 5)), 0.5)
	// Each end has marks 2⁷ steps apart, with partners who are in a hurry.
	var rest events
	for end := range uint32(2) {
		rest = slices.Concat(rest, meet(end, 10+end, 0), meet(10+end, 20+end, 0), meet(end, 30+end, 128), meet(30+end, 40+end, 128))
	}
	for _, width := range []int{1, 2, 6} {
		checkBound(t, Haste(8, width), neighbours{rest, meet(0, 1, 1), meet(0, 1, end)})
	}
}
