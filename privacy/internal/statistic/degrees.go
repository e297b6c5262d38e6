package statistic

// Degrees counts, over all nodes, how many partners fall in each band of
// [BandEdges]: a node's first, its second, and so on. The first band counts the nodes.
//
// Sensitivity: 2 if a pair appears, 0 if it is replaced. A pair that appears raises
// two degrees by one, and each adds one to one band. Replacing its events changes
// no degree.
func Degrees() Statistic {
	return Statistic{name: "degrees", unit: 1, appear: 2, count: func(s *Summary) []int64 {
		counts := make([]int64, len(BandEdges)-1)
		for _, n := range s.nodes {
			addBands(counts, int(n.Degree))
		}
		return counts
	}}
}
