package synthetic

// This file finds a partner for a stub among all that wait. Each gets a cost with some luck in it, and the cheapest wins.

// affinity returns the mean and the sum of a stub's liking for those around it.
func (m *matcher) affinity(s *stub) (mean, total float64) {
	liking, supply := &m.liking[m.queueOf(s)], tiny
	for grade, count := range m.supply[m.firstQueue(!s.out() && m.window.Directed):][:m.grades] {
		total, supply = total+count*liking[grade], supply+count
	}
	return total / supply, total
}

// loyal reports whether a stub's node has few partners, and has met the first of them.
func (m *matcher) loyal(s *stub) bool { return s.grade() <= gradesPerClass && m.seats[s.node].met > 0 }

// novelty is the cost, to a loyal node, of a partner whose grade is unlike that of its first.
func (m *matcher) novelty(s *stub, grade int) float64 {
	return 1 + m.loyalty*square(float64(grade)-float64(m.seats[s.node].firstGrade))
}

// A bid is the cheapest partner for a stub so far.
type bid struct {
	link
	partner int
	cost    float64
}

// race returns the cheapest partner for a stub, if one costs less than most. Each queue gets a random
// cost, so that it wins in proportion to its supply over its aversion. Going far down a queue or far
// ahead costs more, and so does a poor fit.
func (m *matcher) race(i int, most float64) (link, int) {
	const leastSupply = 1e-3 // keeps the cost of an empty queue finite
	s, best := &m.stubs[i], bid{partner: none, cost: most}
	liking := &m.liking[m.queueOf(s)]
	// The queues of the other direction come first, since the rest seldom win.
	for _, out := range []bool{!s.out() && m.window.Directed, s.out()}[:len(m.supply)/m.grades] {
		floor, first := 1.0, m.firstQueue(out) // no link to these queues fits better than floor
		if m.window.Directed && out == s.out() {
			floor = turning
		}
		var rates [mostGrades]float64
		for grade, supply := range m.supply[first:][:m.grades] {
			rates[grade] = (supply + leastSupply) * liking[grade]
		}
		for grade := 0; grade < m.grades && m.loyal(s); grade++ {
			rates[grade] /= m.novelty(s, grade)
		}
		// The costs are exponential at these rates. They are drawn from the lowest up, as far as they can still win.
		for base, left := 0.0, m.grades; left > 0; left-- {
			total := sum(rates[:m.grades])
			if base += m.random.ExpFloat64() / total; base*floor >= best.cost {
				break
			}
			grade := pick(rates[:m.grades], total*m.random.Float64())
			rates[grade] = 0
			m.search(i, first+grade, base, floor, &best)
		}
	}
	return best.link, best.partner
}

// pick returns the weight that holds a place, if all are laid end to end.
func pick(weights []float64, place float64) (index int) {
	for _, weight := range weights[:len(weights)-1] {
		step := 0
		if place -= weight; place >= 0 { // compiled without a branch
			step = 1
		}
		index += step
	}
	return index
}

// search goes down a queue of some base cost for a better bid.
func (m *matcher) search(i, queue int, base, floor float64, best *bid) {
	s, rank := &m.stubs[i], base
	for j := range m.byGrade.waiting(queue, lookAhead) {
		t, cost := &m.stubs[j], rank*(1+float64(j-i)*m.impatience)
		if cost*floor >= best.cost {
			break
		}
		if t.node == s.node {
			continue
		}
		if cost*floor*m.tempoCost(s, t) < best.cost { // which is quick, and rules out many
			l, misfit := m.join(s, t)
			if cost *= misfit; cost < best.cost && m.loyal(t) {
				cost *= m.novelty(t, s.grade())
			}
			if cost < best.cost {
				if m.haveMet(s.node, t.node) {
					continue
				}
				*best = bid{l, j, cost}
			}
		}
		rank += base * rankStep
	}
}
