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

// weighRounds is enough for the weights to settle from an even start. A replicate or a trial makes do
// with fewer, and a correction of weights that have settled with fewer still.
const weighRounds, quickWeighRounds, reweighRounds = 20, weighRounds / 2, weighRounds / 4

// weigh weights the candidates until they agree with the goals as far as the noise warrants.
func (m *Model) weigh(cohorts []cohort, goals []goal, rounds int) {
	const leastRounds, nodesPerRound = 4, 4 // a tiny network gets fewer rounds
	// If the goals favour some classes of stay, the prior of stays follows, so that one cell learns from the others.
	// Noise would mislead that, so it is slowed unless the nodes are clearScales times the scale of the noise.
	const clearScales = 30
	pace := min(square(float64(len(m.degrees))/(clearScales*math.Sqrt(goals[0].variances[0]/2))), 1)
	stays := stayShares(cohorts)
	for range min(leastRounds+len(m.degrees)/nodesPerRound, rounds) {
		for i := range goals {
			goals[i].tilt(cohorts, i)
		}
		learnStays(cohorts, stays, pace)
	}
}

// tilt takes one Newton step towards the likeliest tilts. Each cell multiplies the
// weights of its candidates by exp(tilt), and tilts have a normal prior.
func (g *goal) tilt(cohorts []cohort, index int) {
	const (
		priorVariance = 1.5
		// The noise has heavy tails, so a gap of under clearScales of its scale is followed only up to followedScales.
		clearScales, followedScales = 7, 2
		part                        = 0.8 // of a whole step: the goals overlap, and must not overshoot together
	)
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
		gap, scale := g.values[cell]+g.shifts[cell]-count, math.Sqrt(g.variances[cell]/2)
		if gap < clearScales*scale {
			gap = min(gap, followedScales*scale)
		}
		stiffness := (g.variances[cell] + square(slop*count)) / priorVariance
		step := (count*gap - stiffness*g.tilts[cell]) / (count*leverage[cell] + stiffness)
		limit := min((count+tiny)/(leverage[cell]+tiny), 1)
		steps[cell] = part * min(max(step, -limit), limit)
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
	const least = 1e-12 // keeps the share of an empty class above zero
	shares := slices.Repeat([]float64{least}, stayClasses)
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
