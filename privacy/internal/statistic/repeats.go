package statistic

import "math"

// Repeats counts the pairs that have events in several steps. The axes of its grid
// are the base-2 logarithms of the time from a pair's first event to its last and of
// the number of those steps, and 1 if its events go both ways. Two more cells hold the
// other pairs, one-way and both ways, which the last axis tells apart only if it has
// two knots.
//
// Sensitivity: 1 if a pair appears, 2 if it is replaced. A pair shares a weight of 1
// among cells, in a way that depends on that pair alone.
func Repeats(grid Grid) Statistic {
	return Statistic{name: "repeats", unit: GridUnit, appear: GridUnit, replace: 2 * GridUnit, count: func(s *Summary) []int64 {
		cells, ways := grid.Cells(), len(grid[2])
		return s.sum(cells+ways, len(s.pairs), func(counts []int64, from, to int) {
			var portions []Portion
			for i := from; i < to; i++ {
				p, way := &s.pairs[i], 0
				if p.mutual {
					way = ways - 1
				}
				if p.steps == 1 {
					counts[cells+way] += GridUnit
					continue
				}
				portions = grid.Spread(portions[:0], p.octaves(), math.Log2(float64(p.steps)), float64(way))
				for _, portion := range portions {
					counts[portion.Cell] += int64(portion.Weight)
				}
			}
		})
	}}
}
