package synthetic

import (
	"math"
	"math/rand/v2"
)

// A prior draws nodes as they might be if the tables said nothing: a node is
// present for a stay, and its events fall evenly in that.
type prior struct {
	*Model
	events float64 // how many a pair has, if those close together count as one
	pairs  float64
}

// stayClasses is the number of classes of stay, from all the time to an instant.
const stayClasses = 12

// briefStay is the share of the clock below which a life is measured in real time.
const briefStay = 1. / 16

// drawStay returns a share of the clock, and whether that may be so brief as to be measured in real time.
func (p prior) drawStay(degree int, random *rand.Rand) (stay float64, brief bool) {
	const (
		// The chance of staying throughout is always, plus perShare times the share of all nodes that it met, up to mostAlways.
		always, perShare, mostAlways = 0.5, 2, 0.9
		// Of the others, half stay for any share of the clock. Of the rest, one in instantRarity times the degree stays for an instant.
		instantRarity = 5
		// What is left is even in the logarithm, down to some octaves below one step. A power of the degree narrows that range.
		belowStep, narrowing = 2, 0.15
	)
	switch {
	// A node that met much of the network was likely there throughout.
	case random.Float64() < min(always+perShare*float64(degree)/float64(len(p.degrees)), mostAlways):
		return 1, false
	case random.IntN(2) == 0:
		return 1 - random.Float64(), false
	case random.IntN(instantRarity*degree) == 0:
		return 0, false
	}
	return math.Exp2(-min(math.Log2(p.clock.span)+belowStep, lengthOctaves) * random.Float64() / math.Pow(float64(degree), narrowing)), true
}

// draw returns a node of some degree, and the class of its stay.
func (p prior) draw(degree int, random *rand.Rand) (n member, stayClass int) {
	const (
		// A node's stay holds at least crowd times as many pairs as its own. A bound below negligible, on the clock, is dropped.
		crowd, negligible = 3, 0.02
		repeatAnyway      = 8 // one node in so many has repeats, whatever the readings say
		// A life that is too long is drawn again within so many octaves below the longest, narrowed by a power of the degree.
		redrawOctaves, narrowing = 4, 0.25
		classOctaves             = 1.5 // the width of a class of stay
	)
	stay, brief, span := 0.0, true, p.clock.span
	if p.census != nil {
		stay, stayClass = drawEarnedStay(p.stayOdds, degree, random)
	} else {
		stay, brief = p.drawStay(degree, random)
	}
	// No node has most of the pairs of its time.
	least := min(crowd*float64(degree-1)/p.pairs, 1)
	if least < negligible {
		least = 0
	}
	if stay < least {
		stay, brief = least, false
	}
	events := float64(degree)
	if random.Float64() > 1/p.events || random.IntN(repeatAnyway) == 0 || degree > 1 && random.IntN(2) == 0 {
		events = max(2, events*p.events)
	}
	// These are the least and the greatest of that many uniform times.
	start := random.Float64() * (1 - stay)
	first := start + stay*(1-math.Pow(random.Float64(), 1/events))
	last := first
	if events > 1 {
		last += (start + stay - first) * math.Pow(random.Float64(), 1/(events-1))
	}
	n.First, n.Last, n.Degree = p.clock.time(first), p.clock.time(last), int32(degree)
	// A brief visit takes no longer when the network is quiet.
	if brief && stay < briefStay {
		n.First, n.Last = p.clock.around(first, (last-first)*span, random)
	}
	if n.Last-n.First > p.longest && least == 0 {
		length := p.longest * math.Exp2(-redrawOctaves*random.Float64()/math.Pow(float64(degree), narrowing))
		n.First, n.Last = p.clock.around(random.Float64(), length, random)
		stay = length / span
	}
	n.First, n.Last = p.round(n.First), p.round(n.Last)
	if p.window.Directed {
		n.drawRole(random)
	}
	if p.census == nil {
		stayClass = int(min(math.Ceil(-math.Log2(stay)/classOctaves), stayClasses-1))
	}
	return n, stayClass
}

// round puts a time on a whole step, if the events in a step are simultaneous.
func (m *Model) round(time float64) float64 {
	if m.onSteps {
		return math.Floor(time)
	}
	return time
}

// drawRole makes a node one-way, lopsided or balanced.
func (n *member) drawRole(random *rand.Rand) {
	// Each pair of numbers is a base, and what is added to it for a node of few partners.
	const (
		oneSided, oneSidedFew = 0.15, 0.5 // the chance that all its pairs begin in one direction
		lopsided, lopsidedFew = 0.6, 0.2  // the chance of that, or that most do
		spread, spreadFew     = 0.15, 0.3 // for the others, the deviation of the share that it begins
		orderFew              = 6         // with few pairs, it mostly sends first or receives first
		// One in answerRarity of the one-sided nodes is two-way all the same. Living for just an instant makes that rarer.
		answerRarity, instantRarity = 3, 4
	)
	degree := float64(n.Degree)
	switch kind := random.Float64(); {
	case kind < oneSided+oneSidedFew/degree || n.Last == n.First && random.IntN(2) == 0:
		n.TwoWay = random.IntN(answerRarity) == 0 && (n.Last > n.First || random.IntN(instantRarity) == 0)
	case kind < lopsided+lopsidedFew/degree:
		n.Outs, n.TwoWay = int32(math.Pow(degree/2+1, random.Float64())), true
	default:
		share := min(max(0.5+(spread+spreadFew/math.Sqrt(degree))*random.NormFloat64(), 0), 1)
		n.Outs, n.TwoWay = int32(share*degree+random.Float64()), true
	}
	if n.Degree == 1 && n.Last == n.First && n.TwoWay {
		n.TwoWay = random.IntN(instantRarity) == 0
	}
	if n.Outs = min(n.Outs, n.Degree); random.IntN(2) == 0 {
		n.Outs = n.Degree - n.Outs
	}
	n.order = random.NormFloat64() * (1 + orderFew/degree)
}

// eventsPerPair returns about how many well separated events a pair has.
func (m *Model) eventsPerPair() float64 {
	// A lasting pair adds so many in a census. Otherwise it adds the logarithm of its events, up to mostAdded.
	const added, mostAdded = 2, 4
	if m.census != nil {
		return 1 + added*m.census.lastingShare
	}
	if m.repeats.Values == nil {
		return 1
	}
	long, width := 0.0, m.repeatGrid.Cells()/len(m.repeatGrid[0])
	for cell, count := range m.repeats.Values[:m.repeatGrid.Cells()] {
		if m.repeatGrid[0][cell/width] > math.Log2(m.clock.span/lastingParts) {
			long += count * min(m.repeatGrid[1][cell%width/len(m.repeatGrid[2])], mostAdded)
		}
	}
	return 1 + max(long, 0)/(float64(m.stubs)/2)
}
