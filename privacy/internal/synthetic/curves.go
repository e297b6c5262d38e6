package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// The two curves of a census. A node's first time decides whom it reaches, and its last who reaches it.
const (
	arriving = iota
	departing
)

// A curve counts the nodes that have arrived before each cut, or that depart at it or later.
type curve struct {
	statistic.Count
	side  statistic.Side
	cuts  []float64
	total float64 // the nodes of either side that the same cap counts
}

// returns counts each node once for each block of time in which it has an event, up to so many times.
type returns struct {
	statistic.Count
	block float64
	times int
}

// returnPlans say into how many blocks the time is cut, and from which signal on. Many times show
// how long the busy nodes stay, and many blocks whether the others come back at all.
var returnPlans = []struct {
	signal, blocks float64
	times          int
}{{900, 6, 2}, {2000, 8, 6}, {5000, 64, 2}}

func (c *census) askCurves(r *request, curves *[2]curve, sides [2]statistic.Side, vouches int, cuts [2][]float64) {
	for way, tally := range [2]func(statistic.Side, int, []float64) statistic.Tally{statistic.Arrivals, statistic.Departures} {
		r.add(tally(sides[way], vouches, cuts[way]), func(count statistic.Count) { curves[way] = curve{Count: count, side: sides[way], cuts: cuts[way]} })
	}
	r.add(allArrivals(vouches), func(count statistic.Count) {
		curves[arriving].total, curves[departing].total = count.Values[0], count.Values[0]
		c.counts = append(c.counts, partnerCount{Cap: statistic.Cap{Times: 1, Vouches: vouches}, value: count.Values[0], deviation: count.Deviation, survey: c.surveys, timed: true})
	})
}

func allArrivals(vouches int) statistic.Tally {
	return statistic.Arrivals(statistic.Either, vouches, []float64{math.Inf(1)})
}

func (c *census) steps() float64 { return math.Floor(c.window.Place(c.window.To)) + 1 }

// How many cuts the curves get.
var roughDetail, fineDetail = detail{0.35, 3, 24}, detail{0.35, 2, 16}

// findTimes reads rough curves, again and again while the data fills little of the range between their cuts.
func (c *census) findTimes(meter *statistic.PersonMeter, signal float64) {
	const (
		rounds = 3
		// A round's share of the budget is least, plus more over the signal, up to largest.
		least, more, largest  = 0.03, 200, 0.14
		perVouch, mostVouches = 4000, 16 // each further vouch takes so much signal
		crowded               = 0.7      // with this share of the nodes in one bin, another round follows
	)
	share, count := min(least+more/signal, largest), roughDetail.knots(signal)
	for range rounds {
		var r request
		cuts := new(c.clock()).cuts(count)
		c.askCurves(&r, &c.rough, [2]statistic.Side{}, int(min(1+signal/perVouch, mostVouches)), [2][]float64{cuts, cuts})
		c.survey(meter, share, r)
		// The bin with most of the first and last times.
		first, last, most := c.rough[arriving].shares(arriving), c.rough[departing].shares(departing), 0.0
		for bin := range first {
			most = max(most, (first[bin]+last[bin])/2)
		}
		if most < crowded || len(cuts) < count {
			return
		}
	}
}

// followTimes reads the fine curves. In a directed network those are of first sending and last receiving.
func (c *census) followTimes(meter *statistic.PersonMeter, s shape, signal, share float64) {
	const loss = 0.15 // the nodes that are left out have much the same times as the others
	var r request
	var sides [2]statistic.Side
	var cuts [2][]float64
	count := fineDetail.knots(signal)
	for way := range cuts {
		cuts[way] = c.cutsFor(way, count)
	}
	if c.window.Directed {
		sides = [2]statistic.Side{statistic.Sender, statistic.Receiver}
		cuts = [2][]float64{append(cuts[arriving], c.steps()), slices.Insert(cuts[departing], 0, 0)}
	}
	c.vouches = chooseVouches(s, statistic.Deviation(len(cuts[0])+len(cuts[1])+1, share*meter.Epsilon()), loss)
	c.askCurves(&r, &c.fine, sides, c.vouches, cuts)
	for _, plan := range returnPlans {
		if signal > plan.signal {
			block := math.Ceil(c.clock().span / plan.blocks)
			r.add(statistic.Visits(statistic.Cap{Times: plan.times, Vouches: plan.times * c.vouches}, block), func(count statistic.Count) {
				c.returns = append(c.returns, returns{count, block, plan.times})
			})
		}
	}
	c.fineSurvey = c.surveys
	if signal > aloneSignal {
		c.askPartners(&r, statistic.Cap{Times: 1, Vouches: c.vouches})
		r.add(statistic.Everyone(c.vouches), func(count statistic.Count) {
			c.alone = count.Values[0] - c.counts[len(c.counts)-1].value
			c.aloneDeviation = math.Sqrt2 * count.Deviation
		})
	}
	c.survey(meter, share, r)
}

// correctFine subtracts the noise that all values of the fine survey share, as the outline estimates it. The curves' total
// becomes a weighted mean of its reading and what the outline expects, since an error in it would lengthen or shorten every life.
func (c *census) correctFine() {
	best := &c.outline[0]
	shared := best.likeliest[shapeUnknowns+c.fineSurvey]
	lower := func(count *statistic.Count) {
		for i := range count.Values {
			count.Values[i] -= shared * count.Deviation
		}
	}
	for i := range c.returns {
		lower(&c.returns[i].Count)
	}
	for way := range c.fine {
		fine := &c.fine[way]
		lower(&fine.Count)
		read := fine.total - shared*fine.Deviation
		expected, slop := c.outline.likeliest().web().expect(partnerCount{Cap: statistic.Cap{Times: 1, Vouches: c.vouches}, value: read, timed: true})
		fine.total = read + (expected-read)/(1+square(slop/fine.Deviation))
	}
}

// cutsFor spreads cuts mostly by where a rough curve moves.
func (c *census) cutsFor(way, count int) []float64 {
	const own = 0.6 // the weight of that curve, against the clock of all activity
	all := c.clock()
	along, advances := c.rough[way].along(way, c.steps()), make([]float64, len(all.times)-1)
	for i := range advances {
		advances[i] = own*(along.read(all.times[i+1])-along.read(all.times[i])) + (1-own)*(all.readings[i+1]-all.readings[i])
	}
	return new(newClock(all.times, advances)).cuts(count)
}

// cuts returns at most so many whole steps, evenly on the clock and inside its range.
func (c *clock) cuts(count int) (cuts []float64) {
	for i := range count {
		if cut := math.Round(c.time(float64(i+1) / float64(count+1))); cut > 0 && cut < c.times[len(c.times)-1] {
			cuts = append(cuts, cut)
		}
	}
	return slices.Compact(cuts)
}

// shares returns the share of the nodes in each bin before, between and after the cuts.
func (c curve) shares(way int) []float64 { return sharesOf(c.Values, max(c.total, c.Deviation), way) }

// sharesOf turns the values of a curve into a histogram. Nodes that are never counted
// come after all cuts of a rising curve, and before those of a falling one.
func sharesOf(values []float64, total float64, way int) []float64 {
	rising := scaled(values, 1/total)
	if way == departing {
		for i := range rising {
			rising[i] = 1 - rising[i]
		}
	}
	// Neighbours that are out of order get their mean.
	for end := range rising {
		for start := end - 1; start >= 0 && rising[start] > rising[start+1]; start-- {
			mean := sum(rising[start:end+1]) / float64(end+1-start)
			for i := start; i <= end; i++ {
				rising[i] = mean
			}
		}
	}
	shares, before := make([]float64, len(values)+1), 0.0
	for bin, value := range append(rising, 1) {
		value = min(max(value, before), 1)
		shares[bin], before = value-before, value
	}
	return shares
}

// along returns the share of the nodes whose first or last time has passed, as a clock.
func (c curve) along(way int, steps float64) clock {
	return newClock(slices.Concat([]float64{0}, c.cuts, []float64{steps}), c.shares(way))
}
