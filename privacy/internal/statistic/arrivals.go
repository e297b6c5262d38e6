package statistic

import "slices"

// A Side says which nodes of an event are counted.
type Side int

// The sides of an event.
const (
	Either Side = iota
	Sender
	Receiver
)

func (v *vouching) claimSide(e Event, side Side) {
	if side != Receiver {
		v.claim(e.From, e.To)
	}
	if side != Sender {
		v.claim(e.To, e.From)
	}
}

// Arrivals counts, for each cut, the nodes that were on one side of an event before it. The cuts ascend.
//
// Bound: 1 + vouches. The events make their claims in time order, and each count is the number granted up to a
// place in that list which no event moves. So the lemma at [vouching] applies.
func Arrivals(side Side, vouches int, cuts []float64) Tally {
	c := Cap{1, vouches}
	return Tally{name: "arrivals", bound: c.bound(), count: func(l *Log) []int64 {
		v, counts, rest := c.start(l), make([]int64, len(cuts)), l.events
		for i, cut := range cuts {
			for ; len(rest) > 0 && rest[0].At < cut; rest = rest[1:] {
				v.claimSide(rest[0], side)
			}
			counts[i] = v.granted
		}
		return counts
	}}
}

// Departures counts, for each cut, the nodes that are on one side of an event at it or later.
//
// Bound: 1 + vouches. It is [Arrivals] with time run backwards.
func Departures(side Side, vouches int, cuts []float64) Tally {
	c := Cap{1, vouches}
	return Tally{name: "departures", bound: c.bound(), count: func(l *Log) []int64 {
		v, counts, last := c.start(l), make([]int64, len(cuts)), len(l.events)-1
		for i, cut := range slices.Backward(cuts) {
			for ; last >= 0 && l.events[last].At >= cut; last-- {
				v.claimSide(l.events[last], side)
			}
			counts[i] = v.granted
		}
		return counts
	}}
}
