package statistic

import (
	"slices"
	"testing"
)

func TestMixing(t *testing.T) {
	checkValues(t, Mixing(2, true), slices.Concat(star(0, 2, 8, 5), meet(20, 21, 1)), 1, 0, 8, 0)
	checkValues(t, Mixing(2, false), star(0, 2, 8, 5), 0, 8, 0, 0)
	hubs := neighbours{slices.Concat(star(0, 10, 8, 0), star(1, 20, 8, 0)), meet(0, 1, 0), meet(1, 0, 0)}
	leaf := neighbours{star(0, 10, 8, 0), meet(0, 1, 0), meet(1, 0, 0)}
	checkBound(t, Mixing(MaxClasses, false), hubs)
	checkBound(t, Mixing(MaxClasses, true), hubs, leaf)
}
