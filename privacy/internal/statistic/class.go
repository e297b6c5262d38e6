package statistic

// Degree classes overlap: a node is shared between the two nearest, so that one
// more partner cannot move all its pairs to another cell. The classes are centred
// on the degrees 1, 5, 32, 260 and 2,049 or more.
const (
	// MaxClasses is the number of classes that degrees can reach.
	MaxClasses = 5
	// classUnit is the weight that a node shares between classes. Ranks stop rising just past a degree of half of it.
	classUnit = 1 << 12
)

// ranks[d] is how far along the classes degree d is, in classUnits. From d to d+1
// it rises by at most classUnit/2d, and beyond the table not at all.
var ranks = func() []int64 {
	ranks := make([]int64, classUnit/2+2)
	for d := 1; d < len(ranks)-1; d++ {
		ranks[d+1] = ranks[d] + int64(classUnit/(2*d))
	}
	return ranks
}()

// Rank returns where a degree lies among so many classes, from 0 to classes−1.
func Rank(degree, classes int) float64 { return float64(rank(degree, classes)) / classUnit }

func rank(degree, classes int) int64 {
	return min(ranks[min(degree, len(ranks)-1)], int64(classes-1)*classUnit)
}

// classShares returns two classes, and the shares of a node in them, which are not
// negative and sum to classUnit.
//
// Lemma: from degree d ≥ 1 to d+1 the shares move by at most 1/d of a unit in all.
// For the rank rises by at most 1/2d, and each bit of that rise takes as much
// from one class as it gives to the next.
func classShares(degree int32, classes int) (class [2]int, share [2]int64) {
	r := rank(int(degree), classes)
	low, part := int(r/classUnit), r%classUnit
	return [2]int{low, min(low+1, classes-1)}, [2]int64{classUnit - part, part}
}
