package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A choice draws an index by cumulative weights.
type choice []float64

func newChoice(weights []float64) choice {
	for i := 1; i < len(weights); i++ {
		weights[i] += weights[i-1]
	}
	return weights
}

func (c choice) draw(random *rand.Rand) int {
	place, index := (1-random.Float64())*c[len(c)-1], 0
	if place <= c[0] { // which is often the likeliest by far
		return 0
	}
	for rest := len(c); rest > 1; {
		half, step := rest/2, 0
		if c[index+half-1] < place { // compiled without a branch
			step = half
		}
		index, rest = index+step, rest-half
	}
	return index
}

// A beat is one time in the series of a node's stubs, or of a pair's events.
type beat struct {
	at float64
	// level is how closely it was meant to follow another beat. The top level stands for
	// none, and fixed for a beat that was given. class chose the level.
	level, class int16
	turn         int32 // when it was placed
}

const fixed = math.MaxInt16

// instant is a part of a step so small that taking it off the step's end gives a time just inside.
const instant = 0x1p-16

// placeBeats times those beats that are not fixed, from low to high, and sorts all.
// Coarse levels go first. Each follows one that is placed already, so that busy
// moments attract more at every scale. free times a beat that follows none.
func (d *drawer) placeBeats(beats []beat, low, high float64, free func() float64) {
	if len(beats) > 3 { // a shorter series seldom has two beats to put in order
		d.sortBeats(beats, func(b *beat) uint64 { return uint64(d.levels.Count - min(int(b.level), d.levels.Count)) })
	}
	// In a long series the given beats are followed less often, and some beats follow none
	// whatever their level. Otherwise much of it could crowd at its two ends.
	const short, rootRarity = 8, 3 // the beats in a short series; the square root of a long one's, over rootRarity, follow none
	given, roots := 0, 0
	if len(beats) > short {
		roots = int(math.Ceil(math.Sqrt(float64(len(beats))) / rootRarity))
	}
	for i := range beats {
		switch b, level := &beats[i], int(beats[i].level); {
		case level == fixed:
			given++
		case level == d.levels.Count-1 || d.levels.Length(level) >= 2*(high-low)+2 || i < given+roots:
			b.at = free()
		case d.random.IntN(len(beats)) < short:
			b.at = d.near(beats[d.random.IntN(i)].at, level, low, high)
		default:
			b.at = d.near(beats[given+d.random.IntN(i-given)].at, level, low, high)
		}
		beats[i].turn = int32(i)
	}
	d.sortBeats(beats, func(b *beat) uint64 { return bulk.FloatKey(b.at) })
}

func (d *drawer) sortBeats(beats []beat, key func(*beat) uint64) {
	d.spare = slices.Grow(d.spare[:0], len(beats))
	bulk.Sort(beats, d.spare[:len(beats)], key)
}

// near returns a time at a level's distance from another, and from low to high.
func (d *drawer) near(time float64, level int, low, high float64) float64 {
	if level == 0 {
		return time
	}
	middle, reach := time, d.levels.Length(level)/2
	if d.onSteps {
		middle, high = middle+0.5, high+1-instant
	}
	if at, ok := d.clock.within(max(middle-reach, low), min(middle+reach, high), d.random); ok {
		return d.round(at)
	}
	return time
}

// landings calls visit for each beat that was not fixed, with the time of the nearest one that was
// placed before it. In a busy series that is much nearer than its level meant, which a dial must
// know to judge what its tilts do.
func (d *drawer) landings(beats []beat, visit func(b beat, nearest float64)) {
	stack := d.spare[:0] // the beats so far that no later one was placed before
	settle := func(next float64) {
		b, nearest := stack[len(stack)-1], next
		if stack = stack[:len(stack)-1]; len(stack) > 0 && b.at-stack[len(stack)-1].at < next-b.at {
			nearest = stack[len(stack)-1].at
		}
		if b.level != fixed {
			visit(b, nearest)
		}
	}
	for _, b := range beats {
		for len(stack) > 0 && stack[len(stack)-1].turn > b.turn {
			settle(b.at)
		}
		stack = append(stack, b)
	}
	for len(stack) > 0 {
		settle(math.Inf(1))
	}
	d.spare = stack
}
