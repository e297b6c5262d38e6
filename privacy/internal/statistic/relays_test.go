package statistic

import (
	"slices"
	"testing"
)

func TestRelays(t *testing.T) {
	// Node 0 sends too early, then in the same instant, and only then twice in time. Node 9 relays once.
	network := slices.Concat(meet(0, 1, 1), meet(2, 0, 2), meet(3, 0, 2), meet(4, 0, 2), meet(0, 5, 2), meet(0, 6, 3), meet(0, 9, 4), meet(9, 8, 5))
	checkValues(t, Relays(4), network, 2, 1, 0, 0)
	checkBound(t, Relays(12), neighbours{slices.Concat(meet(2, 0, 0), meet(1, 3, 9)), meet(0, 1, 5), meet(1, 0, 5)})
}
