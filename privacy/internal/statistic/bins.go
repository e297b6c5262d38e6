package statistic

// binOf returns the bin that holds x, or the nearest one.
func binOf(edges []float64, x float64) (bin int) {
	for bins := len(edges) - 1; bins > 1; {
		half, step := bins/2, 0
		if edges[bin+half] <= x { // compiled without a branch
			step = half
		}
		bin, bins = bin+step, bins-half
	}
	return bin
}

// Locate returns the bin that holds x, and how far into it x is, from 0 to 1.
func Locate(edges []float64, x float64) (bin int, part float64) {
	bin = binOf(edges, x)
	if x >= edges[bin+1] {
		return bin, 1
	}
	return bin, fraction((x - edges[bin]) / (edges[bin+1] - edges[bin]))
}

// fraction clamps to the range from 0 to 1, NaN too, so that no bound rests on sound bins.
func fraction(x float64) float64 {
	if x > 0 {
		return min(x, 1)
	}
	return 0
}

// A Grid has a list of knots, which are places on an axis, for each of its axes. It has a cell for
// each choice of one knot from each. The first axis varies slowest. A point is shared between the
// knots around it, the nearer getting more. That has the sensitivity of a plain bin and
// keeps more: two knots give a mean.
type Grid [][]float64

// GridUnit is the weight that a [Grid] shares out. Shares are whole numbers, so it sets how finely a point is placed between knots.
const GridUnit = 256

// A Portion is the part of a point's weight that falls in one cell.
type Portion struct{ Cell, Weight int32 }

// Cells returns the number of cells.
func (g Grid) Cells() int {
	cells := 1
	for _, knots := range g {
		cells *= len(knots)
	}
	return cells
}

// Spread appends the portions of a point. None is negative, and they sum to [GridUnit].
func (g Grid) Spread(portions []Portion, point ...float64) []Portion {
	start := len(portions)
	portions = append(portions, Portion{0, GridUnit})
	for axis, knots := range g {
		if len(knots) == 1 {
			continue
		}
		knot, part := Locate(knots, point[axis])
		for i, end := start, len(portions); i < end; i++ {
			p := &portions[i]
			p.Cell = p.Cell*int32(len(knots)) + int32(knot)
			switch upper := int32(part*float64(p.Weight) + 0.5); upper {
			case 0:
			case p.Weight:
				p.Cell++
			default:
				p.Weight -= upper
				portions = append(portions, Portion{p.Cell + 1, upper})
			}
		}
	}
	return portions
}

// BandEdges cuts the numbers 1, 2, 3, … into bands, each about 40% wider than the
// one before. Band b holds those above BandEdges[b], up to BandEdges[b+1].
var BandEdges = func() []int {
	const (
		widerPercent = 40      // about two bands each time that the numbers double
		top          = 1 << 29 // above any degree, since a network has at most 2²⁸ nodes
	)
	edges := []int{0}
	for edge := 0; edge < top; {
		edge += max(1, int(int64(edge)*widerPercent/100))
		edges = append(edges, edge)
	}
	return edges
}()

// addBands adds one to the band of each number from 1 to n. So changing n by one
// changes at most one band, by one.
func addBands(counts []int64, n int) {
	for band := 0; band < len(counts) && BandEdges[band] < n; band++ {
		counts[band] += int64(min(n, BandEdges[band+1]) - BandEdges[band])
	}
}
