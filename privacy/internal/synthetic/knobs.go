package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// This file fits the settings that are single numbers, and so have no dial.

// What is assumed where little is measured: most real networks have some short cycles,
// and a node in a burst tends to meet others that are in one too.
const usualClosure, usualLikeness = 3, 0.12

// farthestPart is how far a setting may go along the line of [fitLine], on which its higher trial is at 1.
const farthestPart = 1.3

// trial draws a network with the settings as they are, and returns one of its statistics.
func (d *drawer) trial(s statistic.Statistic) []float64 { return d.measure(s, d.summarize(d.draw())) }

// fitLine estimates a setting from a statistic of two draws, with the setting at 0 and at 1. It takes the statistic to be
// linear in the setting, which has a normal prior of the mean usual and the deviation spread. variance gives what a cell
// of some size may be off by, by luck and by the model's fault.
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
	const (
		little, much      = 0.5, 16   // the closures of the two trial draws, between which the logarithm is fitted
		spread, leastPart = 0.5, -0.2 // the prior's deviation on that line, and its lower end
		slop              = 0.05      // the share of a cell by which the model may be off
		leafSlop          = 0.2       // the most, as a share of the components, that doubt of the mixing adds
		// Groups are tried if the triangles in excess pass so many scales of the noise, and one for so many stubs.
		clearScales, stubsPerTriangle = 4, 200
	)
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
	part := fitLine(d.cycles, few, many, usual, spread, func(cell int, count float64) float64 {
		variance := 2*d.stride*count + square(slop*count)
		if cell == components && d.mixingDial != nil {
			// Components also come from leaves that meet leaves, which is known only so well.
			variance += min(d.mixing.Variance()/2, square(leafSlop*count))
		}
		return variance
	})
	part = min(max(part, leastPart), farthestPart)
	if d.stubs > wholeStubs {
		part = max(part-d.spareClosure(open, closed), min(part, usual))
	}
	closure := little * math.Pow(much/little, part)
	// Triangles that stand far out, and are a good part of all pairs, are taken to come from groups.
	// A sample of the nodes has other triangles, and so cannot tell.
	if d.triangles.Values != nil && d.stride == 1 {
		if without := d.triangles.Of(drawn)[0]; d.triangles.Values[0]-without > max(clearScales*d.triangles.Scale, float64(d.stubs)/stubsPerTriangle) {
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
	// The changes that go unnoticed in the logarithm of the mean size, without a waiting limit and on average over the limits.
	// Each is a small part of the margins. The second has more luck in it, from limits at which spreading barely takes off.
	const unlimited, waiting = 0.01, 0.05
	waits := d.trialWaits()
	far, near := d.newProbe(open).means(waits), d.newProbe(closed).means(waits)
	effect := max(math.Abs(far[0]-near[0])/unlimited, math.Abs(sum(far)-sum(near))/float64(len(waits))/waiting)
	return 1 / (effect + tiny)
}

// fitGroups doubles the groups until a draw has as many triangles as the reading, or until they
// are too small to find partners in. most is what a draw has without.
func (d *drawer) fitGroups(most float64) (groups int) {
	const (
		fewest, smallest = 3, 12 // groups, and nodes in a group
		// Against the most triangles so far: a draw below worse ends the search, and only one above better is a gain.
		worse, better = 0.85, 1.02
	)
	wanted := d.triangles.Values[0]
	for count := fewest; count < len(d.chosen)/smallest && most < wanted; count *= 2 {
		d.groups = count
		got := d.trial(d.triangles.Statistic)[0]
		if got < worse*most {
			break
		}
		if got > better*most && wanted-most > got-wanted {
			groups = count
		}
		most = max(most, got)
	}
	return groups
}

// fitLoyalty sets the loyalty by how many nodes have a hub among their partners, which is about linear in its
// logarithm. Without hubs, loyalty would make a core where the data has none.
func (d *drawer) fitLoyalty() {
	const (
		little, much   = 0.01, 3   // the loyalties at 0 and 1 on the line
		usual, spread  = 0.35, 0.5 // the prior on that line
		steadier, slop = 10, 0.007 // a draw's variance is its count over steadier, and the model may be off by the share slop
	)
	if !d.hasHubs() {
		return
	}
	part := usual
	if d.access.Values != nil {
		without := d.trial(d.access.Statistic)
		d.loyalty = much
		// Loyalty lowers the access. A draw that says otherwise does so by luck.
		part = fitLine(d.access, without, []float64{min(d.trial(d.access.Statistic)[0], without[0])}, usual, spread, func(_ int, count float64) float64 {
			return d.stride*count/steadier + square(slop*count)
		})
	}
	d.loyalty = little * math.Pow(much/little, min(part, farthestPart))
}

// turnLikeness takes a step towards the measured haste, as a dial of one cell would.
func (d *drawer) turnLikeness(drawn *statistic.Summary, part float64) {
	if d.haste.Values == nil {
		return
	}
	const spread, slop = 0.15, 0.15 // of the prior, and the share by which the model is off anyway
	const least, most = -0.1, 0.5   // likeness
	const response = 2              // about how fast the haste grows with the likeness, relative to its size
	got := d.measure(d.haste.Statistic, drawn)[0]
	slope := response * got
	zero := got - slope*d.likeness
	likeliest := fitLine(d.haste, []float64{zero}, []float64{zero + slope}, usualLikeness, spread, func(int, float64) float64 {
		return d.stride*got + square(slop*got)
	})
	d.likeness += part * (min(max(likeliest, least), most) - d.likeness)
}

// paceBins is the number of even parts of the clock in which the pace of the stubs is corrected.
const paceBins = 16

// turnPace moves stubs to where the draw had fewer than the clock.
func (d *drawer) turnPace(drawn *statistic.Summary) {
	const (
		few              = 20       // is added to each count, since chance alone moves one so small by a fifth
		damping          = 0.7      // the power of the correction that one round makes
		slowest, fastest = 0.2, 5.0 // times an even pace
	)
	edges, advances := make([]float64, paceBins+1), make([]float64, paceBins)
	for i := range edges {
		edges[i] = math.Round(d.clock.time(float64(i) / paceBins))
	}
	got := statistic.Times(edges).Of(drawn)
	total := sum(got)
	for i, count := range got {
		wanted := total * (d.clock.read(edges[i+1]) - d.clock.read(edges[i]))
		advances[i] = (d.pace.readings[i+1] - d.pace.readings[i]) * math.Pow((wanted+few)/(count+few), damping)
		advances[i] = min(max(advances[i], slowest/paceBins), fastest/paceBins)
	}
	d.pace = newClock(d.pace.times, advances)
}
