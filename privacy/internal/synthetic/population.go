package synthetic

import (
	"math"
	"math/rand/v2"
)

// A member is a node of the synthetic network. Its times are clock readings.
type member struct {
	first, last float64
	degree      int
	role        float64 // as in a profile, but 0 in a network without direction
}

func (n member) twoWay() bool { return 0 < n.role && n.role < 1 }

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
	portions  [][]portion // for each table
}

// populate draws the nodes. It proposes a broad range of candidates, weights
// them until they agree with the tables as far as the noise warrants, and draws
// from them.
func (m *Model) populate(directed bool, random *rand.Rand) []member {
	cohorts := m.propose(directed, random)
	m.fit(cohorts)
	members := make([]member, 0, len(m.degrees))
	for _, c := range cohorts {
		// Even steps through the weights add less noise than independent draws.
		next, sum := 0, c.candidates[0].weight-random.Float64()
		for i, pick := range random.Perm(len(c.degrees)) {
			for sum < float64(i) && next < len(c.candidates)-1 {
				next++
				sum += c.candidates[next].weight
			}
			n := m.shift(c.candidates[next].member, random)
			n.degree = c.degrees[pick]
			members = append(members, n)
		}
	}
	return members
}

// shift moves a node a little, since copies of one candidate would otherwise
// meet each other. A short life must not come to span a halt of the clock.
func (m *Model) shift(n member, random *rand.Rand) member {
	lifetime := m.clock.between(n.first, n.last)
	step := (2*random.Float64() - 1) * min(0.004, n.first, 1-n.last)
	if n.first, n.last = n.first+step, n.last+step; n.last-n.first < 1./16 {
		n.last = min(n.last, m.clock.after(n.first, lifetime))
	}
	return n
}

func (m *Model) propose(directed bool, random *rand.Rand) (cohorts []cohort) {
	p := prior{m.clock, len(m.degrees), m.eventsPerPair(), m.longestLifetime(), directed}
	for rest := m.degrees; len(rest) > 0; {
		size := 1
		for size < len(rest) && 3*rest[size] > 2*rest[0] {
			size++
		}
		c := cohort{degrees: rest[:size], candidates: make([]candidate, min(8*size+16, 4096))}
		portions := make([]portion, 0, 4*len(c.candidates)*len(m.tables))
		lists := make([][]portion, len(c.candidates)*len(m.tables))
		for i := range c.candidates {
			n, stayClass := p.draw(c.degrees[size/2], random)
			x := traitsOf(profile{m.clock.time(n.first), m.clock.time(n.last), n.degree, n.role}, m.clock)
			c.candidates[i] = candidate{n, stayClass, 1, lists[i*len(m.tables):][:len(m.tables)]}
			for j := range m.tables {
				start := len(portions)
				portions = m.tables[j].spread(portions, x)
				c.candidates[i].portions[j] = portions[start:]
			}
		}
		cohorts, rest = append(cohorts, c), rest[size:]
	}
	return cohorts
}

// fit sets the weights. Each cell of each table multiplies those of its
// candidates by exp(tilt), and tilts have a normal prior. What the tilts say of
// stays in general then moves into the prior of stays, which lets all cells
// share it. That is slowed where the noise is large enough to mislead it.
func (m *Model) fit(cohorts []cohort) {
	tilts := make([][]float64, len(m.tables))
	for i, t := range m.tables {
		tilts[i] = make([]float64, len(t.values))
	}
	pace := min(square(float64(len(m.degrees))/(30*m.tables[0].scale)), 1)
	reweigh(cohorts, func(*candidate) float64 { return 1 })
	stays := m.stayShares(cohorts)
	for range min(4+len(m.degrees)/4, 20) {
		for i := range m.tables {
			m.tilt(cohorts, i, tilts[i])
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

// tilt takes one Newton step towards the likeliest tilts of one table.
func (m *Model) tilt(cohorts []cohort, table int, tilts []float64) {
	const priorVariance = 1.5
	t := m.tables[table]
	expected, steps := make([]float64, len(tilts)), make([]float64, len(tilts))
	for _, c := range cohorts {
		for i := range c.candidates {
			for _, p := range c.candidates[i].portions[table] {
				expected[p.cell] += c.candidates[i].weight * float64(p.weight) / unit
			}
		}
	}
	stiffness := (t.variance() + 1) / priorVariance
	for cell, count := range expected {
		step := (count*(t.values[cell]-count) - stiffness*tilts[cell]) / (count*count + stiffness)
		steps[cell] = min(max(step, -1), 1)
		tilts[cell] += steps[cell]
	}
	reweigh(cohorts, func(c *candidate) float64 {
		step := 0.0
		for _, p := range c.portions[table] {
			step += steps[p.cell] * float64(p.weight) / unit
		}
		return math.Exp(step)
	})
}

// reweigh multiplies each weight by a factor, and scales those of each cohort to
// sum to its number of nodes.
func reweigh(cohorts []cohort, factor func(*candidate) float64) {
	for _, c := range cohorts {
		sum := 0.0
		for i := range c.candidates {
			c.candidates[i].weight *= factor(&c.candidates[i])
			sum += c.candidates[i].weight
		}
		for i := range c.candidates {
			c.candidates[i].weight *= float64(len(c.degrees)) / sum
		}
	}
}

func square(x float64) float64 { return x * x }
