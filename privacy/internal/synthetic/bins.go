package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file chooses the bins of later statistics from the readings so far.

// chooseBins sets the classes by the degrees, and the levels and the grid of repeats by the clock's span.
func (m *Model) chooseBins(signal float64) {
	const (
		mostLevels = 11   // a range of 4 million to one, such as minutes over seven years
		topWeight  = 0.25 // the top class is left out if the highest degree has less of its weight there
		countBend  = 1.5  // above 1, the knots of a pair's number of events lie closer among few events
	)
	m.classes = min(int(statistic.Rank(m.degrees[0], statistic.MaxClasses)+(2-topWeight)), statistic.MaxClasses)
	octaves := math.Log2(m.clock.span)
	m.levels.Finest = max(int(octaves/2)-mostLevels, 0)
	m.levels.Count = max(int(math.Ceil(octaves/2))-m.levels.Finest, 1) + 2 // with those of one instant and of all time
	m.repeatGrid = statistic.Grid{m.lengthKnots(pairLengthDetail.knots(signal), 0), evenKnots(pairCountDetail.knots(signal)), {0}}
	for i, x := range m.repeatGrid[1] {
		m.repeatGrid[1][i] = 1 + (math.Log2(mostRepeats)-1)*math.Pow(x, countBend)
	}
	if m.window.Directed {
		m.repeatGrid[2] = evenKnots(2)
	}
}

// chooseHaste returns the arguments of [statistic.Haste], which say what gaps between a node's pairs count as short.
func (m *Model) chooseHaste() (top, width int) {
	const shortGaps = 0.35         // the share of all gaps that lie below the middle of the scale
	const narrowest, widest = 2, 6 // the scale, in octaves
	edges, counts := make([]float64, m.levels.Count+1), make([]float64, m.levels.Count)
	for cell, count := range m.bursts.Values {
		counts[cell%len(counts)] += count
	}
	for level := range counts {
		edges[level+1], counts[level] = math.Log2(m.levels.Length(level)/2+1), max(counts[level], 0)
	}
	centre := new(newClock(edges, counts)).time(shortGaps)
	width = min(max(int(2*centre), narrowest), widest)
	return max(int(centre+float64(width)/2), width), width
}

// chooseRamp returns from what length to what length a pair goes from brief to long.
func (m *Model) chooseRamp() statistic.Ramp {
	const shorter = 0.85  // the share of the repeating pairs that are not wholly long
	const rampOctaves = 4 // a pair is brief if it is so far below the long ones
	knots := m.repeatGrid[0]
	edges, counts := []float64{knots[0] - 0.5}, make([]float64, len(knots))
	for i, width := 0, m.repeatGrid.Cells()/len(knots); i < len(knots); i++ {
		if edges = append(edges, (knots[i]+knots[min(i+1, len(knots)-1)])/2); m.repeats.Values != nil {
			counts[i] = max(sum(m.repeats.Values[i*width:][:width])-math.Sqrt(m.repeats.Variance()*float64(width)), 0)
		}
	}
	high := new(newClock(edges, counts)).time(shorter)
	return statistic.Ramp{Low: high - rampOctaves, High: high}
}

// settleTies decides whether events in one step are simultaneous. It says so if a node's successive pairs more often
// share an instant (level 0) than just a block (level 1). A release has only whole ticks, and cannot keep both kinds apart.
func (m *Model) settleTies() {
	values, lead := m.bursts.Values, 0.0
	for cell := 0; cell < len(values); cell += m.levels.Count {
		lead += values[cell] - values[cell+1]
	}
	m.onSteps = m.window.StepIsTick() && lead > 0
	for cell := 0; cell < len(values) && m.onSteps && m.levels.Finest == 0; cell += m.levels.Count {
		values[cell], values[cell+1] = values[cell]+values[cell+1], 0
	}
}

// The axes of the grid of repeats: how long a pair lasts, and in how many steps it has events.
var pairLengthDetail, pairCountDetail = detail{0.35, 3, 12}, detail{0.25, 3, 6}

// bandsUpTo returns how many bands hold the numbers up to n, or one.
func bandsUpTo(n int) int {
	bands := 1
	for statistic.BandEdges[bands] < n {
		bands++
	}
	return bands
}
