package statistic

import (
	"testing"
)

// Random networks never reach the higher degrees, so the lemma is checked for each.
func TestSharesMoveSlowly(t *testing.T) {
	for classes := 1; classes <= MaxClasses; classes++ {
		weights := func(degree int32) []int64 {
			all := make([]int64, classes)
			class, share := classShares(degree, classes)
			all[class[0]] += share[0]
			all[class[1]] += share[1]
			return all
		}
		for degree := int32(1); degree < 3*classUnit; degree++ {
			if moved := distance(weights(degree), weights(degree+1)); int64(degree)*moved > classUnit || distance(weights(degree), make([]int64, classes)) != classUnit {
				t.Fatalf("%d classes: degree %d has %v, and the next %v", classes, degree, weights(degree), weights(degree+1))
			}
		}
	}
}
