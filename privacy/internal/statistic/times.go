package statistic

// Times is the histogram of the pairs' marks, in the bins between edges.
//
// Sensitivity: 1 if a pair appears, 2 if it is replaced. A pair adds 1 to one bin,
// which depends on that pair alone.
func Times(edges []float64) Statistic {
	return Statistic{name: "times", unit: 1, appear: 1, replace: 2, count: func(s *Summary) []int64 {
		counts := make([]int64, len(edges)-1)
		for i := range s.pairs {
			counts[binOf(edges, s.pairs[i].mark)]++
		}
		return counts
	}}
}
