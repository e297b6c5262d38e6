package synthetic

import "math"

// This file has the priors of the dials, which say how far the tilts of two cells go together.

// tiltReach is the distance, in knots or classes, over which the correlation of two tilts falls by a factor of e.
const tiltReach = 2

// onGrid is the covariance of cells on a grid of this shape: each axis has an effect
// of its own, and together they have a smaller one. Cells after the grid stand alone.
func onGrid(shape ...int) func(i, j int) float64 {
	cells := 1
	for _, knots := range shape {
		cells *= knots
	}
	const each, joint, own = 2, 1.5, 0.5 // variances of tilts
	const alone = 10                     // times own, for a cell after the grid
	return func(i, j int) (covariance float64) {
		if i == j {
			covariance = own
		}
		if i >= cells || j >= cells {
			return alone * covariance
		}
		together := float64(joint)
		for axis := len(shape) - 1; axis >= 0; axis-- {
			near := math.Exp(-math.Abs(float64(i%shape[axis]-j%shape[axis])) / tiltReach)
			covariance, together = covariance+each*near, together*near
			i, j = i/shape[axis], j/shape[axis]
		}
		return covariance + together
	}
}

// cyclic is the covariance of two independent cycles of cells: the parts of the day, then the days of the week.
func cyclic(first, second int) func(i, j int) float64 {
	const firstVariance, secondVariance = 1.5, 0.5 // of tilts
	const fades = 6                                // the correlation falls by a factor of e in one such part of a cycle
	return func(i, j int) float64 {
		if i < first != (j < first) {
			return 0
		}
		length, variance := first, firstVariance
		if i >= first {
			length, variance = second, secondVariance
		}
		apart := max(i-j, j-i)
		return variance * math.Exp(-float64(min(apart, length-apart))*fades/float64(length))
	}
}
