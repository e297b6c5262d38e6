package synthetic

import (
	"math"
	"math/rand/v2"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file counts how pairs repeat and nodes burst under a census, and fits the draws to those counts.

// habitUnknowns is the number of unknowns that say how pairs repeat and nodes burst. mutualUnknown is the place of that for going both ways.
const habitUnknowns, mutualUnknown = 6, 3

// setHabits sets the dials that a census has no reading for. Each unknown is scaled by how far real networks differ in it.
func (d *drawer) setHabits(z []float64) {
	// The tilts are for pairs that repeat at all, last long, have many events and go both ways, and
	// for stubs that follow another at all, and closely.
	const usualRepeat, repeatSpread, burstSpread, spread = -0.3, 1.8, 1.2, 1.5
	repeat, long, many, mutual := usualRepeat+repeatSpread*z[0], spread*z[1], spread*z[2], spread*z[mutualUnknown]
	burst, quick := burstSpread*z[4], spread*z[5]
	grid := d.repeatGrid
	d.repeatDial = &dial{tilts: make([]float64, grid.Cells()+len(grid[2]))}
	for cell := range d.repeatDial.tilts {
		tilt := mutual * float64(cell%len(grid[2]))
		if cell < grid.Cells() {
			length, count := cell/len(grid[2])/len(grid[1]), cell/len(grid[2])%len(grid[1])
			tilt += repeat + long*(2*float64(length)/float64(len(grid[0])-1)-1) + many*float64(count)
		}
		d.repeatDial.tilts[cell] = tilt
	}
	d.burstDial = &dial{tilts: make([]float64, d.classes*d.levels.Count)}
	for cell := range d.burstDial.tilts {
		if level := cell % d.levels.Count; level < d.levels.Count-1 {
			d.burstDial.tilts[cell] = burst + quick*(1-2*float64(level)/float64(d.levels.Count))
		}
	}
}

// fitHabits draws small networks until they have the counts of repeats and visits.
func (d *drawer) fitHabits(start []float64) belief {
	const (
		steps, nudge     = 3, 0.6     // see [infer]: each slope takes a draw, whose luck would drown a small nudge
		stubs            = 1 << 13    // in each draw
		slop, sharedSlop = 0.04, 0.08 // the shares by which the model may be off in one count, and in all together
	)
	c := d.census
	if c.habits == nil {
		return belief{likeliest: start}
	}
	d.miniature(stubs)
	seed, random := d.random.Uint64(), d.random
	defer func() { d.random = random }()
	// A miniature has other hubs, so its counts are taken relative to that of all its pairs.
	all, tried := statistic.Partners(c.habitCap, statistic.Bond{}), map[[habitUnknowns]float64][]float64{}
	countsOf := func(z [habitUnknowns]float64) []float64 {
		if !d.window.Directed {
			z[mutualUnknown] = 0
		}
		if tried[z] == nil {
			d.random = rand.New(rand.NewPCG(seed, 0)) // the same luck in each draw shows the slopes better
			d.setHabits(z[:])
			log := d.newTrial(d.draw()).log()
			for _, count := range c.habits {
				tried[z] = append(tried[z], count.Of(log)[0])
			}
			tried[z] = scaled(tried[z], c.habitPartners/max(all.Of(log)[0], 1))
		}
		return tried[z]
	}
	b := infer(append(start[:habitUnknowns:habitUnknowns], 0, 0), steps, nudge, func(z []float64) (gaps []float64) {
		for i, got := range countsOf([habitUnknowns]float64(z)) {
			// All counts share a part of their noise, and any error in the degrees.
			count := c.habits[i]
			gap := got*math.Exp(sharedSlop*z[habitUnknowns+1]) + count.Deviation*z[habitUnknowns] - count.Values[0]
			gaps = append(gaps, gap/math.Hypot(count.Deviation, slop*count.Values[0]+1))
		}
		return gaps
	})
	d.setHabits(b.likeliest)
	return b
}

// countHabits shows how pairs repeat, and how a node's events bunch at each scale of time.
func (c *census) countHabits(meter *statistic.PersonMeter, s shape, signal float64) {
	const (
		// A node is counted about as often as most have partners, so that more or fewer visits show: the
		// times double within these bounds until only one node in rarity has so many.
		leastTimes, mostTimes, rarity = 4, 64, 3
		// Visits are counted in blocks of several lengths, from the span over finest to the span over coarsest.
		finest, coarsest      = 1 << 14, 8
		fewBlocks, manyBlocks = 3, 5 // lengths, below and above timingSignal
	)
	var r request
	keep := func(count statistic.Count) { c.habits = append(c.habits, count) }
	span := c.clock().span
	times := leastTimes
	for times < mostTimes && s.reaching(float64(times)) > s.nodes/rarity {
		times *= 2
	}
	pairs := statistic.Cap{Times: times, Vouches: min(c.vouches*times/2+times, statistic.MaxCap)}
	r.add(statistic.Partners(pairs, statistic.Bond{Lasting: span / lastingParts}), keep)
	if signal > degreeSignal {
		r.add(statistic.Partners(pairs, statistic.Bond{}), keep)
		if c.window.Directed {
			r.add(statistic.Partners(pairs, statistic.Bond{Mutual: true}), keep)
		}
		blocks, shortest := fewBlocks, max(span/finest, 1)
		if signal > timingSignal {
			blocks = manyBlocks
		}
		for i := range blocks {
			if block := math.Round(shortest * math.Pow(span/coarsest/shortest, float64(i)/float64(blocks-1))); i == 0 || span/coarsest > shortest {
				visits := int(min(float64(2*times), span/block/2+2))
				r.add(statistic.Visits(statistic.Cap{Times: visits, Vouches: pairs.Vouches * visits / times}, block), keep)
			}
		}
		c.shortestWait = 2 * shortest
	}
	c.survey(meter, meter.Left(), r)
	all, _ := s.web().partners(pairs)
	c.habitCap, c.habitPartners = pairs, all
	lasting := c.habits[0]
	const usual, varies = 0.15, 0.3 // the share of lasting pairs in real networks, and how far they differ in it
	trust := 1 / (1 + 2*square(lasting.Deviation/(varies*all)))
	c.lastingShare = min(max(usual+trust*(lasting.Values[0]/all-usual), 0), 1)
}
