package synthetic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A dial steers the draw towards one reading. Each cell has a tilt, and whatever
// the draw does for that cell becomes exp(tilt) times as likely.
//
// Tilts have a normal prior in which near cells go together. So a cell that is lost
// in the noise follows its neighbours, and the noise itself is not fitted.
type dial struct {
	statistic.Reading
	tilts      []float64
	row        int // the cells in each run of which only the proportions count
	covariance func(i, j int) float64
	// sparse has a cell count as empty if its tilt is well below zero and its reading is no more than noise.
	sparse bool
	// landed counts, for each cell and each tilt, what the last draw aimed at the tilt's cell and put in
	// this one. Each of those counts stands for stride.
	landed *mat.Dense
	stride float64
}

// slop is the share of a cell by which the model may be off, however exact the reading.
const slop = 0.03

// longestStep keeps a tilt within the range where its response is nearly straight.
const longestStep = 1.5

// emptyCount is added to a cell, so that an empty one still answers to its tilt.
const emptyCount = 0.5

func newDial(r statistic.Reading, cells, row int, covariance func(i, j int) float64) *dial {
	return &dial{Reading: r, tilts: make([]float64, cells), row: row, covariance: covariance, stride: 1}
}

// gridDial returns the dial of a reading on a grid of this shape, or nil if it was not read.
func gridDial(r statistic.Reading, row int, shape ...int) *dial {
	if r.Values == nil {
		return nil
	}
	return newDial(r, len(r.Values), row, onGrid(shape...))
}

// turn takes a Gauss–Newton step, or a part of one, given what the last draw had in
// each cell. Only the proportions count, since the total is set by the degrees.
func (d *dial) turn(got []float64, part float64) {
	// In a sparse dial, a cell below this tilt and so many scales of noise is aimed at zero, with its variance divided by surer.
	const avoided, noiseScales, surer = -1, 2, 16
	cells := len(got)
	got = d.rescaled(got)
	prior, response, gaps := mat.NewDense(cells, cells, nil), d.response(got), mat.NewVecDense(cells, nil)
	for i := range cells {
		for j := range cells {
			prior.Set(i, j, d.covariance(i, j))
		}
	}
	gaps.MulVec(response, mat.NewVecDense(cells, d.tilts))
	var gain, spread mat.Dense
	gain.Mul(prior, response.T())
	spread.Mul(response, &gain)
	system := mat.NewSymDense(cells, spread.RawMatrix().Data)
	for i, count := range got {
		// One draw differs from the next by chance, and the model is no better than a few percent.
		gap, variance := d.Values[i]-count, d.Variance()
		if d.sparse && d.tilts[i] < avoided && d.Values[i] < noiseScales*d.Scale {
			gap, variance = -count, variance/surer
		}
		system.SetSym(i, i, system.At(i, i)+variance+d.stride*count+1+square(slop*count))
		if count += emptyCount; gap > count && count > d.Scale {
			gap = count * (1 + math.Log(gap/count)) // counts grow exponentially with their tilts
		}
		gaps.SetVec(i, gaps.AtVec(i)+gap)
	}
	var factors mat.Cholesky
	var weights, tilts mat.VecDense
	if !factors.Factorize(system) {
		return
	}
	_ = factors.SolveVecTo(&weights, gaps) // only warns of a wide range of scales, which a diagonal makes harmless
	tilts.MulVec(&gain, &weights)
	for i := range cells {
		if step := tilts.AtVec(i) - d.tilts[i]; !math.IsNaN(step) {
			d.tilts[i] += part * min(max(step, -longestStep), longestStep)
		}
	}
}

// rescaled returns the counts of a draw, with the total of each row moved towards the reading's.
func (d *dial) rescaled(got []float64) []float64 {
	const totalSlop = 0.2                // a total is half trusted when its noise is this share of it
	const leastScale, mostScale = 0.2, 5 // bound the factor on a row
	got = slices.Clone(got)
	for from := 0; from < len(got); from += d.row {
		// The reading's own total is trusted as far as it stands out from its noise.
		total := sum(got[from:from+d.row]) + tiny
		trust := 1 / (1 + float64(d.row)*d.Variance()/square(totalSlop*total))
		scale := min(max(1+trust*(sum(d.Values[from:from+d.row])/total-1), leastScale), mostScale)
		for i := range d.row {
			got[from+i] *= scale
		}
	}
	return got
}

// note records that something meant for one cell has landed in another.
func (d *dial) note(meant, cell int, weight float64) {
	if d.landed == nil {
		d.landed = mat.NewDense(len(d.tilts), len(d.tilts), nil)
	}
	d.landed.RawMatrix().Data[cell*len(d.tilts)+meant] += weight
}

// response returns how each cell grows with each tilt. Without notes, a cell is taken
// to answer to its own tilt alone.
func (d *dial) response(got []float64) *mat.Dense {
	response := mat.NewDense(len(got), len(got), nil)
	if d.landed == nil {
		for i, count := range got {
			response.Set(i, i, count+emptyCount)
		}
		return response
	}
	// What one tilt gains, the others of its row lose.
	meant := make([]float64, len(got))
	for j := range meant {
		meant[j] = mat.Sum(d.landed.ColView(j))
	}
	for i := range got {
		for from := 0; from < len(got); from += d.row {
			share := sum(d.landed.RawRowView(i)[from:][:d.row]) / (sum(meant[from:][:d.row]) + tiny)
			for j := from; j < from+d.row; j++ {
				response.Set(i, j, d.stride*(d.landed.At(i, j)-share*meant[j]))
			}
		}
	}
	return response
}
