package synthetic

import (
	"math"
	"runtime"
	"slices"
	"sort"

	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file gives each link the further events of its pair.

// pauseChoice returns at which level a pair's event follows another of the pair. The
// top level stands for one that follows none.
func (d *drawer) pauseChoice() choice {
	weights := make([]float64, d.levels.Count)
	for level := 1; level < len(weights); level++ {
		if weights[level] = 1; level == len(weights)-1 {
			weights[level] = float64(len(weights)) / 2 // before any tilt, about a third follow none
		}
		if d.pauseDial != nil {
			weights[level] *= math.Exp(d.pauseDial.tilts[level-1])
		}
	}
	if d.levels.Finest == 0 {
		weights[1] = 0 // within one step, nothing repeats
	}
	return newChoice(weights)
}

// sameStep is the gap below which two events of a pair count as in one step.
const sameStep = 0.5

// repeatAll returns the events of the links, pair by pair.
func (d *drawer) repeatAll(links []link) []link {
	answered := d.answered(links)
	parts := make([][]link, bulk.Ranges(len(links)))
	d.inRanges("drawing the repeats", len(links), func(d *drawer, from, to int) {
		var fetched int32
		events := make([]link, 0, (to-from)*5/4) // a quarter to spare, since most pairs have one event
		for i := from; i < to; i++ {
			for k := i; (i-from)%fetchedAtOnce == 0 && k < min(i+fetchedAtOnce, to); k++ {
				fetched += d.members[links[k].from].Degree + d.members[links[k].to].Degree
			}
			events = d.repeat(events, links[i], answered[i])
		}
		runtime.KeepAlive(fetched)
		parts[bulk.Ranges(from)] = events
	})
	d.times = nil
	bulk.Free(len(answered))
	return slices.Concat(parts...)
}

// answered marks the links that must go both ways. A node that both sends and receives, but whose
// stubs all have one direction, needs one such link, and gets the first whose other end is two-way too.
func (d *drawer) answered(links []link) []bool {
	answered, served := make([]bool, len(links)), make([]bool, len(d.members))
	needs := func(node uint32) bool {
		n := &d.members[node]
		return !served[node] && (n.Outs == 0 || n.Outs == n.Degree)
	}
	for i := 0; i < len(links) && d.window.Directed; i++ {
		if l := links[i]; d.members[l.from].TwoWay && d.members[l.to].TwoWay && (needs(l.from) || needs(l.to)) {
			answered[i], served[l.from], served[l.to] = true, true, true
		}
	}
	return answered
}

// repeat appends the events of a link, in time order.
func (d *drawer) repeat(events []link, l link, answered bool) []link {
	from, to := &d.members[l.from], &d.members[l.to]
	low, high := min(l.at, max(from.First, to.First)), max(l.at, min(from.Last, to.Last))
	// A node with one partner lives just as long as that pair.
	fill := from.Degree == 1 && from.Last > from.First || to.Degree == 1 && to.Last > to.First
	if from.Degree == 1 && from.Last == from.First || to.Degree == 1 && to.Last == to.First {
		low, high = l.at, l.at
	}
	kind := oneWayOnly
	if answered {
		kind = bothWaysOnly
	} else if from.TwoWay && to.TwoWay {
		kind = eitherWay
	}
	h := d.drawHabit(high-low, d.drawClass(min(from.Degree, to.Degree)), kind, fill)
	start := len(events)
	if h.events == 1 {
		events = append(events, l)
	} else {
		for _, b := range d.spreadHabit(l, h, low, high, fill) {
			events = append(events, link{l.from, l.to, b.at})
		}
	}
	if h.mutual {
		if h.events == 1 {
			events = append(events, l)
		}
		// The first event keeps the link's direction, and at least one answers it.
		later := events[start+1:]
		for i, answer := 0, d.random.IntN(len(later)); i < len(later); i++ {
			if i == answer || d.random.IntN(2) == 0 {
				later[i].from, later[i].to = l.to, l.from
			}
		}
	}
	return events
}

// spreadHabit returns the times of a link's events, from low to high.
func (d *drawer) spreadHabit(l link, h habit, low, high float64, fill bool) []beat {
	if fill {
		// The ends may go a little further, so that they are not cut short on average.
		const leeway = 10 // by one such part of their distance from the link
		low, high = d.end(l, low, low-(l.at-low)/leeway), d.end(l, high, high+(high-l.at)/leeway)
	} else {
		// The link's own time is any one of the events.
		part := d.random.Float64()
		if d.random.IntN(h.events) < 2 {
			part = math.Round(part)
		}
		start := min(max(l.at-part*h.length, low), high-h.length)
		low, high = d.end(l, start, low), d.end(l, start+h.length, high)
	}
	beats := d.beats[:0]
	beats = append(beats, beat{at: l.at, level: fixed})
	for _, end := range [2]float64{low, high} {
		if end != l.at {
			beats = append(beats, beat{at: end, level: fixed})
		}
	}
	for len(beats) < h.events {
		beats = append(beats, beat{level: int16(d.pauseLevels.draw(d.random))})
	}
	d.placeBeats(beats, low, high, func() float64 { return d.visit(l, low, high) })
	if d.noting && d.pauseDial != nil && len(beats) > 2 {
		weight := float64(statistic.PauseWeight(uint32(len(beats)))) / statistic.PauseUnit / float64(len(beats)-1)
		d.landings(beats, func(b beat, nearest float64) {
			if gap := math.Abs(b.at - nearest); gap >= sameStep {
				d.pauseDial.note(int(b.level)-1, statistic.PauseCell(d.levels, gap), weight)
			}
		})
	}
	d.beats = beats
	return beats
}

// end returns the time of a link's first or last event, near the one wanted and not past limit.
func (d *drawer) end(l link, wanted, limit float64) float64 {
	const nearest, farthest = 0.8, 1.25 // factors on the wanted distance from the link, which leave room to find a busy moment
	if math.Abs(wanted-l.at) < sameStep {
		return l.at
	}
	near, far := l.at+(wanted-l.at)*nearest, l.at+(wanted-l.at)*farthest
	if wanted < l.at {
		return d.visit(l, max(far, limit), near)
	}
	return d.visit(l, near, min(far, limit))
}

// visit returns a time from low to high at which a pair meets anew. That follows a
// stub of either node as readily as the node's own stubs do.
func (d *drawer) visit(l link, low, high float64) float64 {
	node := [2]uint32{l.from, l.to}[d.random.IntN(2)]
	if level := d.levelChoice[d.drawClass(d.members[node].Degree)].draw(d.random); level < d.levels.Count-1 {
		times := d.times[d.starts[node]:d.starts[node+1]]
		from := sort.SearchFloat64s(times, low)
		if count := sort.Search(len(times)-from, func(i int) bool { return times[from+i] > high }); count > 0 {
			if at := times[from+d.random.IntN(count)]; at != l.at {
				return d.near(at, level, low, high)
			}
		}
	}
	if at, ok := d.clock.within(low, high, d.random); ok {
		return d.round(at)
	}
	return l.at
}
