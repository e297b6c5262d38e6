package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file chooses the bins of later statistics from the readings so far.

// days returns the steps in a day and the days from a midnight to the window's start,
// taking times for seconds. If they are not, the rhythm is read as flat. ok says
// that the data lasts for days which the clock is too coarse to show.
func (m *Model) days() (day, offset float64, ok bool) {
	const seconds, most = 86400, 1 << 14 // more days than that would make the clock too large
	day = seconds / m.window.Step()
	offset = math.Mod(math.Mod(m.window.From.Float64()/seconds, statistic.WeekDays)+statistic.WeekDays, statistic.WeekDays)
	days := (m.clock.time(1) - m.clock.time(0)) / day
	return day, offset, day >= 1 && days > 2 && days < most && float64(len(m.clock.times)) < min(statistic.DayParts, day)*days
}

// chooseBins fits the classes to the degrees, and the scales of time to the clock.
func (m *Model) chooseBins(signal float64) {
	const mostLevels = 11 // a range of 4 million to one, such as minutes over seven years
	// The top class is left out if the highest degree has under a quarter of its weight there.
	m.classes = min(int(statistic.Rank(m.degrees[0], statistic.MaxClasses)+1.75), statistic.MaxClasses)
	octaves := math.Log2(m.clock.span)
	m.levels.Finest = max(int(octaves/2)-mostLevels, 0)
	m.levels.Count = max(int(math.Ceil(octaves/2))-m.levels.Finest, 1) + 2
	m.repeatGrid = statistic.Grid{m.lengthKnots(knotsFor(signal, 0.35, 3, 12), 0), evenKnots(knotsFor(signal, 0.25, 3, 6)), {0}}
	for i, x := range m.repeatGrid[1] {
		m.repeatGrid[1][i] = 1 + (math.Log2(mostRepeats)-1)*math.Pow(x, 1.5)
	}
	if m.window.Directed {
		m.repeatGrid[2] = evenKnots(2)
	}
}

// chooseHaste centres the scale of haste on a gap that about a third of all gaps are below.
func (m *Model) chooseHaste() (top, width int) {
	edges, counts := make([]float64, m.levels.Count+1), make([]float64, m.levels.Count)
	for cell, count := range m.bursts.Values {
		counts[cell%len(counts)] += count
	}
	for level := range counts {
		edges[level+1], counts[level] = math.Log2(m.levels.Length(level)/2+1), max(counts[level], 0)
	}
	centre := new(newClock(edges, counts)).time(0.35)
	width = min(max(int(2*centre), 2), 6)
	return max(int(centre+float64(width)/2), width), width
}

// chooseRamp counts the longest 15% of the pairs that repeat as wholly long, and those
// that last a 16th of that as brief.
func (m *Model) chooseRamp() statistic.Ramp {
	knots := m.repeatGrid[0]
	edges, counts := []float64{knots[0] - 0.5}, make([]float64, len(knots))
	for i, width := 0, m.repeatGrid.Cells()/len(knots); i < len(knots); i++ {
		if edges = append(edges, (knots[i]+knots[min(i+1, len(knots)-1)])/2); m.repeats.Values != nil {
			counts[i] = max(sum(m.repeats.Values[i*width:][:width])-math.Sqrt(m.repeats.Variance()*float64(width)), 0)
		}
	}
	high := new(newClock(edges, counts)).time(0.85)
	return statistic.Ramp{Low: high - 4, High: high}
}

// settleTies puts all events on whole steps if more marks are simultaneous than merely share
// a step. A release cannot keep both kinds apart.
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

// knotsFor returns a number of knots for one axis. It grows slowly with the signal, so
// that each cell gets more of that too.
func knotsFor(signal, factor float64, least, most int) int {
	return int(min(max(factor*math.Cbrt(signal), float64(least)), float64(most)))
}

// bandsUpTo returns how many bands hold the numbers up to n, or one.
func bandsUpTo(n int) int {
	bands := 1
	for statistic.BandEdges[bands] < n {
		bands++
	}
	return bands
}
