package statistic

import (
	"math"
	"slices"
)

// Visits counts each node once for each block of time in which it has an event, within a cap. Blocks have so many
// steps, and with 0 each instant is one. Bursts make few visits of many events, and repeats many of few pairs.
//
// Bound: Times + Vouches. The events make their claims in time order. The lemma at [vouching] holds if a run's spare unit at a
// node means this: it has one more time left there, and has counted the node in this block only if the other run has.
//
//   - That run then has room at the node whenever the other has, and the spare outlasts a grant by both and the end of a block.
//   - If it alone grants a claim on the node, both have equal times left, and either none or have both counted it in this
//     block. So the node is from then on the same in both, and the other run has a spare vouch.
//   - If a run alone grants a claim by a spare vouch, the other gains a spare at the claimed node.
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
