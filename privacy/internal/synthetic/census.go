package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A census is what was measured of a network when a whole person is protected. All of it has noise.
// The readings that the fit needs are inferred from it, in outline.go.
type census struct {
	window  window.Window
	surveys int
	// roughNodes is about the number of nodes, or 0 if the noise hid them.
	roughNodes, signal float64
	counts             []partnerCount
	outline            outline
	triedTilts         []float64 // of the mixing, where a trial draw left them
	nodeVouches        int       // of the best count of the nodes
	// The rough curves are cheap. They only place the cuts of the fine ones, and help with the clock.
	rough, fine           [2]curve
	vouches               int     // of the fine curves
	alone, aloneDeviation float64 // the nodes with only self-loops
	returns               []returns
	fineSurvey            int
	habits                []statistic.Count
	habitCap              statistic.Cap
	habitPartners         float64
	// lastingShare is about how many of the pairs last for a good part of the time.
	lastingShare float64
	shortestWait float64 // that was measured, in steps, or 0 for none
}

// A partnerCount is a noisy count of the nodes' partners under a cap: see [statistic.Partners].
type partnerCount struct {
	statistic.Cap
	value, deviation float64
	survey           int  // those of one survey share a part of their noise
	timed            bool // it went through the events by time, and so counts a few more
	// drawn is this count in a trial draw over what the web foretold, or 0 before any draw.
	drawn float64
}

func (p partnerCount) tally() statistic.Tally {
	if p.timed {
		return allArrivals(p.Vouches)
	}
	return statistic.Partners(p.Cap, statistic.Bond{})
}

// A request gathers the tallies of one survey, and says where each result goes.
type request struct {
	tallies []statistic.Tally
	keeps   []func(statistic.Count)
}

func (r *request) add(t statistic.Tally, keep func(statistic.Count)) {
	r.tallies, r.keeps = append(r.tallies, t), append(r.keeps, keep)
}

func (c *census) survey(meter *statistic.PersonMeter, share float64, r request) {
	for i, count := range meter.Survey(share, r.tallies...) {
		r.keeps[i](count)
	}
	c.surveys++
}

func (c *census) askPartners(r *request, limit statistic.Cap) {
	limit.Vouches = min(limit.Vouches, statistic.MaxCap) // as the tally takes it
	r.add(statistic.Partners(limit, statistic.Bond{}), func(count statistic.Count) {
		c.counts = append(c.counts, partnerCount{Cap: limit, value: count.Values[0], deviation: count.Deviation, survey: c.surveys})
	})
}

// A census asks more as its signal grows, which is the rough number of nodes times ε. Below each of these,
// the noise would drown what it names. They and the shares were tuned as docs/accuracy.md says.
const (
	lastingSignal = 400   // how many pairs last
	degreeSignal  = 900   // a second point of the degrees, and the timing that waiting limits need
	trialSignal   = 3000  // counts that are more precise than the web
	timingSignal  = 5000  // five scales of time instead of three
	aloneSignal   = 6000  // nodes with only self-loops
	ladderSignal  = 12000 // four points of the degrees
)

// The shares of the budget.
const (
	shapeShare = 0.18
	nodesShare = 0.3 // of what is left by then
	// The habits and the fine curves divide the rest. The habits' part grows with the logarithm of the signal.
	leastHabitShare, habitGrowth, habitShare = 0.1, 0.1, 0.3
)

// MeasurePerson is [Measure] for a whole person.
func MeasurePerson(meter *statistic.PersonMeter, w window.Window) *Model {
	c := takeCensus(meter, w)
	if c.roughNodes == 0 {
		return &Model{window: w, census: c}
	}
	c.explain()
	c.correctFine()
	return c.model(c.outline.likeliest())
}

// takeCensus spends a meter's budget. Each cap, cut and share depends on earlier readings only.
func takeCensus(meter *statistic.PersonMeter, w window.Window) *census {
	c := &census{window: w}
	if c.countRoughly(meter); c.roughNodes == 0 {
		return c
	}
	signal := c.roughNodes * meter.Epsilon()
	c.signal = signal
	c.countPartners(meter, signal)
	c.findTimes(meter, signal)
	c.explain()
	c.countNodes(meter, c.outline.likeliest())
	c.explain()
	habits := 0.0
	if signal > lastingSignal {
		habits = min(habitShare, habitGrowth*math.Log(signal/lastingSignal)+leastHabitShare)
	}
	c.followTimes(meter, c.outline.likeliest(), signal, meter.Left()*(1-habits))
	if habits > 0 {
		c.countHabits(meter, c.outline.likeliest(), signal)
	}
	return c
}

// countOnce spends a share on one count of the nodes.
func (c *census) countOnce(meter *statistic.PersonMeter, share float64, vouches int) partnerCount {
	var r request
	c.askPartners(&r, statistic.Cap{Times: 1, Vouches: vouches})
	c.survey(meter, share, r)
	count := &c.counts[len(c.counts)-1]
	count.value = plausible(count.value, count.deviation)
	return *count
}

// countRoughly allows each node one vouch, which has the least noise. It counts again if that hardly stands out.
func (c *census) countRoughly(meter *statistic.PersonMeter) {
	const (
		share, again = 0.05, 0.15 // of the budget, for the first count and the second
		// In deviations of the noise: a first count above plain is enough, and one below present may be noise alone.
		plain, present = 4, 1.5
	)
	count := c.countOnce(meter, share, 1)
	if count.value < plain*count.deviation {
		count = c.countOnce(meter, again, 1)
	}
	if count.value > max(present*count.deviation, 1) {
		c.roughNodes = count.value
	}
}

// countPartners counts under several caps. How the count grows with the vouches shows the hubs, and
// how it grows with the times shows the degrees. Each such series of caps is a ladder.
func (c *census) countPartners(meter *statistic.PersonMeter, signal float64) {
	const (
		signalPerVouch = 250.0 // more vouches would be lost in the noise
		// The ladder of vouches has at most so many rungs, each rung times the last, and ends below headroom times the top.
		rungs, rung, headroom = 4, 4, 1.5
		// A rung of times gets this part of the top vouches, times a power of its times, and some for each time at least.
		ladderVouches, growth, leastPerTime = 0.7, 0.6, 1.5
		trialCap                            = 16 // the times and the vouches of the count that a trial draw explains
	)
	var r request
	top := min(signal/signalPerVouch, c.roughNodes)
	for vouches := rung; len(r.tallies) == 0 || float64(vouches) < headroom*top && len(r.tallies) < rungs; vouches *= rung {
		c.askPartners(&r, statistic.Cap{Times: 1, Vouches: vouches})
	}
	ladder := []int{8} // the times of each rung: a stronger signal pays for more rungs
	switch {
	case signal > ladderSignal:
		ladder = []int{2, 4, 16, 64}
	case signal > degreeSignal:
		ladder = []int{3, 16}
	}
	for _, times := range ladder {
		c.askPartners(&r, statistic.Cap{Times: times, Vouches: int(max(top*ladderVouches*math.Pow(float64(times), growth), leastPerTime*float64(times)))})
	}
	if signal > trialSignal {
		// With few vouches there is little noise, but only a trial draw can tell what these mean.
		c.askPartners(&r, statistic.Cap{Times: trialCap, Vouches: trialCap})
	}
	c.survey(meter, shapeShare, r)
}

// countNodes spends much on one count with many vouches, since every size grows with the number of nodes.
func (c *census) countNodes(meter *statistic.PersonMeter, s shape) {
	const loss = 0.5 // of the nodes that are left out, the outline guesses about half right
	share := nodesShare * meter.Left()
	c.nodeVouches = chooseVouches(s, math.Sqrt2*statistic.Deviation(1, share*meter.Epsilon()), loss)
	c.countOnce(meter, share, c.nodeVouches)
}

// chooseVouches weighs the noise that more vouches bring against the nodes that fewer leave out.
func chooseVouches(s shape, deviation, loss float64) (best int) {
	const spacing = 3 // each number that is tried is about a third above the last
	w, least := s.web(), math.Inf(1)
	for vouches := 1; vouches <= statistic.MaxCap; vouches += 1 + vouches/spacing {
		counted, nodes := w.partners(statistic.Cap{Times: 1, Vouches: vouches})
		if cost := math.Hypot(deviation*float64(1+vouches)/counted, loss*(1-counted/nodes)); cost < least {
			best, least = vouches, cost
		}
	}
	return max(best, 1)
}
