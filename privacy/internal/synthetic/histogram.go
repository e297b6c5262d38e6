package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// measureClock reads a histogram of times in rounds. Each round splits the busy
// bins of the one before and joins its idle ones. Cheap rounds close in on data
// that fills little of the window, and a last one spends share.
func measureClock(m *statistic.Meter, steps, pairs, share float64) clock {
	const (
		cheapRounds, cheap = 4, 0.25 // at most so many, each for this part of share
		crowded            = 3       // they go on while a bin has one in so many of all pairs, and is large enough to split
		// A bin should hold so many scales of its noise, and there are at most so many.
		roughScales, roughBins = 6, 1024
		fineScales, fineBins   = 3, 8192
	)
	edges, counts := []float64{0, steps}, []float64{pairs}
	for round := range cheapRounds {
		finer := refine(edges, counts, max(roughScales/(cheap*share*m.Epsilon()), pairs/roughBins), pairs)
		if round == 0 && len(finer) == len(edges) {
			break
		}
		r := m.Read(statistic.Times(finer), cheap*share)
		if edges, counts = finer, denoise(finer, r, pairs); slices.Max(counts) < max(pairs/crowded, 2*roughScales*r.Scale) {
			break
		}
	}
	if edges = refine(edges, counts, max(fineScales/(share*m.Epsilon()), pairs/fineBins), pairs); len(edges) == 2 {
		return newClock(edges, []float64{1})
	}
	return newClock(edges, denoise(edges, m.Read(statistic.Times(edges), share), pairs))
}

// refine returns bins of whole steps that should each hold enough pairs.
func refine(edges, counts []float64, enough, pairs float64) []float64 {
	const leastPairs = 4 // in a bin, however small the noise
	finer := []float64{0}
	for i, count := range counts {
		if count == 0 && i > 0 && counts[i-1] == 0 {
			finer = finer[:len(finer)-1]
		}
		parts := int(min(count, pairs) / max(enough, leastPairs))
		for part := 1; part < parts; part++ {
			finer = append(finer, math.Round(edges[i]+(edges[i+1]-edges[i])*float64(part)/float64(parts)))
		}
		finer = append(finer, edges[i+1])
	}
	return slices.Compact(finer)
}

const (
	// A pace is a number of pairs per step. A chain's paces are this factor apart, and in each bin it jumps to any of them with this chance.
	paceRatio, paceJump = 1.25, 0.12
	mostPaces           = 64
	// faint is the count, in scales of the noise, below which a bin is taken to be idle. Stray
	// pairs in an idle stretch would bridge what is a gap in the data.
	faint = 0.7
)

// A chain is a hidden Markov model of a histogram of times. From bin to bin the pace drifts,
// and now and then jumps. In any bin it may halt, and then goes on as it was.
type chain struct {
	edges, paces []float64
	statistic.Reading
}

// denoise returns the likely counts of a histogram of times.
func denoise(edges []float64, r statistic.Reading, pairs float64) []float64 {
	const (
		slowest = 50 // the slowest pace would put one in so many of the pairs in the whole window
		// The chance of a halt starts at firstHalt, and is estimated again so many times. Each estimate
		// adds some halts in some bins to those that were found, to keep it from 0 and 1.
		firstHalt, rounds     = 0.2, 4
		addedHalts, addedBins = 0.2, 2
	)
	c, counts, fastest := chain{edges: edges, Reading: r}, make([]float64, len(r.Values)), 0.0
	c.Values = slices.Clone(r.Values)
	for i, value := range r.Values {
		c.Values[i] = min(value, pairs)
		fastest = max(fastest, c.Values[i]/(edges[i+1]-edges[i]))
	}
	if fastest == 0 {
		return counts
	}
	for c.paces = []float64{fastest}; len(c.paces) < mostPaces && fastest*(edges[len(edges)-1]-edges[0]) > pairs/slowest; {
		fastest /= paceRatio
		c.paces = append(c.paces, fastest)
	}
	halt := firstHalt
	for range rounds {
		halt = (c.infer(counts, halt) + addedHalts) / (float64(len(counts)) + addedBins)
	}
	return counts
}

// infer is the forward–backward algorithm. It fills in counts, and returns the expected number of halts.
func (c chain) infer(counts []float64, halt float64) (halts float64) {
	const leastCount = 0.2 // a bin with fewer pairs is idle, however small the noise
	before, running, halted := make([][]float64, len(counts)), make([][]float64, len(counts)), make([]float64, len(counts))
	belief := slices.Repeat([]float64{1}, len(c.paces))
	for i := range counts {
		before[i], running[i], halted[i] = drift(belief), make([]float64, len(c.paces)), halt*c.likelihood(i, 0)
		for s, pace := range c.paces {
			running[i][s] = (1 - halt) * c.likelihood(i, pace)
			belief[s] = before[i][s] * (running[i][s] + halted[i])
		}
	}
	belief = slices.Repeat([]float64{1}, len(c.paces))
	for i := range slices.Backward(counts) {
		var on, off, mean float64
		for s, after := range drift(belief) {
			weight := before[i][s] * after
			on, off, mean = on+weight*running[i][s], off+weight*halted[i], mean+weight*running[i][s]*c.paces[s]
			belief[s] = after * (running[i][s] + halted[i])
		}
		halts += off / (on + off)
		if counts[i] = mean / on * (c.edges[i+1] - c.edges[i]); off > on || !(counts[i] >= max(faint*c.Scale, leastCount)) {
			counts[i] = 0
		}
	}
	return halts
}

func (c chain) likelihood(bin int, pace float64) float64 {
	const leastScale, leastChance = 0.05, 1e-200 // keep divisors above zero
	// The paces are coarse, which blurs a large count more than the noise does.
	const blur = (paceRatio - 1) / 4 // the mean distance to the nearest pace, as a share of it
	count := pace * (c.edges[bin+1] - c.edges[bin])
	scale := c.Scale + blur*count + leastScale
	return math.Exp(-math.Abs(c.Values[bin]-count)/scale)/scale + leastChance
}

// drift returns the chances of the paces in the next bin.
func drift(from []float64) []float64 {
	const stay, one, two = 0.4, 0.2, 0.1 // the chances of no move, and of one or two paces in each direction
	to, total, last := make([]float64, len(from)), sum(from), len(from)-1
	for s := range to {
		near := stay*from[s] + one*(from[max(s-1, 0)]+from[min(s+1, last)]) + two*(from[max(s-2, 0)]+from[min(s+2, last)])
		to[s] = (1-paceJump)*near/total + paceJump/float64(len(from))
	}
	return to
}
