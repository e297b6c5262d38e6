package statistic

import (
	"math"
	"slices"
)

// Visits counts each node once for each block of time in which it has an event, within a cap. Blocks have so many
// steps, and with 0 each instant is one. Bursts make few visits of many events, and repeats many of few pairs.
//
// Bound: Times + Vouches. The events make their claims in time order, and a node that was counted in a block has no
// more room in it. The lemma at [vouching] holds with one change. A run's spare unit at a node is one more time left,
// and either both runs agree on whether they have counted the node in this block, or only the other run has. The
// second arises when the other run grants a claim by a spare vouch, and turns into the first when the block ends.
// A claim on the node that both grant keeps the first. In either, the other run grants none that this one refuses. If only this one grants it,
// then both have as many times left, and that is none or both have counted it in this block: the node is from then on the same in both.
func Visits(c Cap, block float64) Tally {
	return Tally{name: "visits", bound: c.bound(), count: func(l *Log) []int64 {
		v, latest := c.start(l), slices.Repeat([]float64{math.Inf(-1)}, l.nodes)
		for _, e := range l.events {
			now := e.At
			if block > 0 {
				now = math.Floor(now / block)
			}
			for _, ends := range [2][2]uint32{{e.From, e.To}, {e.To, e.From}} {
				if latest[ends[0]] < now && v.claim(ends[0], ends[1]) {
					latest[ends[0]] = now
				}
			}
		}
		return []int64{v.granted}
	}}
}
