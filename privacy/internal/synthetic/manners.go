package synthetic

import (
	"math"
	"math/rand/v2"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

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
