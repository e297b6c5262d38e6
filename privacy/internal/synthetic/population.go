package synthetic

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A member is a node of the synthetic network.
type member struct {
	statistic.Profile
	// order is above zero if it tends to receive first and send later.
	order float64
}

// A cohort is a run of nodes of about one degree, and the candidates that they
// are drawn from.
type cohort struct {
	degrees    []int
	candidates []candidate
}

type candidate struct {
	member
	stayClass int
	weight    float64
	portions  [][]portion // for each goal
}

// A portion is what a candidate adds to a cell, from 0 to 1.
type portion struct {
	cell   int32
	weight float32
}

// A goal is a reading that is a sum over the nodes.
type goal struct {
	values, variances, tilts []float64
	// shifts is what the nodes must have beyond values, for the network to have values.
	shifts []float64
	spread func(portions []portion, n member, random *rand.Rand) []portion
	// measured returns the values of a draw, if matching can change them.
	measured func(*statistic.Summary) []float64
}

func newGoal(values, variances []float64, measured func(*statistic.Summary) []float64, spread func([]portion, member, *rand.Rand) []portion) goal {
	return goal{values, variances, make([]float64, len(values)), make([]float64, len(values)), spread, measured}
}

// weighRounds is enough for the weights to settle from an even start.
const weighRounds = 20

// weigh weights the candidates until they agree with the goals as far as the noise warrants.
func (m *Model) weigh(cohorts []cohort, goals []goal, rounds int) {
	// What the tilts say of stays in general moves into the prior of stays, which lets
	// all cells share it. That is slowed where the noise is large enough to mislead it.
	pace := min(square(float64(len(m.degrees))/(30*m.tables[0].Scale)), 1)
	reweigh(cohorts, func(*candidate) float64 { return 1 })
	stays := m.stayShares(cohorts)
	for range min(4+len(m.degrees)/4, rounds) {
		for i := range goals {
			goals[i].tilt(cohorts, i)
		}
		factors, sum := m.stayShares(cohorts), 0.0
		for class := range stays {
			factors[class] = math.Pow(factors[class]/stays[class], pace)
			sum += stays[class] * factors[class]
		}
		for class := range stays {
			stays[class] *= factors[class] / sum
		}
		reweigh(cohorts, func(c *candidate) float64 { return factors[c.stayClass] })
	}
}

// populate draws the nodes from the weighted candidates.
func (m *Model) populate(cohorts []cohort, random *rand.Rand) []member {
	members := make([]member, 0, len(m.degrees))
	for _, c := range cohorts {
		// Even steps through the weights add less noise than independent draws.
		next, sum := 0, c.candidates[0].weight-random.Float64()
		for i, pick := range random.Perm(len(c.degrees)) {
			for sum < float64(i) && next < len(c.candidates)-1 {
				next++
				sum += c.candidates[next].weight
			}
			n, degree := m.shift(c.candidates[next].member, random), int32(c.degrees[pick])
			if fewer := min(n.Outs, n.Degree-n.Outs); degree != n.Degree {
				scaled := int32(float64(fewer)*float64(degree)/float64(n.Degree) + random.Float64())
				if scaled = min(max(scaled, min(fewer, 1)), degree); fewer != n.Outs {
					scaled = degree - scaled
				}
				n.Outs, n.Degree = scaled, degree
			}
			members = append(members, n)
		}
	}
	return members
}

// shift moves a node a little, since copies of one candidate would otherwise
// meet each other. A short life must not come to span a halt of the clock.
func (m *Model) shift(n member, random *rand.Rand) member {
	const reach = 0.004 // on the clock
	if m.onSteps {
		within := random.Float64()
		n.First, n.Last = n.First+within, n.Last+within
	}
	first, last, lifetime := m.clock.read(n.First), m.clock.read(n.Last), n.Last-n.First
	step := (2*random.Float64() - 1) * min(reach, first, 1-last)
	if n.First, n.Last = m.clock.time(first+step), m.clock.time(last+step); last-first < briefStay {
		n.First, n.Last = m.clock.around((first+last)/2+step, lifetime, random)
	}
	n.First, n.Last = m.round(n.First), m.round(n.Last)
	return n
}

func (m *Model) propose(goals []goal, random *rand.Rand) (cohorts []cohort) {
	p := prior{m, m.eventsPerPair(), float64(m.stubs()) / 2}
	for rest := m.degrees; len(rest) > 0; {
		size := 1
		for size < len(rest) && 3*rest[size] > 2*rest[0] {
			size++
		}
		c := cohort{degrees: rest[:size], candidates: make([]candidate, min(8*size+min(len(m.degrees), 128), 3000))}
		portions := make([]portion, 0, 4*len(c.candidates)*len(goals))
		lists := make([][]portion, len(c.candidates)*len(goals))
		for i := range c.candidates {
			n, stayClass := p.draw(c.degrees[size/2], random)
			c.candidates[i] = candidate{n, stayClass, 1, lists[i*len(goals):][:len(goals)]}
			for j := range goals {
				start := len(portions)
				portions = goals[j].spread(portions, n, random)
				c.candidates[i].portions[j] = portions[start:]
			}
		}
		// In this order, even steps through the weights draw lifetimes evenly too.
		slices.SortFunc(c.candidates, func(a, b candidate) int { return cmp.Compare(a.Last-a.First, b.Last-b.First) })
		cohorts, rest = append(cohorts, c), rest[size:]
	}
	return cohorts
}

func (m *Model) stayShares(cohorts []cohort) (shares [stayClasses]float64) {
	for class := range shares {
		shares[class] = 1e-12
	}
	for _, c := range cohorts {
		for i := range c.candidates {
			shares[c.candidates[i].stayClass] += c.candidates[i].weight / float64(len(m.degrees))
		}
	}
	return shares
}

// tilt takes one Newton step towards the likeliest tilts. Each cell multiplies the
// weights of its candidates by exp(tilt), and tilts have a normal prior.
func (g *goal) tilt(cohorts []cohort, index int) {
	const priorVariance = 1.5
	// A candidate that is in many cells is moved by all of them, so each takes a shorter step.
	expected, leverage, steps := make([]float64, len(g.tilts)), make([]float64, len(g.tilts)), make([]float64, len(g.tilts))
	for _, c := range cohorts {
		for i := range c.candidates {
			portions, total := c.candidates[i].portions[index], float32(0)
			for _, p := range portions {
				total += p.weight
			}
			for _, p := range portions {
				expected[p.cell] += c.candidates[i].weight * float64(p.weight)
				leverage[p.cell] += c.candidates[i].weight * float64(p.weight*total)
			}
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
	reweigh(cohorts, func(c *candidate) float64 {
		step := 0.0
		for _, p := range c.portions[index] {
			step += steps[p.cell] * float64(p.weight)
		}
		return math.Exp(step)
	})
}

// reweigh multiplies each weight by a factor, and scales those of each cohort to
// sum to its number of nodes.
func reweigh(cohorts []cohort, factor func(*candidate) float64) {
	for _, c := range cohorts {
		// Many copies of one busy node would all want partners at the same time.
		sum, heaviest := 0.0, max(1, 200*float64(len(c.degrees))/float64(len(c.candidates))/float64(c.degrees[0]))
		for i := range c.candidates {
			c.candidates[i].weight = min(c.candidates[i].weight*factor(&c.candidates[i]), heaviest)
			sum += c.candidates[i].weight
		}
		for i := range c.candidates {
			c.candidates[i].weight *= float64(len(c.degrees)) / sum
		}
	}
}
