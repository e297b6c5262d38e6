package synthetic

import (
	"slices"
	"sort"
)

// A clock rescales time so that pairs are active at an even pace. It is
// linear between its marks, and stands still while nothing happens. Both times
// and readings run from 0 to 1.
type clock struct{ times, readings []float64 }

// read returns the clock's reading at a time.
func (c clock) read(time float64) float64 { return interpolate(c.times, c.readings, time) }

// time returns the time of a reading.
func (c clock) time(reading float64) float64 {
	return interpolate(c.readings, c.times, min(reading, 1-1e-12))
}

// between returns the time from one reading to another.
func (c clock) between(from, to float64) float64 { return c.time(to) - c.time(from) }

// after returns the reading some time after another. If the clock stands still
// by then, it is the last reading before the halt, not the first one after.
func (c clock) after(reading, time float64) float64 {
	return max(reading, c.read(c.time(reading)+time)-1e-9)
}

// binOf returns the bin that holds x, or the nearest one.
func binOf(edges []float64, x float64) int {
	return sort.Search(len(edges)-2, func(i int) bool { return x < edges[i+1] })
}

// locate returns the bin that holds x, and how far into it x is, from 0 to 1.
func locate(edges []float64, x float64) (bin int, part float64) {
	bin = binOf(edges, x)
	switch low, high := edges[bin], edges[bin+1]; {
	case x >= high:
		return bin, 1
	case x > low:
		return bin, (x - low) / (high - low)
	}
	return bin, 0
}

func interpolate(from, to []float64, x float64) float64 {
	bin, part := locate(from, x)
	return to[bin] + part*(to[bin+1]-to[bin])
}

// countTimes shares each pair among up to four even steps from its first event
// to its last.
func (s *Summary) countTimes(edges []float64) []int64 {
	counts := make([]int64, len(edges)-1)
	for _, p := range s.pairs {
		points := min(int(p.events), 4)
		for i := range points {
			counts[binOf(edges, p.first+(p.last-p.first)*float64(i)/float64(max(points-1, 1)))] += int64(unit / points)
		}
	}
	return counts
}

// measureClock reads a histogram of times in rounds that each spend share. Each
// round splits the busy bins of the one before and joins its idle ones. It goes
// on past the second only to close in on data that fills little of the window.
func measureClock(s *Summary, m *meter, pairs, share float64) clock {
	edges, r := []float64{0, 1}, reading{[]float64{pairs}, 1 / (share * m.epsilon())}
	for round := range 5 {
		if edges = refine(edges, r, pairs); len(edges) == 2 {
			return clock{edges, edges}
		}
		r = m.read(s.countTimes(edges), ofPairTable, share)
		for i, value := range r.values {
			if value < max(2*r.scale, 0.2) {
				r.values[i] = 0
			}
		}
		if round > 0 && slices.Max(r.values) < max(pairs/3, 12*r.scale) {
			break
		}
	}
	readings := make([]float64, len(edges))
	for i, value := range r.values {
		readings[i+1] = readings[i] + value
	}
	total := readings[len(edges)-1]
	if total == 0 {
		return clock{edges, edges}
	}
	for i := range readings {
		readings[i] /= total
	}
	return clock{edges, readings}
}

// refine returns bins that should each hold enough pairs to stand out from the noise.
func refine(edges []float64, r reading, pairs float64) []float64 {
	enough := max(6*r.scale, pairs/4096, 4)
	finer := []float64{0}
	for i, value := range r.values {
		if value == 0 && i > 0 && r.values[i-1] == 0 {
			finer = finer[:len(finer)-1]
		}
		parts := int(min(value, pairs) / enough)
		for part := 1; part < parts; part++ {
			finer = append(finer, edges[i]+(edges[i+1]-edges[i])*float64(part)/float64(parts))
		}
		finer = append(finer, edges[i+1])
	}
	return finer
}
