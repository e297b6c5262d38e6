package statistic

import (
	"slices"
	"testing"
)

func TestCycles(t *testing.T) {
	square := slices.Concat(meet(0, 2, 0), meet(2, 3, 0), meet(3, 1, 0))
	got, cycles := Cycles().Of(summarize(t, square, meet(0, 1, 0, 1), meet(0, 3, 0), meet(7, 8, 0), meet(9, 9, 0))), 0.0
	for _, count := range got[:cycleBins] {
		cycles += count
	}
	if cycles != 2 || got[cycleBins] != 2 {
		t.Errorf("got %v, want two cycles and two components", got)
	}
	checkBound(t, Cycles(), neighbours{square, meet(0, 1, 0), meet(1, 0, 7)})
}
