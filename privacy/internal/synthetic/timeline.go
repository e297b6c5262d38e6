package synthetic

import (
	"math"
	"math/rand/v2"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// levelChoices returns, for each degree class, at which level an event follows another
// of its node. The top level stands for one that follows none.
func (d *drawer) levelChoices() []choice {
	choices := make([]choice, d.classes)
	for class := range choices {
		weights := make([]float64, d.levels.Count)
		const following = 0.5 // the odds of following another stub before any tilt, so that about a third do
		for level := range weights {
			if weights[level] = following / float64(len(weights)); level == len(weights)-1 {
				weights[level] = 1
			}
			if level == 1 && d.onSteps && d.levels.Finest == 0 {
				weights[level] = 0
			}
			if d.burstDial != nil {
				weights[level] *= math.Exp(d.burstDial.tilts[class*len(weights)+level])
			}
		}
		choices[class] = newChoice(weights)
	}
	return choices
}

func (d *drawer) drawClass(degree int32) int {
	return min(int(statistic.Rank(int(degree), d.classes)+d.random.Float64()), d.classes-1)
}

// timelines gives each node a stub at its first time and one at its last. Each other
// stub follows one that the node has already, or falls anywhere in its life. So busy
// moments attract more, at every scale. The stubs are by node, and in time order.
func (d *drawer) timelines() []stub {
	stubs := scratch.Large[stub](d.starts[len(d.members)])
	d.inRanges("drawing the timelines", len(d.members), func(d *drawer, from, to int) {
		for node := from; node < to; node++ {
			d.timeline(node, stubs[d.starts[node]:d.starts[node+1]])
		}
	})
	return stubs
}

func (d *drawer) timeline(node int, stubs []stub) {
	n, beats := d.members[node], d.beats[:0]
	beats = append(beats, beat{at: n.First, level: fixed}, beat{at: n.Last, level: fixed})
	if n.Degree == 1 {
		beats[0] = beats[d.random.IntN(2)]
		beats = beats[:1]
	} else if n.Degree > 2 {
		beats = d.fillLife(beats, n)
	}
	turns, grade := newTurns(n), gradesPerClass*statistic.Rank(int(n.Degree), d.classes)
	for i, b := range beats {
		slack := math.Inf(1)
		if i > 0 {
			slack = b.at - beats[i-1].at
		}
		out := d.window.Directed && turns.next(slack == 0, d.random)
		if i+1 < len(beats) {
			slack = min(slack, beats[i+1].at-b.at)
		}
		stubs[i] = newStub(node, b.at, slack, int(grade+d.random.Float64()), out)
	}
	d.beats = beats
}

// fillLife adds the beats between a node's first and last.
func (d *drawer) fillLife(beats []beat, n member) []beat {
	for len(beats) < int(n.Degree) {
		class := d.drawClass(n.Degree)
		beats = append(beats, beat{level: int16(d.levelChoice[class].draw(d.random)), class: int16(class)})
	}
	end := n.Last
	if d.onSteps {
		end += 1 - instant
	}
	from, to := d.pace.read(d.clock.read(n.First)), d.pace.read(d.clock.read(end))
	d.placeBeats(beats, n.First, n.Last, func() float64 {
		return min(max(d.round(d.clock.time(d.pace.time(from+d.random.Float64()*(to-from)))), n.First), n.Last)
	})
	if d.noting && d.bursts.Values != nil {
		d.landings(beats, func(b beat, nearest float64) {
			// The blocks begin at a random shift of 40 bits, since the statistic averages over shifts too.
			level := d.levels.Joining(b.at, nearest, d.random.Uint64()>>24)
			for class, share := range d.classShares(n.Degree) {
				d.burstDial.note(int(b.class)*d.levels.Count+int(b.level), class*d.levels.Count+level, share)
			}
		})
	}
	return beats
}

// turns deals out the directions of a node's stubs, in time order.
type turns struct {
	outs, ins int32
	delay     float64 // the factor on the odds of sending
	last      bool
}

func newTurns(n member) turns {
	return turns{outs: n.Outs, ins: n.Degree - n.Outs, delay: math.Exp(-n.order)}
}

// next reports whether the next stub leads out. Simultaneous ones go the same way, as
// with a mail to many.
func (t *turns) next(tied bool, random *rand.Rand) bool {
	if odds := float64(t.outs) * t.delay; !tied || t.outs == 0 || t.ins == 0 {
		t.last = random.Float64()*(odds+float64(t.ins)) < odds
	}
	if t.last {
		t.outs--
	} else {
		t.ins--
	}
	return t.last
}
