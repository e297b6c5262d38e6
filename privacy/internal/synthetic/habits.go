package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// mostRepeats is the most steps in which a synthetic pair has events.
const mostRepeats = 512

// A pair is lasting if it goes on for more than one of lastingParts of the data's span.
const lastingParts = 16

// A habit is how a pair repeats its contact.
type habit struct {
	length float64
	events int
	mutual bool
}

// habits draws from a fine grid of lengths, numbers of events, and ways: one way or both.
type habits struct {
	least, width float64 // the logarithm of the least length, and the step to the next
	// For pairs that can go one way only, either way, and both ways only: the choice of
	// a length, where 0 is a single step, and for each length the choice of the rest.
	lengths [3]choice
	rests   [3][]choice
}

const (
	habitLengths = 40 // even steps in the logarithm of a pair's length
	habitCounts  = 17 // by half octaves from 2 to mostRepeats
)

const (
	// The ways that a pair may go, given its two nodes.
	oneWayOnly = iota
	eitherWay
	bothWaysOnly
)

// newHabits turns the tilts of the dials into the habits of the pairs whose lesser node is in a class.
func (d *drawer) newHabits(class int) *habits {
	grid := d.repeatGrid
	h := &habits{least: grid[0][0], width: (grid[0][len(grid[0])-1] + 0.5 - grid[0][0]) / habitLengths}
	tilts := make([]float64, grid.Cells()+2)
	if d.repeatDial != nil {
		copy(tilts, d.repeatDial.tilts)
	}
	var totals [3][]float64
	for length := range habitLengths + 1 {
		weights := d.habitWeights(h, class, length, tilts)
		for kind := range totals {
			allowed := slices.Clone(weights)
			for i := range allowed {
				if kind == oneWayOnly && i%2 == 1 || kind == bothWaysOnly && i%2 == 0 {
					allowed[i] = 0
				}
			}
			totals[kind], h.rests[kind] = append(totals[kind], sum(allowed)), append(h.rests[kind], newChoice(allowed))
		}
	}
	for kind := range totals {
		h.lengths[kind] = newChoice(totals[kind])
	}
	return h
}

// habitWeights returns how likely each number of events is at one length, one way and both ways in turn.
func (d *drawer) habitWeights(h *habits, class, length int, tilts []float64) []float64 {
	// Before any tilt, about half the pairs repeat, and long pairs with few events are the more common.
	const (
		mutualRarity = 16   // a pair in a single step goes one way so many times as often as both
		longer       = 2    // the logarithm of the weight rises by this from the shortest length to the longest
		fewer        = 0.45 // and falls by this with each half octave of events
		repeatMass   = 8    // about the sum of a length's weights on average, which is divided out
	)
	grid, ways := d.repeatGrid, len(d.repeatGrid[2])
	var portions []statistic.Portion
	weights := make([]float64, 2*habitCounts)
	for way := range ways {
		if length == 0 {
			weights[way] = math.Exp(tilts[grid.Cells()+way]) / float64(1+(mutualRarity-1)*way)
			continue
		}
		octaves := h.least + (float64(length)-0.5)*h.width
		for count := 0; count < habitCounts && float64(count)/2 <= octaves; count++ {
			tilt := 0.0
			portions = grid.Spread(portions[:0], octaves, 1+float64(count)/2, float64(way))
			for _, p := range portions {
				tilt += tilts[p.Cell] * float64(p.Weight) / statistic.GridUnit
			}
			if d.strengthDial != nil {
				lean := d.strengthDial.tilts[class*statistic.Kinds:]
				for kind, share := range d.ramp.Shares(octaves, math.Exp2(1+float64(count)/2)) {
					tilt += share * (lean[kind] - lean[statistic.Brief])
				}
			}
			weights[2*count+way] = math.Exp(tilt+longer*float64(length)/habitLengths-fewer*float64(count)) / (repeatMass * habitLengths * float64(ways))
		}
	}
	return weights
}

// drawHabit returns a habit that lasts at most room steps, or just that long if fill is set.
func (d *drawer) drawHabit(room float64, class, kind int, fill bool) habit {
	h, length := d.habits[min(class, len(d.habits)-1)], 0
	if room >= 1 {
		length = min(max(int((quickLog2(room)-h.least)/h.width)+1, 1), habitLengths)
	}
	if !fill {
		length = h.lengths[kind][:length+1].draw(d.random)
	}
	rest := h.rests[kind][length].draw(d.random)
	drawn := habit{events: 1, mutual: rest%2 == 1}
	if length > 0 {
		drawn.events = min(max(int(math.Exp2(1+(float64(rest/2)+d.random.Float64()-0.5)/2)+0.5), 2), mostRepeats)
		if drawn.length = min(math.Exp2(h.least+(float64(length)-d.random.Float64())*h.width), room); fill {
			drawn.length = room
		}
	}
	return drawn
}
