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

// lengthOctaves is how far below the data's span lengths of time are told apart.
const lengthOctaves = 18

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
			role.knots = evenKnots(3)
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
