package synthetic

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// An outline is what the counts of partners say of the shape: a guess for each kind of network, the likeliest first.
type outline []guess

// A guess has the unknowns of a shape, and after them the noise that each survey shares.
type guess struct {
	belief
	kind
	roughNodes, chance float64
}

// A kind of network has how far a few hubs hold its nodes, from 0 to 1, and its chance before any count.
type kind struct{ starry, common float64 }

var kinds = []kind{{0, 0.75}, {0.5, 0.15}, {1, 0.1}}

func (g *guess) shapeOf(unknowns []float64) shape { return newShape(g.roughNodes, g.starry, unknowns) }

func (o outline) likeliest() shape { return o[0].shapeOf(o[0].likeliest) }

// draw returns a shape that is about as likely as the true one.
func (o outline) draw(random *rand.Rand) shape {
	chances := make([]float64, len(o))
	for i := range o {
		chances[i] = o[i].chance
	}
	g := &o[newChoice(chances).draw(random)]
	return g.shapeOf(g.draw(random))
}

// explain finds the outline of the counts so far. It starts from an earlier outline, if there is one.
func (c *census) explain() {
	var o outline
	earlier := c.outline
	const steps, nudge = 10, 0.01 // see [infer]
	const hopeless = 1e-4         // a guess with no more chance than this is dropped
	if earlier == nil {
		for _, k := range kinds {
			earlier = append(earlier, guess{kind: k, roughNodes: c.roughNodes, chance: 1})
		}
	}
	best := math.Inf(1)
	for _, g := range earlier {
		if g.chance > hopeless {
			unknowns := make([]float64, shapeUnknowns+c.surveys)
			copy(unknowns, g.likeliest)
			g.belief = infer(unknowns, steps, nudge, func(z []float64) []float64 { return c.gaps(g.shapeOf(z), z[shapeUnknowns:]) })
			o, best = append(o, g), min(best, g.surprise)
		}
	}
	total := 0.0
	for i := range o {
		o[i].chance = o[i].common * math.Exp(best-o[i].surprise)
		total += o[i].chance
	}
	for i := range o {
		o[i].chance /= total
	}
	slices.SortFunc(o, func(a, b guess) int { return cmp.Compare(b.chance, a.chance) })
	c.outline = o
}

// gaps returns by how many deviations a shape misses each count.
func (c *census) gaps(s shape, shared []float64) (gaps []float64) {
	w := s.web()
	for _, count := range c.counts {
		expected, slop := w.expect(count)
		gaps = append(gaps, (expected+count.deviation*shared[count.survey]-count.value)/math.Hypot(count.deviation, slop))
	}
	return gaps
}

// expect returns what a count would be without noise, and by how much the web may miss that: a
// little, and more where the cap leaves out more.
func (w web) expect(count partnerCount) (expected, slop float64) {
	const (
		// Hubs meet their leaves before their vouches run out, so a count in time order gains this part of what the cap leaves out.
		regained = 0.07
		// The web may miss by a share of the count, and by a share of what the cap leaves out.
		slopAll, slopLeftOut = 0.007, 0.06
		triedSlop            = 0.4 // of that, once a draw has shown most of the gap
		leastSlop            = 0.1 // in nodes, so that it is never zero
	)
	expected, whole := w.partners(count.Cap)
	uncounted := 1 - expected/whole
	slop = math.Hypot(slopAll, slopLeftOut*uncounted) * max(count.value, 0)
	switch {
	case count.drawn > 0:
		expected, slop = expected*count.drawn, slop*triedSlop
	case count.timed:
		expected *= 1 + regained*uncounted
	}
	return expected, slop + leastSlop
}
