package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A belief is what is known of some unknowns, each of which was standard normal before any reading.
type belief struct {
	likeliest []float64
	precision mat.Cholesky
	// surprise is minus the logarithm of how likely the readings were beforehand, but for a constant.
	surprise float64
}

// infer finds the likeliest unknowns, by at most so many Gauss–Newton steps from start. gaps returns
// by how many deviations some unknowns miss each reading. Its slopes are found by moving each unknown by nudge.
func infer(start []float64, steps int, nudge float64, gaps func(unknowns []float64) []float64) (b belief) {
	const longest, settled = 1.5, 0.02 // the longest step, and one so short as to end the search, in deviations of the prior
	const halvings = 3                 // of a step that makes things worse, before giving up
	b.likeliest = slices.Clone(start)
	count := len(start)
	here := gaps(start)
	defer func() {
		if b.surprise = (squares(here) + squares(b.likeliest)) / 2; !b.precision.IsEmpty() {
			b.surprise += b.precision.LogDet() / 2
		}
	}()
	for range steps {
		slopes, system := mat.NewDense(count, len(here), nil), mat.NewSymDense(count, nil)
		for i := range count {
			moved := slices.Clone(b.likeliest)
			moved[i] += nudge
			for j, gap := range gaps(moved) {
				slopes.Set(i, j, (gap-here[j])/nudge)
			}
		}
		var pull, step mat.VecDense
		system.SymOuterK(1, slopes)
		pull.MulVec(slopes, mat.NewVecDense(len(here), here))
		for i, z := range b.likeliest {
			system.SetSym(i, i, system.At(i, i)+1)
			pull.SetVec(i, pull.AtVec(i)+z)
		}
		if !b.precision.Factorize(system) {
			return belief{likeliest: b.likeliest}
		}
		_ = b.precision.SolveVecTo(&step, &pull) // only warns of a wide range of scales
		size := mat.Norm(&step, math.Inf(1))
		if !(size > settled) {
			break
		}
		for halving := range halvings + 1 {
			next := slices.Clone(b.likeliest)
			for i := range next {
				next[i] -= step.AtVec(i) * min(longest/size, 1) / math.Exp2(float64(halving))
			}
			if there := gaps(next); squares(there)+squares(next) < squares(here)+squares(b.likeliest) {
				b.likeliest, here = next, there
				break
			} else if halving == halvings {
				return b
			}
		}
	}
	return b
}

// draw returns unknowns that are about as likely as the true ones.
func (b *belief) draw(random *rand.Rand) []float64 {
	offsets := mat.NewVecDense(len(b.likeliest), nil)
	for i := range b.likeliest {
		offsets.SetVec(i, random.NormFloat64())
	}
	if !b.precision.IsEmpty() {
		_ = offsets.SolveVec(b.precision.RawU(), offsets) // as above
	}
	offsets.AddVec(offsets, mat.NewVecDense(len(b.likeliest), b.likeliest))
	return offsets.RawVector().Data
}
