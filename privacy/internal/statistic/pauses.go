package statistic

import "math/bits"

// Pauses says whether a pair's repeats come in runs. It counts one pause of each
// pair, by the lowest level above 0 whose blocks are longer. Long series count more: a
// pair in 3 or 4 steps has a weight of ¼, one in up to 8 of ½, in up to 16 of ¾, and
// beyond that of 1.
//
// Sensitivity: 1 if a pair appears, 2 if it is replaced. A pair adds at most 1 to one
// cell, in a way that depends on that pair alone.
func Pauses(levels Levels) Statistic {
	return Statistic{name: "pauses", unit: PauseUnit, appear: PauseUnit, replace: 2 * PauseUnit, count: func(s *Summary) []int64 {
		counts := make([]int64, levels.Count-1)
		for i := range s.pairs {
			if p := &s.pairs[i]; p.steps > 2 {
				counts[PauseCell(levels, float64(p.pause))] += PauseWeight(p.steps)
			}
		}
		return counts
	}}
}

// PauseUnit is the most that a pair weighs in [Pauses].
const PauseUnit = 4

// PauseWeight returns the weight of a pair with events in more than two steps.
func PauseWeight(steps uint32) int64 { return int64(min(bits.Len32(steps-1)-1, PauseUnit)) }

// PauseCell returns the cell of a pause.
func PauseCell(levels Levels, pause float64) int { return max(levels.Joining(0, pause, 0), 1) - 1 }
