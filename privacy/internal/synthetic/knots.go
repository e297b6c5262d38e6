package synthetic

import "math"

// A detail says how many knots an axis gets: factor times the cube root of the signal, from least to most.
// More knots show more, but leave each cell less of the signal against the same noise.
type detail struct {
	factor      float64
	least, most int
}

func (d detail) knots(signal float64) int {
	return int(min(max(d.factor*math.Cbrt(signal), float64(d.least)), float64(d.most)))
}

// lengthOctaves is how far below the data's span lengths of time are told apart.
const lengthOctaves = 18

// lengthKnots returns logarithms of lengths of time, up to the data's span and closer
// at the top. They begin at least, but no more than lengthOctaves below the span.
func (m *Model) lengthKnots(count int, least float64) []float64 {
	const bendOctaves = 20 // the wider the range, the closer at the top: one of so many octaves would be spaced as squares
	span := max(math.Log2(m.clock.span), 1)
	octaves := min(span-least, lengthOctaves)
	knots := evenKnots(min(count, 2+int(octaves)))
	for i, x := range knots {
		knots[i] = span - octaves*math.Pow(1-x, 1+octaves/bendOctaves)
	}
	return knots
}

// evenKnots returns count knots from 0 to 1.
func evenKnots(count int) []float64 {
	knots := make([]float64, count)
	for i := range knots {
		knots[i] = float64(i) / float64(max(count-1, 1))
	}
	return knots
}

// degreeKnots returns at most count knots, from low degrees to those of hubs.
func degreeKnots(degrees []int, count int) []float64 {
	const (
		lowTenths = 9   // of the nodes lie at or above the first knot
		topRarity = 4   // one node in this times count² lies at or above the last
		bend      = 1.3 // above 1, knots lie closer among low degrees
	)
	low := math.Log2(float64(degrees[len(degrees)*lowTenths/10]))
	high := math.Log2(float64(degrees[len(degrees)/(topRarity*count*count)]))
	knots := evenKnots(min(count, 1+int(high-low)))
	for i, x := range knots {
		knots[i] = low + (high-low)*math.Pow(x, bend)
	}
	return knots
}
