package statistic

import "slices"

// A Tally is a list of counts that protects a person. Adding a person with all their events raises
// each count by between 0 and the bound, however many partners they have.
type Tally struct {
	name string
	// count's length must not depend on the log.
	count func(*Log) []int64
	bound int64
}

// Of returns the tally without noise, of a network that was drawn.
func (t Tally) Of(synthetic *Log) []float64 { return inUnits(t.count(synthetic), 1) }

// A Cap limits what one person adds to a tally. A node is counted at most Times times, each time
// on the word of a partner, and vouches for at most Vouches others. Each counts as the nearest number from 1 to [MaxCap].
type Cap struct{ Times, Vouches int }

// MaxCap keeps a bound well below personUnit, so that scaling by their whole quotient wastes little.
const MaxCap = 1 << 16

// room brings any cap into range, so that no proof rests on the code that chose it.
func (c Cap) room() (times, vouches int32) {
	return int32(min(max(c.Times, 1), MaxCap)), int32(min(max(c.Vouches, 1), MaxCap))
}

func (c Cap) bound() int64 {
	times, vouches := c.room()
	return int64(times + vouches)
}

// A vouching goes through a list of claims, each that a node be counted on the word of a partner.
// It grants one if both still have room.
//
// Lemma: if the list loses all claims that name one person, and the rest keep their order, then the
// number granted up to any place in it falls by between 0 and Times + Vouches.
//
// Losing the claims is the same as giving that person no room of either kind. Take the room away one
// unit at a time, and compare the run with a unit more, A, to the run without it, B. At every place, either
//
//  1. both have granted as many, and have the same room but for one spare unit that A has somewhere, or
//  2. A has granted one more, and they have the same room but for one spare unit that B has somewhere.
//
// It starts in state 1. A claim that both grant or both refuse keeps the state. If they differ, the run with the
// spare unit has granted it, and used that unit. The other run keeps a unit at the claim's other end that the
// first has spent, which is the other state. So each unit changes the number by 0 or 1.
type vouching struct {
	times, vouches []int32 // the room that each node has left
	granted        int64
}

// start gives each node of a log its full room.
func (c Cap) start(l *Log) *vouching {
	times, vouches := c.room()
	return &vouching{times: slices.Repeat([]int32{times}, l.nodes), vouches: slices.Repeat([]int32{vouches}, l.nodes)}
}

func (v *vouching) claim(node, partner uint32) (granted bool) {
	if v.times[node] == 0 || v.vouches[partner] == 0 {
		return false
	}
	v.times[node]--
	v.vouches[partner]--
	v.granted++
	return true
}
