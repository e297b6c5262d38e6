package synthetic

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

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

	// A draw is of the chosen nodes, each of which stands for stride in the population.
	chosen []member
	stride float64
	starts []int // of each chosen node's stubs

	// The state of one draw.
	members      []member
	byNode       []stub
	levelChoice  []choice
	pauseLevels  choice
	habits       []*habits
	mustAnswer   []bool // the node is two-way only if one of its pairs is
	beats, stack []beat
}

// settings are what the fit finds. A dial is nil if its statistic was not read.
type settings struct {
	mixingDial, burstDial, repeatDial, pauseDial, strengthDial *dial
	// pace maps even numbers to readings of the clock, where a node's stubs fall.
	pace clock
	// closure is how many tries a stub makes to close a short cycle, and likeness how much
	// it prefers a partner who is in as much of a hurry. loyalty is how much a node keeps
	// to partners of one grade.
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
		cleaned := statistic.Reading{Statistic: statistic.Strengths(m.classes, m.ramp), Values: make([]float64, m.classes*statistic.Kinds), Scale: 3}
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

// sample chooses the nodes of the next draws: all, or evenly by degree if they have more
// than so many stubs. A hub with a good part of them all must keep its partners, and so
// limits the sampling. Where that would take too long, such hubs are shrunk instead.
func (d *drawer) sample(most int) {
	const hubShare, longest, topDegree = 64, 8, 2048 // a hub shrunk to topDegree keeps its class
	stubs := d.stubs
	wanted := (stubs + most - 1) / most
	stride, giant := max(min(wanted, stubs/(hubShare*d.degrees[0])), 1), math.MaxInt
	if stubs > wholeStubs && stride < min(wanted, longest) {
		stride = min(wanted, longest)
		giant = stride * topDegree
	}
	d.chosen = d.chosen[:0]
	for i, n := range d.population {
		if int(n.Degree) > giant {
			n.Degree, n.Outs = n.Degree/int32(stride), n.Outs/int32(stride)
		} else if i%stride != stride/2 {
			continue
		}
		d.chosen = append(d.chosen, n)
	}
	d.arrange()
}

// miniature chooses nodes with about so many stubs, however that shrinks the hubs.
func (d *drawer) miniature(stubs int) {
	const fewest = 150 // nodes, so that a dense network stays dense
	stride := max(min(d.stubs/stubs, len(d.population)/fewest), 1)
	most := int32(max(len(d.population)/stride/2, 1))
	d.chosen = d.chosen[:0]
	for i := stride / 2; i < len(d.population); i += stride {
		n := d.population[i]
		if n.Degree > most && stride > 1 {
			n.Degree, n.Outs = most, int32(int64(n.Outs)*int64(most)/int64(n.Degree))
		}
		d.chosen = append(d.chosen, n)
	}
	d.arrange()
}

func (d *drawer) arrange() {
	d.starts = append(d.starts[:0], 0)
	// Nodes that live at one time are then near in memory.
	slices.SortFunc(d.chosen, func(a, b member) int { return cmp.Compare(a.First, b.First) })
	for node, n := range d.chosen {
		d.starts = append(d.starts, d.starts[node]+int(n.Degree))
	}
	d.stride = float64(d.stubs) / float64(d.starts[len(d.chosen)])
}

// A network is one draw. Its events are by pair, and each pair's are in time order.
type network struct {
	nodes  int
	events []link
}

// draw makes a network in three steps: each node's timeline, who meets whom, and the
// repeats of each pair.
func (d *drawer) draw() network {
	d.members, d.mustAnswer = slices.Clone(d.chosen), make([]bool, len(d.chosen))
	for node, n := range d.members {
		d.mustAnswer[node] = n.TwoWay && (n.Outs == 0 || n.Outs == n.Degree)
	}
	d.levelChoice, d.pauseLevels, d.habits = d.levelChoices(), d.pauseChoice(), nil
	for class := range d.classes {
		if class == 0 || d.strengthDial != nil {
			d.habits = append(d.habits, d.newHabits(class))
		}
	}
	for _, dial := range d.dials() {
		dial.landed = nil
	}
	d.byNode = d.timelines()
	links := d.match()
	events := make([]link, 0, len(links)*5/4)
	for _, l := range links {
		events = d.repeat(events, l)
	}
	return network{len(d.members), events}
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
	pairs := make([]statistic.Pair, 0, len(d.byNode)/2)
	for i, e := range drawn.events {
		if i > 0 && samePair(e, drawn.events[i-1]) {
			pairs[len(pairs)-1].Add(e.from, e.at)
		} else {
			pairs = append(pairs, statistic.NewPair(e.from, e.to, e.at, d.random.Uint32()))
		}
	}
	return statistic.NewSummary(drawn.nodes, pairs, d.watch.Workers())
}
