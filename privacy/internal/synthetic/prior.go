package synthetic

import (
	"math"
	"math/rand/v2"
)

// A prior draws nodes as they might be if the tables said nothing: a node is
// present for a stay, and its events fall evenly in that.
type prior struct {
	clock    clock
	nodes    int
	events   float64 // well separated ones, per pair
	longest  float64 // no lifetime is longer
	directed bool
}

// stayClasses is the number of classes of stay, from all the time to the shortest.
const stayClasses = 8

func (p prior) draw(degree int, random *rand.Rand) (n member, stayClass int) {
	stay := 1.0
	switch {
	// A node that met much of the network was likely there throughout.
	case random.Float64() < min(0.3+2*float64(degree)/float64(p.nodes), 0.9):
	case random.IntN(2) == 0:
		stay = 1 - random.Float64()
	default:
		stay = math.Exp2(-12 * random.Float64() / math.Pow(float64(degree), 0.15))
	}
	events := float64(degree)
	if random.Float64() > 1/p.events || random.IntN(8) == 0 || degree > 1 && random.IntN(2) == 0 {
		events = max(2, events*p.events)
	}
	// These are the least and the greatest of that many uniform times.
	start := random.Float64() * (1 - stay)
	n.first = start + stay*(1-math.Pow(random.Float64(), 1/events))
	n.last = n.first
	if events > 1 {
		n.last += (start + stay - n.first) * math.Pow(random.Float64(), 1/(events-1))
	}
	if p.clock.between(n.first, n.last) > p.longest {
		n.last = p.clock.after(n.first, p.longest*math.Exp2(-4*random.Float64()))
	}
	if n.degree = degree; p.directed {
		n.role = drawRole(n, random)
	}
	return n, min(int(math.Ceil(-math.Log2(stay)/1.5)), stayClasses-1)
}

func drawRole(n member, random *rand.Rand) float64 {
	switch {
	case random.Float64() < 0.6/float64(n.degree) || n.last == n.first && random.IntN(8) > 0:
		return float64(random.IntN(2))
	case n.degree == 1 || random.IntN(3) == 0:
		return 0.5
	}
	return float64(1+random.IntN(n.degree-1)) / float64(n.degree)
}

// longestLifetime returns a bound on lifetimes if the table of them ends in a
// tail of nothing but noise. A few long-lived nodes that only the noise had put
// there would join what are separate days in the data.
func (m *Model) longestLifetime() float64 {
	t := m.tables[0]
	if t.axes[0].trait != byLifetime {
		return 1
	}
	knots := t.axes[0].knots
	rows, width := make([]float64, len(knots)), len(t.values)/len(knots)
	for cell, value := range t.values {
		rows[cell/width] += value
	}
	limit, end := 3*math.Sqrt(t.variance()*float64(width)), len(knots)-1
	top, tail := end, rows[end]
	for top > 0 && rows[top] < limit && tail < limit*math.Sqrt(float64(len(knots)-top)) {
		top--
		tail += rows[top]
	}
	// A short tail says little if the noise could hide many nodes in it.
	if top == 0 || top == end || knots[top] > knots[end]-3 && limit > 0.02*float64(len(m.degrees)) {
		return 1
	}
	// Lifetimes that reach a part f of the way to the top knot give it about f²/2
	// of the weight of the knot before.
	part := math.Sqrt(min(2*max(rows[top], 0)/max(rows[top-1], limit), 1))
	return math.Exp2(knots[top-1] + part*(knots[top]-knots[top-1]))
}
