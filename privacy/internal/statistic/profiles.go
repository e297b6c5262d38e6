package statistic

// Profiles counts nodes over a grid, at the point that traits gives for each. One more cell
// holds the nodes that have only self-loops. traits is shown private values, and so is part of
// the proof: it must keep no state, never panic, and depend on nothing but its argument,
// public parameters and earlier readings.
//
// Sensitivity: 4 if a pair appears, and 4 if it is replaced. A node shares a weight of 1
// among cells, or has none if it has no event. The events of {u, v} are in the profile
// of no node but u and v, since a profile holds nothing of a partner's other pairs. Each
// of the two takes away at most 1 and adds at most 1. The self-loops of u are the
// pair {u, u}, which changes only the last cell, by at most 1, and no other statistic.
func Profiles(grid Grid, traits func(Profile) [4]float64) Statistic {
	return Statistic{name: "profiles", unit: GridUnit, appear: 4 * GridUnit, replace: 4 * GridUnit, count: func(s *Summary) []int64 {
		counts := make([]int64, grid.Cells(), grid.Cells()+1)
		var portions []Portion
		for _, n := range s.nodes {
			if n.Degree == 0 {
				continue
			}
			point := traits(n)
			portions = grid.Spread(portions[:0], point[:]...)
			for _, p := range portions {
				counts[p.Cell] += int64(p.Weight)
			}
		}
		return append(counts, int64(s.alone)*GridUnit)
	}}
}
