package synthetic

import (
	"math"
	"slices"
)

// A pair with several events is counted by how long it lasts on the clock, by
// how many events it has, and by whether they go both ways. The last cell is for
// the pairs with one event.
var (
	lengthEdges = []float64{0, 1. / 512, 1. / 64, 1. / 16, 1. / 4, 1. / 2, 1}
	eventEdges  = []float64{2, 3, 5, 10, 14}
)

const lengthClasses, eventClasses = 6, 4

func (s *Summary) countRepeats(c clock, directed bool) []int64 {
	ways := 1
	if directed {
		ways = 2
	}
	counts := make([]int64, ways*lengthClasses*eventClasses+1)
	for _, p := range s.pairs {
		cell := binOf(lengthEdges, c.read(p.last)-c.read(p.first))*eventClasses + binOf(eventEdges, float64(p.events))
		if p.events == 1 {
			cell = len(counts) - 1
		} else if directed && p.forth && p.back {
			cell += lengthClasses * eventClasses
		}
		counts[cell] += unit
	}
	return counts
}

// repeatShares returns the share of the pairs in each cell but the last. It first
// settles how many pairs repeat at all, since noise in many empty cells would
// add up, and then finds the nearest counts with that sum that are not negative.
func (m *Model) repeatShares() []float64 {
	pairs := float64(m.stubs()) / 2
	cells := m.repeats.values[:len(m.repeats.values)-1]
	sum := 0.0
	for _, value := range cells {
		sum += value
	}
	// The two estimates are weighted by their precisions.
	direct, rest := float64(len(cells))*m.repeats.variance(), m.repeats.variance()+m.pairsVariance
	total := (sum*rest + (pairs-m.repeats.values[len(cells)])*direct) / (direct + rest)
	shares := make([]float64, len(cells))
	if total < min(1.5*math.Sqrt(direct*rest/(direct+rest)), pairs/8) {
		return shares
	}
	total = min(total, pairs)
	sorted := slices.Sorted(slices.Values(cells))
	slices.Reverse(sorted)
	cut, sum := 0.0, 0.0
	for i, value := range sorted {
		if sum += value; i == 0 || value > (sum-total)/float64(i+1) {
			cut = (sum - total) / float64(i+1)
		}
	}
	for i, value := range cells {
		shares[i] = min(max(value-cut, 0)/pairs, 1)
	}
	return shares
}

// eventsPerPair returns about how many well separated events a pair has.
func (m *Model) eventsPerPair() float64 {
	events := 1.0
	for cell, share := range m.repeatShares() {
		if cell/eventClasses%lengthClasses >= 3 {
			events += share * (eventEdges[cell%eventClasses] - 1)
		}
	}
	return events
}
