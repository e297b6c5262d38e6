package synthetic

import "slices"

// This file makes the clock of a census from its curves.

// clock guesses when pairs are active: where nodes arrive and depart, and while they are present.
func (c *census) clock() clock {
	const presence = 6 // a node that stays throughout has so many pairs between its first and its last
	curves := c.plainCurves()
	if curves[arriving].Values == nil {
		return newClock([]float64{0, c.steps()}, []float64{1})
	}
	first, last := curves[arriving].along(arriving, c.steps()), curves[departing].along(departing, c.steps())
	edges := slices.Compact(slices.Sorted(slices.Values(slices.Concat(first.times, last.times))))
	span, advances := max(last.time(late)-first.time(early), 1), make([]float64, len(edges)-1)
	for i := range advances {
		from, to := edges[i], edges[i+1]
		// Noise alone would have a few nodes present in idle times.
		present := max(min(first.read(from), first.read(to))+first.read(to)-last.read(from)-last.read(to), 0) / 2
		present = max(present-curves[arriving].Deviation/max(curves[arriving].total, 1), 0)
		advances[i] = first.read(to) - first.read(from) + last.read(to) - last.read(from) + presence*present*min((to-from)/span, 1)
	}
	return newClock(edges, advances)
}

// plainCurves returns the best curves so far of first and last times, on either side of an event.
func (c *census) plainCurves() [2]curve {
	if c.fine[arriving].Values != nil && !c.window.Directed {
		return c.joined()
	}
	return c.rough
}

// joined returns the fine curves, with those cuts of the rough ones that lie beyond theirs.
func (c *census) joined() [2]curve {
	curves := c.fine
	for way, rough := range c.rough {
		fine := &curves[way]
		if rough.cuts == nil || len(fine.cuts) == 0 {
			continue
		}
		// The rough curve shares out what lies before the first cut, and after the last.
		along, shares := rough.along(way, c.steps()), fine.shares(way)
		first, last := fine.cuts[0], fine.cuts[len(fine.cuts)-1]
		edges, passed := slices.Compact(slices.Sorted(slices.Values(slices.Concat(fine.cuts, rough.cuts)))), []float64(nil)
		inner := fine.along(way, c.steps())
		for _, edge := range edges {
			share := inner.read(edge)
			switch {
			case edge < first && along.read(first) > 0:
				share = shares[0] * along.read(edge) / along.read(first)
			case edge > last && along.read(last) < 1:
				share = 1 - shares[len(shares)-1]*(1-along.read(edge))/(1-along.read(last))
			}
			if way == departing {
				share = 1 - share
			}
			passed = append(passed, share*max(fine.total, fine.Deviation))
		}
		fine.cuts, fine.Values = edges, passed
	}
	return curves
}
