package statistic

import (
	"slices"
	"testing"
)

func TestAccess(t *testing.T) {
	// Eight leaves have a hub. The hub has only leaves, and so have the two that meet each other.
	checkValues(t, Access(2), slices.Concat(star(0, 1, 8, 0), meet(20, 21, 0)), 8)
	// Both ends have only leaves, and are about to reach the top class.
	for classes, degree := range map[int]uint32{2: 3, 3: 30, 4: 227, 5: 2048} {
		checkBound(t, Access(classes), neighbours{slices.Concat(star(0, 100, degree, 0), star(1, 3000, degree, 0)), meet(0, 1, 0), meet(1, 0, 9)})
	}
}
