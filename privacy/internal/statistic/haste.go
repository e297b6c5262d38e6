package statistic

import (
	"math/bits"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// Haste says whether a node that is in a burst meets others that are too. A stub's haste
// depends on the steps to the nearest other mark of its node: it is 0 if their number
// has top bits or more, or if there is no other, and rises to 1 over the next width bits
// fewer. The statistic is the sum over pairs of the product of the two hastes.
// width must be positive.
//
// Sensitivity: 3 + 2/width, whether a pair appears or is replaced. One that appears adds
// its own product, at most 1, and lowers no haste. At each end it raises only those of
// the two stubs next to its mark, each of which is in one product. One of them may gain
// 1. If there are two, the farther is at least half as far from the mark as it was from the
// other. Rounding keeps the order and commutes with halving, so that holds of the computed
// gaps too. It is at most one bit less, so that stub gains at most 1/width. The sum thus rises
// by between 0 and the bound. A replacement is such a fall and such a rise.
func Haste(top, width int) Statistic {
	unit := int64(width * width)
	bound := 3*unit + 2*int64(width)
	return Statistic{name: "haste", unit: unit, appear: bound, replace: bound, count: func(s *Summary) []int64 {
		// Of stubs with equal marks, all have the same haste, so their order is of no account.
		hastes := scratch.Large[[2]int32](len(s.pairs)) // at the end that began each pair, and at the other
		bulk.Split(len(s.nodes), s.workers, func(from, to int) {
			for u, stubs := range s.stubsOf(from, to) {
				for i, at := range stubs {
					length, end := top, 0
					if i > 0 {
						length = min(length, bits.Len64(uint64(at.mark-stubs[i-1].mark)))
					}
					if i+1 < len(stubs) {
						length = min(length, bits.Len64(uint64(stubs[i+1].mark-at.mark)))
					}
					if at.from != uint32(u) {
						end = 1
					}
					hastes[at.pair][end] = int32(min(top-length, width))
				}
			}
		})
		var sum int64
		for _, ends := range hastes {
			sum += int64(ends[0]) * int64(ends[1])
		}
		return []int64{sum}
	}}
}
