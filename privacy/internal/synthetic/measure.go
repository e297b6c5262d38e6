package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Model is what was measured of a network. All of it has noise.
type Model struct {
	window window.Window
	// degrees has those of the nodes with a partner, highest first.
	degrees       []int
	stubs         int // their sum
	degreeReading statistic.Reading
	alone         int // the nodes with only self-loops
	aloneScale    float64
	clock         clock
	longest       float64 // no lifetime is longer
	classes       int
	levels        statistic.Levels
	// onSteps says that events in one step are mostly simultaneous.
	onSteps    bool
	repeatGrid statistic.Grid
	ramp       statistic.Ramp
	// A reading is empty if the network is too small for it to tell anything.
	mixing, bursts, repeats, pauses, relays, cycles, triangles, access, haste, strengths statistic.Reading
	// census is set if a whole person is protected. Only the degrees, the clock and mixing are then set, by inference from it.
	census   *census
	stayOdds float64 // see [earnedStay]
	tables   []table
	watch    watch
}

// A plan says what a statistic gets. Its share is of the budget that the degrees leave. It is
// not read if the noisy number of pairs times ε is below its signal, since the noise would
// drown it. Both were tuned as docs/accuracy.md says.
type plan struct{ share, signal float64 }

var (
	forClock     = plan{share: 0.085}
	forRhythm    = plan{0.028, 1000}
	forMixing    = plan{0.085, 400}
	forBursts    = plan{0.1, 200}
	forHaste     = plan{0.033, 8000}
	forRepeats   = plan{0.067, 50}
	forPauses    = plan{0.017, 500}
	forStrengths = plan{0.05, 4000}
	forRelays    = plan{0.067, 200}
	forCycles    = plan{0.04, 400}
	forAccess    = plan{0.03, 8000}
	forTriangles = plan{0.025, 400}
)

// Measure spends a meter's budget. Each choice of a share or of bins depends on
// earlier readings only.
func Measure(meter *statistic.Meter, w window.Window) *Model {
	m := &Model{window: w, longest: math.Inf(1)}
	if m.measureDegrees(meter); len(m.degrees) == 0 {
		return m
	}
	left, pairs := meter.Left(), float64(m.stubs)/2
	signal := pairs * meter.Epsilon()
	read := func(s statistic.Statistic, p plan, useful bool) statistic.Reading {
		if !useful || signal < p.signal {
			return statistic.Reading{}
		}
		return meter.Read(s, left*p.share)
	}

	// When pairs are active.
	m.clock = measureClock(meter, math.Floor(w.Place(w.To))+1, pairs, left*forClock.share)
	day, offset, hidden := m.days()
	if rhythm := read(statistic.Rhythm(day, offset), forRhythm, hidden); rhythm.Values != nil {
		m.clock = m.clock.withRhythm(rhythm, day, offset)
	}
	m.chooseBins(signal)

	// How a node's contacts follow each other.
	m.bursts = read(statistic.Bursts(m.classes, m.levels), forBursts, true)
	m.haste = read(statistic.Haste(m.chooseHaste()), forHaste, true)
	m.relays = read(statistic.Relays(bandsUpTo(m.degrees[0]/2)), forRelays, w.Directed)
	m.settleTies()

	// How a pair repeats.
	const repeatRarity = 10 // pauses are read only if more than one pair in so many repeats
	m.repeats = read(statistic.Repeats(m.repeatGrid), forRepeats, true)
	repeating := m.repeats.Values != nil && sum(m.repeats.Values[:m.repeatGrid.Cells()]) > pairs/repeatRarity
	m.pauses = read(statistic.Pauses(m.levels), forPauses, repeating)
	m.ramp = m.chooseRamp()
	m.strengths = read(statistic.Strengths(m.classes, m.ramp), forStrengths, m.classes > 1)

	// Who meets whom. Whether partners know each other takes many nodes to show.
	many := float64(len(m.degrees))*meter.Epsilon() > localitySignal
	m.mixing = read(statistic.Mixing(m.classes, w.Directed), forMixing, m.classes > 1)
	m.access = read(statistic.Access(max(m.classes, 2)), forAccess, m.hasHubs() && float64(len(m.degrees))*meter.Epsilon() > accessSignal)
	m.cycles = read(statistic.Cycles(), forCycles, many)
	m.triangles = read(statistic.Triangles(), forTriangles, many)

	m.measureTables(meter)
	return m
}

// fewNodes is the number of nodes times ε below which their count is most of the error.
const fewNodes = 800

// The numbers of nodes times ε above which the cycles and triangles are read, and the access to hubs.
const localitySignal, accessSignal = fewNodes / 2, 5 * fewNodes

// measureDegrees reads the degrees, and again if the network seems small.
func (m *Model) measureDegrees(meter *statistic.Meter) {
	const first, again, most = 0.1, 80, 0.45 // shares of the budget: the second is again over the signal, up to most
	r := meter.Read(statistic.Degrees(), first)
	if signal := float64(len(fitDegrees(r))) * meter.Epsilon(); signal < fewNodes {
		r = average(r, meter.Read(statistic.Degrees(), min(again/signal, most)))
	}
	m.degreeReading = r
	m.setDegrees(fitDegrees(r))
}

// hasHubs reports whether the node at the end of a random pair has a high degree, on average.
func (m *Model) hasHubs() bool {
	const high = 30 // about the middle class
	squares := 0.0
	for _, degree := range m.degrees {
		squares += square(float64(degree))
	}
	return squares > high*float64(m.stubs)
}

func (m *Model) setDegrees(degrees []int) {
	m.degrees, m.stubs = degrees, 0
	for _, degree := range degrees {
		m.stubs += degree
	}
}
