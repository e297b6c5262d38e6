package synthetic

import (
	"math/rand/v2"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A clock rescales time so that pairs are active at an even pace. It maps a time, in steps, to the
// share of all activity that has passed by then, from 0 to 1, which is here called its reading. It is
// linear within each bin, and stands still while nothing happens. It is asked about private times,
// and so must remember nothing of what it is asked.
type clock struct {
	times, readings []float64
	// The guides speed up the search of each list.
	byTime, byReading guide
	// span is how long the data lasts.
	span float64
}

// hair is a step on the clock that is too small to matter, but leads off the reading at which it halts.
const hair = 1e-12

// early and late are the readings between which the bulk of the data lies.
const early, late = 0.1, 0.9

// A guide is an index for finding a bin quickly. It cuts the range of the edges into even parts, and has the bin where each begins.
type guide struct {
	bins  []int32
	scale float64 // the parts in a unit of the edges
}

func newGuide(edges []float64) guide {
	const partsPerEdge = 4 // so that most parts lie in one bin
	parts, length := partsPerEdge*len(edges), edges[len(edges)-1]-edges[0]
	g, bin := guide{make([]int32, parts+1), float64(parts) / length}, 0
	for i := range g.bins {
		for x := edges[0] + length*float64(i)/float64(parts); bin < len(edges)-2 && edges[bin+1] <= x; {
			bin++
		}
		g.bins[i] = int32(bin)
	}
	return g
}

// locate is [statistic.Locate].
func (g *guide) locate(edges []float64, x float64) (bin int, part float64) {
	i := len(g.bins) - 2
	if along := (x - edges[0]) * g.scale; !(along > 0) { // or NaN
		i = 0
	} else if along < float64(i) {
		i = int(along)
	}
	first, last := int(g.bins[i]), int(g.bins[i+1])
	if last-first <= 1 {
		if bin = first; edges[last] <= x {
			bin = last
		}
		if low, high := edges[bin], edges[bin+1]; low < x && x < high {
			return bin, (x - low) / (high - low)
		}
	}
	bin, part = statistic.Locate(edges[first:last+2], x)
	return first + bin, part
}

// newClock returns the clock that advances by so much in each bin.
func newClock(edges, advances []float64) clock {
	readings := make([]float64, len(edges))
	for i, advance := range advances {
		readings[i+1] = readings[i] + advance
	}
	total := readings[len(edges)-1]
	if total == 0 {
		return newClock([]float64{edges[0], edges[len(edges)-1]}, []float64{1})
	}
	for i := range readings {
		readings[i] /= total
	}
	c := clock{edges, readings, newGuide(edges), newGuide(readings), 0}
	// A stray bin of noise far from the rest must not stretch the span.
	const mostOfBulk = 3 // the span is at most so many times as long as the bulk
	c.span = max(min(c.time(1)-c.time(0), mostOfBulk*(c.time(late)-c.time(early))), 1)
	return c
}

// read returns the clock's reading at a time.
func (c *clock) read(time float64) float64 { return c.byTime.interpolate(c.times, c.readings, time) }

// time returns the time of a reading.
func (c *clock) time(reading float64) float64 {
	return c.byReading.interpolate(c.readings, c.times, min(max(reading, 0), 1-hair))
}

// within returns a time from low to high, evenly on the clock. If the clock stands
// still all that while, ok is false.
func (c *clock) within(low, high float64, random *rand.Rand) (time float64, ok bool) {
	bin, part := c.byTime.locate(c.times, low)
	if high <= c.times[bin+1] {
		return low + random.Float64()*(high-low), c.readings[bin+1] > c.readings[bin]
	}
	from, to := c.readings[bin]+part*(c.readings[bin+1]-c.readings[bin]), c.read(high)
	return min(max(c.time(from+random.Float64()*(to-from)), low), high), to > from
}

// around returns a stretch of time of about this length that holds a reading. Its
// ends keep out of the times in which the clock stands still.
func (c *clock) around(reading, length float64, random *rand.Rand) (from, to float64) {
	at := c.time(reading)
	start := at - random.Float64()*length
	return min(max(c.time(c.read(start)+hair), start), at), max(min(c.time(c.read(start+length)-hair), start+length), at)
}

func (g *guide) interpolate(from, to []float64, x float64) float64 {
	bin, part := g.locate(from, x)
	return to[bin] + part*(to[bin+1]-to[bin])
}
