package synthetic

import (
	"cmp"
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
	weights    []float64 // of the candidates, which sum to the number of nodes
	// For each goal, the portions of all candidates in turn.
	portions [][]portion
}

type candidate struct {
	member
	stayClass int
	heaviest  float64 // the most nodes that it may stand for
}

// propose draws the candidates from the prior, all with the same weight.
func (m *Model) propose(goals []goal, random *rand.Rand) (cohorts []cohort) {
	const (
		// A cohort has the degrees above this fraction of its highest.
		numerator, denominator = 2, 3
		// It gets perNode candidates for each node and up to spare more, within most. More give the weights more choice, and take longer.
		perNode, spare, most = 8, 128, 3000
	)
	p := prior{m, m.eventsPerPair(), float64(m.stubs) / 2}
	for rest := m.degrees; len(rest) > 0; {
		size := 1
		for size < len(rest) && denominator*rest[size] > numerator*rest[0] {
			size++
		}
		count := min(perNode*size+min(len(m.degrees), spare), most)
		c := cohort{rest[:size], make([]candidate, count), slices.Repeat([]float64{float64(size) / float64(count)}, count), make([][]portion, len(goals))}
		for i := range c.candidates {
			n, stayClass := p.draw(c.degrees[size/2], random)
			// Many copies of one busy node would all want partners at the same time, unless it stays long.
			const room, longRoom = 200, 2000 // over the degree, the factor by which a weight may grow: longRoom is added for a full stay
			stay := m.clock.read(n.Last) - m.clock.read(n.First)
			c.candidates[i] = candidate{n, stayClass, max(1, (room+longRoom*stay)*c.weights[i]/float64(c.degrees[0]))}
		}
		// In this order, even steps through the weights draw lifetimes evenly too.
		slices.SortFunc(c.candidates, func(a, b candidate) int { return cmp.Compare(a.Last-a.First, b.Last-b.First) })
		for j, g := range goals {
			c.portions[j] = g.portionsOf(c.candidates, random)
		}
		cohorts, rest = append(cohorts, c), rest[size:]
	}
	return cohorts
}

// portionsOf returns what each candidate adds to the cells of a goal.
func (g *goal) portionsOf(candidates []candidate, random *rand.Rand) (portions []portion) {
	for i, n := range candidates {
		start, total := len(portions), float32(0)
		portions = g.spread(portions, n.member, random)
		own := portions[start:]
		for _, p := range own {
			total += p.weight
		}
		for k := range own {
			own[k].candidate, own[k].total = int32(i), total
		}
	}
	return portions
}

// populate draws the nodes from the weighted candidates.
func (m *Model) populate(cohorts []cohort, random *rand.Rand) []member {
	members := make([]member, 0, len(m.degrees))
	for _, c := range cohorts {
		// Even steps through the weights add less noise than independent draws.
		next, sum := 0, c.weights[0]-random.Float64()
		for i, pick := range random.Perm(len(c.degrees)) {
			for sum < float64(i) && next < len(c.candidates)-1 {
				next++
				sum += c.weights[next]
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
	const reach = 0.004 // the farthest move, on the clock: more parts the copies better, but blurs the fitted times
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

// correctPopulation draws the nodes again. Matching moves the nodes' times and roles, so each goal is first
// shifted by how far a finished draw is from the nodes that went into it.
func (d *drawer) correctPopulation(drawn *trial) {
	var portions []portion
	for i := range d.goals {
		g := &d.goals[i]
		if g.measured == nil {
			continue
		}
		g.shifts = make([]float64, len(g.values))
		for _, n := range d.chosen {
			portions = g.spread(portions[:0], n, d.random)
			for _, p := range portions {
				g.shifts[p.cell] += d.stride * float64(p.weight)
			}
		}
		for cell, count := range g.measured(drawn)[:len(g.values)] {
			g.shifts[cell] -= d.stride * count
		}
	}
	d.weigh(d.cohorts, d.goals, reweighRounds)
	d.population = d.populate(d.cohorts, d.random)
}
