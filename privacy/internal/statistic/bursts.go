package statistic

import "math/bits"

// Levels are scales of time. Level 0 is one instant, and level 1 is a block of
// 4^Finest steps. Each further level has blocks four times as long, and the last of
// the Count levels is all time.
type Levels struct{ Finest, Count int }

// Length returns the steps in a block of a level.
func (l Levels) Length(level int) float64 {
	if level == 0 {
		return 0
	}
	return float64(uint64(1) << (2 * (l.Finest + level - 1)))
}

// Joining returns the lowest level at which two times lie in one block, if the
// blocks begin shift steps early.
func (l Levels) Joining(a, b float64, shift uint64) int {
	if a == b {
		return 0
	}
	differ := bits.Len64((uint64(a) + shift) ^ (uint64(b) + shift))
	return min(max((differ+1)/2-l.Finest, 0)+1, l.Count-1)
}

// shifts move the blocks of every level by one to four fifths, so that no time is
// on a border in all four.
var shifts = [4]uint64{0x3333333333, 0x6666666666, 0x9999999999, 0xcccccccccc}

// Bursts says how close in time a node meets one partner after another. It counts
// each two successive marks of a node by the node's degree class, and by the level
// that joins them. The cell is class·levels.Count + level.
//
// Sensitivity: 4 if a pair appears, and 4 if it is replaced. Fix a node and a shift.
// Blocks are nested intervals, so if a mark b is put between a and c, the level that
// joins a and c is the higher of those that join a to b and b to c. So the node's
// histogram of levels gains exactly one entry, the lower of the two, and loses
// none. At either end of the timeline it gains one too, or none if it was empty.
// The mean over the shifts thus moves by at most 1.
//
// If a pair appears at a node that had d pairs, the d−1 old entries also move by at
// most 1/d each (the lemma at classShares). That is at most 2 at each of two ends.
// If it is replaced, the classes stay, and each end loses one entry and gains one.
func Bursts(classes int, levels Levels) Statistic {
	const unit = classUnit * int64(len(shifts))
	return Statistic{name: "bursts", unit: unit, appear: 4 * unit, replace: 4 * unit, count: func(s *Summary) []int64 {
		return s.sum(classes*levels.Count, len(s.nodes), func(counts []int64, from, to int) {
			for u, stubs := range s.stubsOf(from, to) {
				class, share := classShares(s.degrees[u], classes)
				for i := 1; i < len(stubs); i++ {
					for _, shift := range shifts {
						level := levels.Joining(stubs[i-1].mark, stubs[i].mark, shift)
						counts[class[0]*levels.Count+level] += share[0]
						counts[class[1]*levels.Count+level] += share[1]
					}
				}
			}
		})
	}}
}
