package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A portion is what a node adds to a cell, from 0 to 1.
type portion struct {
	cell   int32
	weight float32
	// These say whose it is, and what that candidate adds to all cells.
	candidate int32
	total     float32
}

// A goal is a reading that is a sum over the nodes.
type goal struct {
	values, variances, tilts []float64
	// shifts is what the nodes must have beyond values, for the network to have values.
	shifts []float64
	spread func(portions []portion, n member, random *rand.Rand) []portion
	// measured returns the values of a draw, if matching can change them.
	measured func(*trial) []float64
}

func newGoal(values, variances []float64, measured func(*trial) []float64, spread func([]portion, member, *rand.Rand) []portion) goal {
	return goal{values, variances, make([]float64, len(values)), make([]float64, len(values)), spread, measured}
}

// weighRounds is enough for the weights to settle from an even start.
const weighRounds = 20

// weigh weights the candidates until they agree with the goals as far as the noise warrants.
func (m *Model) weigh(cohorts []cohort, goals []goal, rounds int) {
	// What the tilts say of stays in general moves into the prior of stays, which lets
	// all cells share it. That is slowed where the noise is large enough to mislead it.
	pace := min(square(float64(len(m.degrees))/(30*math.Sqrt(goals[0].variances[0]/2))), 1)
	stays := stayShares(cohorts)
	for range min(4+len(m.degrees)/4, rounds) {
		for i := range goals {
			goals[i].tilt(cohorts, i)
		}
		learnStays(cohorts, stays, pace)
	}
}

// tilt takes one Newton step towards the likeliest tilts. Each cell multiplies the
// weights of its candidates by exp(tilt), and tilts have a normal prior.
func (g *goal) tilt(cohorts []cohort, index int) {
	const priorVariance = 1.5
	// A candidate that is in many cells is moved by all of them, so each takes a shorter step.
	expected, leverage, steps := make([]float64, len(g.tilts)), make([]float64, len(g.tilts)), make([]float64, len(g.tilts))
	for _, c := range cohorts {
		for _, p := range c.portions[index] {
			weight := c.weights[p.candidate] * float64(p.weight)
			expected[p.cell] += weight
			leverage[p.cell] += weight * float64(p.total)
		}
	}
	for cell, count := range expected {
		// The noise has heavy tails, so a cell that is only a few times its scale is not followed all the way.
		gap, scale := g.values[cell]+g.shifts[cell]-count, math.Sqrt(g.variances[cell]/2)
		if gap < 7*scale {
			gap = min(gap, 2*scale)
		}
		stiffness := (g.variances[cell] + square(slop*count)) / priorVariance
		step := (count*gap - stiffness*g.tilts[cell]) / (count*leverage[cell] + stiffness)
		limit := min((count+1e-9)/(leverage[cell]+1e-9), 1)
		steps[cell] = 0.8 * min(max(step, -limit), limit) // the goals overlap, and must not overshoot together
		g.tilts[cell] += steps[cell]
	}
	var sums []float64
	for _, c := range cohorts {
		sums = append(sums[:0], make([]float64, len(c.weights))...)
		for _, p := range c.portions[index] {
			sums[p.candidate] += steps[p.cell] * float64(p.weight)
		}
		for i, step := range sums {
			c.weights[i] *= math.Exp(step)
		}
		c.rescale()
	}
}

// rescale makes the weights sum to the number of nodes again.
func (c cohort) rescale() {
	total := 0.0
	for i, weight := range c.weights {
		c.weights[i] = min(weight, c.candidates[i].heaviest)
		total += c.weights[i]
	}
	factor := float64(len(c.degrees)) / total
	for i := range c.weights {
		c.weights[i] *= factor
	}
}

// stayShares returns the share of the weight in each class of stay.
func stayShares(cohorts []cohort) []float64 {
	shares := slices.Repeat([]float64{1e-12}, stayClasses)
	for _, c := range cohorts {
		for i, weight := range c.weights {
			shares[c.candidates[i].stayClass] += weight
		}
	}
	return scaled(shares, 1/sum(shares))
}

// learnStays moves the prior of stays towards the weighted candidates: all the way at a pace of 1.
func learnStays(cohorts []cohort, prior []float64, pace float64) {
	factors := stayShares(cohorts)
	for class := range factors {
		factors[class] = math.Pow(factors[class]/prior[class], pace)
		prior[class] *= factors[class]
	}
	copy(prior, scaled(prior, 1/sum(prior)))
	for _, c := range cohorts {
		for i := range c.weights {
			c.weights[i] *= factors[c.candidates[i].stayClass]
		}
		c.rescale()
	}
}
