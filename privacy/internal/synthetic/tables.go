package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// The traits of a node that a table can count.
const (
	byFirst    = iota // the clock at its first event
	byLast            // and at its last
	byLifetime        // the logarithm of the time between, so that idle nights count
	byDegree          // the logarithm
	byRole            // 0 if it only receives, 1 if it only sends, and otherwise near the share that it began
	byCrowd           // the logarithm of how far the clock runs around its first event, if lives are brief
	traitCount
)

// oneWay is how far the roles of all other nodes keep from 0 and 1.
const oneWay = 0.01

// logFloor is added to a value that may be zero, before its logarithm is taken.
const logFloor = 0x1p-20

// How many knots the axes of the tables get.
var (
	timeDetail     = detail{0.6, 2, 16} // first and last times
	roleTimeDetail = detail{0.1, 1, 3}  // the same, beside the role
	lifetimeDetail = detail{0.55, 3, 14}
	briefDetail    = detail{0.35, 3, 8} // lifetimes, where all are brief
	crowdDetail    = detail{0.25, 2, 5}
	degreeDetail   = detail{0.3, 1, 6}
	coarseDetail   = detail{0.2, 1, 4} // degrees, beside a finer axis
)

// traitsOf is shown the real nodes. Neither it nor what it calls may keep any state.
func (m *Model) traitsOf(n statistic.Profile) [traitCount]float64 {
	role := float64(n.Outs) / float64(n.Degree)
	if n.TwoWay {
		role = oneWay + (1-2*oneWay)*role
	}
	middle := 0.0
	if m.onSteps {
		n.First, n.Last, middle = math.Floor(n.First), math.Floor(n.Last), 0.5
	}
	return [...]float64{m.clock.read(n.First + middle), m.clock.read(n.Last + middle), math.Log2(n.Last - n.First + logFloor), math.Log2(float64(n.Degree)), role, m.crowd(n.First)}
}

func (m *Model) crowd(time float64) float64 {
	if m.longest > m.clock.span {
		return 0
	}
	return math.Log2(m.clock.read(time+m.longest) - m.clock.read(time-m.longest) + logFloor)
}

// A table counts nodes over a grid of up to four of their traits.
type table struct {
	traits []int
	grid   statistic.Grid
	alone  float64 // the reading of the nodes that have only self-loops
	statistic.Reading
}

type axis struct {
	trait int
	knots []float64
}

func newTable(axes ...axis) (t table) {
	for _, a := range axes {
		t.traits, t.grid = append(t.traits, a.trait), append(t.grid, a.knots)
	}
	return t
}

func (t *table) point(traits [traitCount]float64) (point [4]float64) {
	for axis, trait := range t.traits {
		point[axis] = traits[trait]
	}
	return point
}

// severalTables is the number of nodes times the ε left that fills more than one table.
const severalTables = 150

// measureTables spends the rest of the budget on tables as fine as it can fill. A node's
// first event decides whom it reaches and its last who reaches it, so those two get the
// most knots.
func (m *Model) measureTables(meter *statistic.Meter) {
	const (
		mostEpsilon  = 16                // more buys no finer tables
		fineRoles    = 2 * severalTables // the signal from which one-way nodes get knots of their own
		shortestLife = -1                // the logarithm of half a step
		plainTables  = 3                 // of lifetimes, of first times and of last times
	)
	signal := float64(len(m.degrees)) * min(meter.Epsilon()*meter.Left(), mostEpsilon)
	times, degree := evenKnots(timeDetail.knots(signal)), axis{byDegree, degreeKnots(m.degrees, degreeDetail.knots(signal))}
	first, last := axis{byFirst, times}, axis{byLast, times}
	var roles []table
	if m.window.Directed {
		role := axis{byRole, []float64{0, oneWay, 0.5, 1 - oneWay, 1}}
		if signal < fineRoles {
			role.knots = evenKnots(3) // receiving, balanced and sending
		}
		ends := evenKnots(roleTimeDetail.knots(signal))
		roles = []table{newTable(role, degree, axis{byFirst, ends}, axis{byLast, ends})}
	}
	tables := []table{newTable(first, last)}
	if signal >= severalTables {
		m.readTable(meter, newTable(axis{byLifetime, m.lengthKnots(lifetimeDetail.knots(signal), shortestLife)}, degree), plainTables+len(roles))
		coarse := axis{byDegree, degreeKnots(m.degrees, coarseDetail.knots(signal))}
		tables = []table{newTable(first, coarse), newTable(last, coarse)}
		if m.longest = m.longestLifetime(); m.longest < m.clock.span {
			tables = m.briefTables(signal, degree, coarse)
		}
	}
	tables = append(tables, roles...)
	for i, t := range tables {
		m.readTable(meter, t, len(tables)-i)
	}
	m.countAlone()
}

// briefTables are for a network in which all lives are brief. First and last times then
// follow the clock, and what matters is how many nodes share a busy day, and for how long.
func (m *Model) briefTables(signal float64, degree, coarse axis) []table {
	const octaves = 5  // of lifetime, below the longest
	const outliers = 2 // the percent of the clock, at each extreme of the crowd, that lies beyond the knots
	lengths, crowds := evenKnots(briefDetail.knots(signal)), evenKnots(crowdDetail.knots(signal))
	for i, x := range lengths {
		lengths[i] = math.Log2(m.longest) - octaves*(1-x)
	}
	percentiles := evenKnots(101)
	for i, reading := range percentiles {
		percentiles[i] = m.crowd(m.clock.time(reading))
	}
	slices.Sort(percentiles)
	quiet, busy := percentiles[outliers], percentiles[100-outliers]
	for i, x := range crowds {
		crowds[i] = quiet + x*(busy-quiet)
	}
	return []table{newTable(axis{byCrowd, crowds}, degree), newTable(axis{byLifetime, lengths}, axis{byCrowd, []float64{quiet, busy}}, coarse)}
}

// countAlone counts the nodes with only self-loops. A false count would be a crowd of nodes that
// reach nobody, so every table must show it. Noise alone does so in under one run of 5,000.
func (m *Model) countAlone() {
	const scales = 8 // of the noise, divided among the tables: each must show its part
	tables, alone, least := float64(len(m.tables)), 0.0, math.Inf(1)
	for _, t := range m.tables {
		alone, least = alone+t.alone/tables, min(least, t.alone/t.Scale)
	}
	if m.aloneScale = m.tables[0].Scale / math.Sqrt(tables); least > scales/tables {
		m.alone = int(math.Round(plausible(alone, m.aloneScale)))
	}
}

// readTable spends one of so many equal parts of what is left.
func (m *Model) readTable(meter *statistic.Meter, t table, parts int) {
	profiles := statistic.Profiles(t.grid, func(n statistic.Profile) [4]float64 { return t.point(m.traitsOf(n)) })
	t.Reading = meter.Read(profiles, meter.Left()/float64(parts))
	t.alone = t.Values[t.grid.Cells()]
	t.Values = t.Values[:t.grid.Cells()]
	m.tables = append(m.tables, t)
}

// longestLifetime returns a bound on lifetimes if the table of them ends in a
// tail of nothing but noise. A few long-lived nodes that only the noise had put
// there would join what are separate days in the data.
func (m *Model) longestLifetime() float64 {
	const deviations = 3                 // a row of the table below so many of its noise may be empty
	const shortTail, manyNodes = 3, 0.02 // in octaves, and as a share of all nodes
	t := m.tables[0]
	if t.traits[0] != byLifetime {
		return math.Inf(1)
	}
	knots := t.grid[0]
	rows, width := make([]float64, len(knots)), len(t.Values)/len(knots)
	for cell, value := range t.Values {
		rows[cell/width] += value
	}
	limit, end := deviations*math.Sqrt(t.Variance()*float64(width)), len(knots)-1
	top, tail := end, rows[end]
	for top > 0 && rows[top] < limit && tail < limit*math.Sqrt(float64(len(knots)-top)) {
		top--
		tail += rows[top]
	}
	// A short tail says little if the noise could hide many nodes in it.
	if top == 0 || top == end || knots[top] > knots[end]-shortTail && limit > manyNodes*float64(len(m.degrees)) {
		return math.Inf(1)
	}
	// Lifetimes that reach a part f of the way to the top knot give it about f²/2
	// of the weight of the knot before.
	part := math.Sqrt(min(2*max(rows[top], 0)/max(rows[top-1], limit), 1))
	if longest := math.Exp2(knots[top-1] + part*(knots[top]-knots[top-1])); longest < briefStay*m.clock.span {
		return longest
	}
	return math.Inf(1)
}
