package synthetic

import "math"

// The traits of a node that a table can count.
const (
	byFirst    = iota // the clock at its first event
	byLast            // and at its last
	byLifetime        // the logarithm of the time between, so that idle nights count
	byDegree          // the logarithm
	byRole
	traitCount
)

type traits [traitCount]float64

func traitsOf(n profile, c clock) traits {
	return traits{c.read(n.first), c.read(n.last), math.Log2(n.last - n.first + 0x1p-70), math.Log2(float64(n.degree)), n.role}
}

// An axis shares a node between the two knots around its trait. That has the
// sensitivity of a plain bin and keeps more: two knots give the trait's mean.
type axis struct {
	trait int
	knots []float64
}

// A table counts nodes over a grid of knots. The first axis varies slowest.
type table struct {
	axes []axis
	reading
}

// A portion is the part of a node's weight that falls in one cell.
type portion struct{ cell, weight int32 }

func (t *table) cells() int {
	cells := 1
	for _, a := range t.axes {
		cells *= len(a.knots)
	}
	return cells
}

// spread appends the portions of a node. None is negative and they sum to unit.
func (t *table) spread(portions []portion, x traits) []portion {
	start := len(portions)
	portions = append(portions, portion{0, unit})
	for _, a := range t.axes {
		if len(a.knots) == 1 {
			continue
		}
		knot, part := locate(a.knots, x[a.trait])
		for i, end := start, len(portions); i < end; i++ {
			p := &portions[i]
			p.cell = p.cell*int32(len(a.knots)) + int32(knot)
			switch upper := int32(part*float64(p.weight) + 0.5); upper {
			case 0:
			case p.weight:
				p.cell++
			default:
				p.weight -= upper
				portions = append(portions, portion{p.cell + 1, upper})
			}
		}
	}
	return portions
}

func (t *table) count(nodes []profile, c clock) []int64 {
	counts := make([]int64, t.cells())
	var portions []portion
	for _, n := range nodes {
		portions = t.spread(portions[:0], traitsOf(n, c))
		for _, p := range portions {
			counts[p.cell] += int64(p.weight)
		}
	}
	return counts
}

// planTables chooses tables as fine as signal can fill, which is the number of
// nodes times the ε that is left. A node's first event decides whom it reaches
// and its last who reaches it, so those two get the most knots.
func planTables(model *Model, directed bool, signal float64) []table {
	signal = min(signal, 16*float64(len(model.degrees)))
	knots := func(factor float64, least, most int) int {
		return min(max(int(factor*math.Cbrt(signal)), least), most)
	}
	times := evenKnots(knots(0.6, 2, 16))
	first, last := axis{byFirst, times}, axis{byLast, times}
	degree := axis{byDegree, degreeKnots(model.degrees, knots(0.3, 1, 6))}
	tables := []table{{axes: []axis{first, last}}}
	if signal >= 150 {
		lifetime := axis{byLifetime, lifetimeKnots(model.clock, knots(0.5, 3, 14))}
		coarse := axis{byDegree, degreeKnots(model.degrees, knots(0.2, 1, 4))}
		tables = []table{{axes: []axis{lifetime, degree}}, {axes: []axis{first, coarse}}, {axes: []axis{last, coarse}}}
	}
	if directed {
		// The close knots set apart the nodes that only send or only receive.
		role := axis{byRole, []float64{0, 0.01, 0.5, 0.99, 1}}
		if signal < 300 {
			role.knots = evenKnots(3)
		}
		ends := evenKnots(knots(0.1, 1, 3))
		tables = append(tables, table{axes: []axis{role, degree, {byFirst, ends}, {byLast, ends}}})
	}
	return tables
}

// lifetimeKnots runs from 2⁻¹³ of the data's span to all of it, closer at the top.
func lifetimeKnots(c clock, count int) []float64 {
	// A stray bin of noise far from the data must not stretch the span.
	span := math.Log2(min(c.between(0, 1), 3*c.between(0.1, 0.9)) + 0x1p-60)
	knots := evenKnots(count)
	for i, x := range knots {
		knots[i] = span - 13*math.Pow(1-x, 1.6)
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
	low := math.Log2(float64(degrees[len(degrees)*9/10]))
	high := math.Log2(float64(degrees[len(degrees)/(4*count*count)]))
	knots := evenKnots(min(count, 1+int(high-low)))
	for i, x := range knots {
		knots[i] = low + (high-low)*math.Pow(x, 1.3)
	}
	return knots
}
