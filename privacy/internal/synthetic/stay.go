package synthetic

import (
	"math"
	"math/rand/v2"
)

// A census shows how long nodes stay on average, but not which ones do. In real networks the odds of a
// stay, as a share of the clock, grow with the degree, and differ much between nodes of one degree.
const (
	stayEarning = 0.85 // the power of the degree
	staySpread  = 2.2  // the deviation of their logarithm
)

// earnedStay returns a stay, given the logarithm of the odds at degree 1 and the node's quantile among those of its degree.
func earnedStay(odds, degree, place float64) float64 {
	own := staySpread * math.Sqrt2 * math.Erfinv(2*place-1)
	return 1 / (1 + math.Exp(-odds-stayEarning*math.Log(degree)-own))
}

func drawEarnedStay(odds float64, degree int, random *rand.Rand) (stay float64, class int) {
	place := random.Float64()
	return earnedStay(odds, float64(degree), place), int(place * stayClasses)
}

// fitStayOdds returns the odds at which the nodes' mean lifetime is that between the curves.
func (m *Model) fitStayOdds(w web) float64 {
	const points = 32                                // on the clock, over which the curves are averaged
	const halvings, lowest, highest = 16, -12.0, 4.0 // the bisection of the logarithm of the odds
	curves, steps, lifetime := m.census.plainCurves(), m.census.steps(), 0.0
	first, last := curves[arriving].along(arriving, steps), curves[departing].along(departing, steps)
	for i := range points {
		at := m.clock.time((float64(i) + 0.5) / points)
		lifetime += (first.read(at) - last.read(at)) / points
	}
	low, high := lowest, highest
	for range halvings {
		odds, lives, nodes := (low+high)/2, 0.0, 0.0
		for band, degree := range w.degrees {
			// A life runs from the first to the last of the node's events in its stay.
			count, events := w.stubs[band]/degree, degree*m.eventsPerPair()
			for class := range stayClasses {
				lives += count * earnedStay(odds, degree, (float64(class)+0.5)/stayClasses) / stayClasses * (events - 1) / (events + 1)
			}
			nodes += count
		}
		if lives < lifetime*nodes {
			low = odds
		} else {
			high = odds
		}
	}
	return low
}
