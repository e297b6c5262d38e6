package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// What is assumed where little is measured: most real networks have some short cycles,
// and nodes in a hurry lean towards each other.
const usualClosure, usualLikeness = 3, 0.12

// trial draws a network with the settings as they are, and returns one of its statistics.
func (d *drawer) trial(s statistic.Statistic) []float64 { return d.measure(s, d.summarize(d.draw())) }

// fitLine returns the likeliest point on the line through two draws, which are at 0 and 1. It has
// a normal prior. variance gives what a cell of some size may be off by, by luck and by the model's fault.
func fitLine(r statistic.Reading, zero, one []float64, usual, spread float64, variance func(cell int, count float64) float64) float64 {
	precision := 1 / square(spread)
	pull := precision * usual
	for cell, value := range r.Values {
		slope, count := one[cell]-zero[cell], (zero[cell]+one[cell])/2
		total := r.Variance() + variance(cell, count) + 1
		pull, precision = pull+slope*(value-zero[cell])/total, precision+slope*slope/total
	}
	return pull / precision
}

// fitLocality sets the closure by the cycles and components, and the groups by the triangles.
func (d *drawer) fitLocality() {
	const little, much, slop = 0.5, 16, 0.05
	if d.cycles.Values == nil {
		return
	}
	d.closure = much
	closed := d.draw()
	many := d.measure(d.cycles.Statistic, d.summarize(closed))
	d.closure = little
	open := d.draw()
	drawn := d.summarize(open)
	few, components := d.measure(d.cycles.Statistic, drawn), len(many)-1
	many[components] = max(many[components], few[components]) // fewer would be by luck
	usual := math.Log(usualClosure/little) / math.Log(much/little)
	part := fitLine(d.cycles, few, many, usual, 0.5, func(cell int, count float64) float64 {
		variance := 2*d.stride*count + square(slop*count)
		if cell == components && d.mixingDial != nil {
			// Components also come from leaves that meet leaves, which is known only so well.
			variance += min(d.mixing.Variance()/2, square(0.2*count))
		}
		return variance
	})
	part = min(max(part, -0.2), 1.3)
	if d.stubs > wholeStubs {
		part = max(part-d.spareClosure(open, closed), min(part, usual))
	}
	closure := little * math.Pow(much/little, part)
	// Triangles that stand far out, and are a good part of all pairs, are taken to come from groups.
	// A sample of the nodes has other triangles, and so cannot tell.
	if d.triangles.Values != nil && d.stride == 1 {
		if without := d.triangles.Of(drawn)[0]; d.triangles.Values[0]-without > max(4*d.triangles.Scale, float64(d.stubs)/200) {
			d.closure = min(closure, usualClosure)
			if d.groups = d.fitGroups(without); d.groups > 0 {
				return
			}
		}
	}
	d.closure = closure
}

// spareClosure returns by what part of the way from one draw's closure to another's it can be lowered
// without moving the mean sizes. Closing cycles is most of the work of a large draw, and
// where hubs join everyone anyway, it changes no answer.
func (d *drawer) spareClosure(open, closed network) float64 {
	// These are in the logarithm of the mean size, and each is a small part of the margins. The mean
	// over the waits has the more luck in it, from those near the percolation threshold.
	const unlimited, waiting = 0.01, 0.05
	waits := d.trialWaits()
	far, near := d.newProbe(open).means(waits), d.newProbe(closed).means(waits)
	effect := max(math.Abs(far[0]-near[0])/unlimited, math.Abs(sum(far)-sum(near))/float64(len(waits))/waiting)
	return 1 / (effect + tiny)
}

// fitGroups doubles the groups until a draw has as many triangles as the reading, or until they
// are too small to find partners in. most is what a draw has without.
func (d *drawer) fitGroups(most float64) (groups int) {
	const smallest = 12 // nodes in a group
	wanted := d.triangles.Values[0]
	for count := 3; count < len(d.chosen)/smallest && most < wanted; count *= 2 {
		d.groups = count
		got := d.trial(d.triangles.Statistic)[0]
		if got < 0.85*most {
			break
		}
		if got > 1.02*most && wanted-most > got-wanted {
			groups = count
		}
		most = max(most, got)
	}
	return groups
}

// fitLoyalty sets the loyalty by the access to hubs. That answers about evenly to its logarithm,
// from little to much. Without hubs, loyalty would make a core where the data has none.
func (d *drawer) fitLoyalty() {
	const little, much, usual, spread, slop = 0.01, 3, 0.35, 0.5, 0.007
	if !d.hasHubs() {
		return
	}
	part := usual
	if d.access.Values != nil {
		without := d.trial(d.access.Statistic)
		d.loyalty = much
		// Loyalty lowers the access. A draw that says otherwise does so by luck.
		part = fitLine(d.access, without, []float64{min(d.trial(d.access.Statistic)[0], without[0])}, usual, spread, func(_ int, count float64) float64 {
			return d.stride*count/10 + square(slop*count)
		})
	}
	d.loyalty = little * math.Pow(much/little, min(part, 1.3))
}

// turnLikeness takes a step towards the measured haste, as a dial of one cell would.
func (d *drawer) turnLikeness(drawn *statistic.Summary, part float64) {
	if d.haste.Values == nil {
		return
	}
	const spread, slop = 0.15, 0.15 // of the prior, and the share by which the model is off anyway
	got := d.measure(d.haste.Statistic, drawn)[0]
	slope := 2 * got // about
	zero := got - slope*d.likeness
	likeliest := fitLine(d.haste, []float64{zero}, []float64{zero + slope}, usualLikeness, spread, func(int, float64) float64 {
		return d.stride*got + square(slop*got)
	})
	d.likeness += part * (min(max(likeliest, -0.1), 0.5) - d.likeness)
}

const paceBins = 16

// turnPace moves stubs to where the draw had fewer than the clock.
func (d *drawer) turnPace(drawn *statistic.Summary) {
	const few = 20 // a count that chance alone moves by a fifth
	edges, advances := make([]float64, paceBins+1), make([]float64, paceBins)
	for i := range edges {
		edges[i] = math.Round(d.clock.time(float64(i) / paceBins))
	}
	got := statistic.Times(edges).Of(drawn)
	total := sum(got)
	for i, count := range got {
		wanted := total * (d.clock.read(edges[i+1]) - d.clock.read(edges[i]))
		advances[i] = (d.pace.readings[i+1] - d.pace.readings[i]) * math.Pow((wanted+few)/(count+few), 0.7)
		advances[i] = min(max(advances[i], 0.2/paceBins), 5.0/paceBins)
	}
	d.pace = newClock(d.pace.times, advances)
}

// likelyStrengths returns what the pairs of each class should be like. A draw left to
// itself gives long habits to hubs, who have room for them, far more than real
// networks do. So all classes are taken to be nearly alike, as far as the reading allows.
func (d *drawer) likelyStrengths(got []float64) []float64 {
	const kinds = statistic.Kinds
	var common [kinds]float64
	for cell, count := range got {
		common[cell%kinds] += count
	}
	const variance, slope = 0.4, 0.15 // of the prior, in which each higher class has somewhat stronger pairs
	belief, likely := newDial(d.strengths, len(got), kinds, func(i, j int) float64 {
		near := variance * math.Exp(-math.Abs(float64(i/kinds-j/kinds))/2)
		switch {
		case i%kinds == statistic.Brief || j%kinds == statistic.Brief:
			return 0
		case i%kinds != j%kinds:
			return 0.7 * near
		}
		return near
	}), make([]float64, len(got))
	for range 4 {
		for from := 0; from < len(got); from += kinds {
			row := likely[from:][:kinds]
			for kind := range row {
				row[kind] = common[kind] * math.Exp(belief.tilts[from+kind]+slope*float64(kind*(from/kinds-1)))
			}
			scale := sum(got[from:][:kinds]) / max(sum(row), 1e-9)
			for kind := range row {
				row[kind] *= scale
			}
		}
		if belief.Values == nil {
			break
		}
		belief.turn(likely, 1)
	}
	return likely
}

// correctPopulation draws the nodes again, and allows for how far matching moves them
// from the goals.
func (d *drawer) correctPopulation(drawn *trial) {
	var portions []portion
	for i := range d.goals {
		g := &d.goals[i]
		if g.measured == nil {
			continue
		}
		g.shifts = make([]float64, len(g.values))
		for _, n := range d.chosen {
			portions = g.spread(portions[:0], n, d.random)
			for _, p := range portions {
				g.shifts[p.cell] += d.stride * float64(p.weight)
			}
		}
		for cell, count := range g.measured(drawn)[:len(g.values)] {
			g.shifts[cell] -= d.stride * count
		}
	}
	d.weigh(d.cohorts, d.goals, weighRounds/4)
	d.population = d.populate(d.cohorts, d.random)
}
