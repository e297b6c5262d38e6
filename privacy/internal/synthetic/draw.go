package synthetic

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A drawer draws networks from a model, and is tuned until they have its statistics.
type drawer struct {
	*Model
	random *rand.Rand

	goals      []goal
	cohorts    []cohort
	population []member
	settings

	// A draw is of the chosen nodes, which may be a sample. Each stands for stride nodes of the population.
	chosen []member
	stride float64
	starts []int // of each chosen node's stubs

	// noting has a draw tell the dials where it put what they asked for. reporting has it show its progress.
	noting, reporting bool

	// The state of one draw.
	members      []member
	times        []float64 // of each node's stubs, from its place in starts
	levelChoice  []choice
	pauseLevels  choice
	habits       []*habits
	beats, spare []beat
}

// settings are what the fit finds. A dial is nil if its statistic was not read.
type settings struct {
	mixingDial, burstDial, repeatDial, pauseDial, strengthDial *dial
	// pace maps even numbers to readings of the clock, where a node's stubs fall.
	pace clock
	// closure is how many tries a stub makes to close a short cycle. likeness is how much it prefers
	// a partner of a like tempo. loyalty is how much a node of few partners keeps to those of one grade.
	closure, likeness, loyalty float64
	// groups is the number of groups that nodes keep to, or 0 for none.
	groups int
	// habitBelief is what a census says of the dials that it has no reading for.
	habitBelief belief
}

func (m *Model) newDrawer(random *rand.Rand, rounds int) *drawer {
	d := &drawer{Model: m, random: random}
	d.pace = newClock(evenKnots(paceBins+1), slices.Repeat([]float64{1}, paceBins))
	d.closure, d.likeness = usualClosure, usualLikeness
	if d.mixingDial = gridDial(m.mixing, m.classes*m.classes, m.classes, m.classes); d.mixingDial != nil {
		d.mixingDial.sparse = true // where leaves seldom meet leaves, they mostly never do
	}
	d.burstDial = gridDial(m.bursts, m.levels.Count, m.classes, m.levels.Count)
	d.repeatDial = gridDial(m.repeats, len(m.repeats.Values), len(m.repeatGrid[0]), len(m.repeatGrid[1]), len(m.repeatGrid[2]))
	d.pauseDial = gridDial(m.pauses, m.levels.Count-1, m.levels.Count-1)
	if m.classes > 1 && d.repeatDial != nil {
		// Its values are set in each round, with the noise taken out.
		const scale = 3 // the little noise that they are then taken to have
		cleaned := statistic.Reading{Statistic: statistic.Strengths(m.classes, m.ramp), Values: make([]float64, m.classes*statistic.Kinds), Scale: scale}
		d.strengthDial = gridDial(cleaned, statistic.Kinds, m.classes, statistic.Kinds)
	}
	if m.census != nil {
		d.setHabits(make([]float64, habitUnknowns))
		if d.mixingDial != nil && len(d.mixingDial.tilts) == len(m.census.triedTilts) {
			copy(d.mixingDial.tilts, m.census.triedTilts)
		}
	}
	d.goals = m.newGoals()
	d.cohorts = m.propose(d.goals, random)
	m.weigh(d.cohorts, d.goals, rounds)
	d.population = m.populate(d.cohorts, random)
	d.sample(quickStubs)
	return d
}

// dials returns those that have a reading to turn to.
func (s *settings) dials() []*dial {
	return slices.DeleteFunc([]*dial{s.mixingDial, s.burstDial, s.repeatDial, s.pauseDial, s.strengthDial}, func(d *dial) bool { return d == nil || d.Values == nil })
}

// A network is one draw. Its events are by pair, and each pair's are in time order.
type network struct {
	nodes  int
	events []link
}

// draw makes a network in three steps: each node's timeline, who meets whom, and the
// repeats of each pair.
func (d *drawer) draw() network { return d.drawOf(slices.Clone(d.chosen)) }

// drawOf changes members, which are the chosen nodes. If the run is stopped, it ends early with fewer pairs.
func (d *drawer) drawOf(members []member) network {
	d.members = members
	d.levelChoice, d.pauseLevels, d.habits = d.levelChoices(), d.pauseChoice(), nil
	for class := range d.classes {
		if class == 0 || d.strengthDial != nil {
			d.habits = append(d.habits, d.newHabits(class))
		}
	}
	for _, dial := range d.dials() {
		dial.landed = nil
	}
	count, stubs := d.starts[len(members)], d.timelines()
	if d.stopsAt("sorting the timelines", 0, 0) {
		return network{nodes: len(members)}
	}
	bulk.Free(count)
	stubs = d.sortByTime(stubs)
	bulk.Free(count)
	links, orphans := d.match(stubs)
	if d.stopsAt("drawing the repeats", 0, 0) {
		return network{nodes: len(members)}
	}
	bulk.Free(count)
	d.times = d.timesByNode(stubs)
	bulk.Free(count)
	links = d.adopt(orphans, links)
	bulk.Free(count)
	return network{len(members), d.repeatAll(links)}
}

// stopsAt reports how far a stage of a draw has come, and returns whether the run was stopped.
func (d *drawer) stopsAt(stage string, done, total int) bool {
	if d.reporting {
		d.watch.Report(stage, int64(done), int64(total))
	}
	return d.watch.stopped()
}

// inRanges does a stage on ranges of so many nodes or links, until the run is stopped. Each range gets a copy of
// d with a generator of its own, so the draw does not depend on the threads. Notes go to shared dials, and take one thread.
func (d *drawer) inRanges(stage string, count int, work func(d *drawer, from, to int)) {
	seed, workers := d.random.Uint64(), d.watch.Workers()
	if d.noting {
		workers = 1
	}
	bulk.Split(count, workers, func(from, to int) {
		if own := *d; !d.stopsAt(stage, from, count) {
			own.random = rand.New(rand.NewPCG(seed, goldenRatio*uint64(from)))
			work(&own, from, to)
		}
	})
}

// samePair reports whether two events are between the same nodes.
func samePair(a, b link) bool {
	return a.from == b.from && a.to == b.to || a.from == b.to && a.to == b.from
}

// A trial is a draw as the statistics and the tallies see it.
type trial struct {
	*statistic.Summary
	nodes int
	log   func() *statistic.Log
}

func (d *drawer) newTrial(drawn network) *trial {
	return &trial{d.summarize(drawn), drawn.nodes, sync.OnceValue(func() *statistic.Log {
		lucks, events := make([]uint64, drawn.nodes), make([]statistic.Event, len(drawn.events))
		for node := range lucks {
			lucks[node] = d.random.Uint64()
		}
		for i, e := range drawn.events {
			events[i] = statistic.Event{From: e.from, To: e.to, At: e.at}
		}
		return statistic.NewLog(lucks, events, d.watch.Workers())
	})}
}

// summarize returns what the statistics read of a draw.
func (d *drawer) summarize(drawn network) *statistic.Summary {
	pairs := make([]statistic.Pair, 0, min(len(drawn.events), d.starts[len(d.chosen)]/2))
	for i, e := range drawn.events {
		if i > 0 && samePair(e, drawn.events[i-1]) {
			pairs[len(pairs)-1].Add(e.from, e.at)
		} else {
			pairs = append(pairs, statistic.NewPair(e.from, e.to, e.at, d.random.Uint32()))
		}
	}
	return statistic.NewSummary(drawn.nodes, pairs, d.watch.Workers())
}
