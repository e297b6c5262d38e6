package statistic

// Times is the histogram of the pairs' marks, in the bins between edges.
//
// Sensitivity: 1 if a pair appears, 2 if it is replaced. A pair adds 1 to one bin,
// which depends on that pair alone.
func Times(edges []float64) Statistic {
	return Statistic{name: "times", unit: 1, appear: 1, replace: 2, count: func(s *Summary) []int64 {
		return s.sum(len(edges)-1, len(s.pairs), func(counts []int64, from, to int) {
			for i := from; i < to; i++ {
				counts[binOf(edges, s.pairs[i].mark)]++
			}
		})
	}}
}
