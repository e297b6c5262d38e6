package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A stub is one end of a pair that is yet to be made: a node, and a time at which it wants a partner.
// It is packed into 16 bytes, since the stubs are most of the memory of a large draw.
type stub struct {
	at        float64
	node      uint32
	slackBits uint16 // the 16 bits of a float32 that follow its sign
	tempo     uint8  // the logarithm of the slack: low in a burst, high in a quiet time
	flags     uint8  // the grade, and the bits below
}

const (
	gradeMask = 1<<4 - 1
	outBit    = 1 << 4
	takenBit  = 1 << 5

	slackShift = 15
	endless    = 0x7f800000 >> slackShift // +Inf
)

func newStub(node int, at, slack float64, grade int, out bool) stub {
	s := stub{at: at, node: uint32(node), slackBits: uint16(math.Float32bits(float32(slack)) >> slackShift), flags: uint8(grade)}
	if out {
		s.flags |= outBit
	}
	return s
}

// slack is how far the stub can move without changing its node's timeline much.
func (s *stub) slack() float64 {
	return float64(math.Float32frombits(uint32(s.slackBits) << slackShift))
}

// grade is its node's degree class, on a finer scale.
func (s *stub) grade() int { return int(s.flags & gradeMask) }

// out says that its node begins the pair, in a directed network.
func (s *stub) out() bool   { return s.flags&outBit != 0 }
func (s *stub) taken() bool { return s.flags&takenBit != 0 }

// only says that its node has no other stub.
func (s *stub) only() bool { return s.slackBits == endless }

// sortByTime overwrites stubs. Those that tie come in random order, and among many stubs
// so do those in one small part of a step, which spares most of the sorting.
func (d *drawer) sortByTime(stubs []stub) []stub {
	const many, partsOfStep = 2048, 16 // from so many stubs on, times are sorted only to such a part of a step
	key := func(s *stub) uint64 { return uint64(int64(s.at * partsOfStep)) }
	if len(stubs) < many {
		key = func(s *stub) uint64 { return bulk.FloatKey(s.at) }
	}
	stubs = bulk.Sorted(stubs, d.watch.Workers(), key)
	for from, to := 0, 0; from < len(stubs); from = to {
		for tie := key(&stubs[from]); to < len(stubs) && key(&stubs[to]) == tie; to++ {
			if to > from {
				other := from + d.random.IntN(to-from+1)
				stubs[to], stubs[other] = stubs[other], stubs[to]
			}
		}
	}
	return stubs
}

// timesByNode returns the times of the stubs, with each node's in order from its place in starts.
func (d *drawer) timesByNode(stubs []stub) []float64 {
	times, next := scratch.Large[float64](len(stubs)), slices.Clone(d.starts)
	for i := range stubs {
		times[next[stubs[i].node]] = stubs[i].at
		next[stubs[i].node]++
	}
	bulk.Split(len(d.members), d.watch.Workers(), func(from, to int) {
		for node := from; node < to; node++ {
			if own := times[d.starts[node]:d.starts[node+1]]; !slices.IsSorted(own) {
				slices.Sort(own)
			}
		}
	})
	return times
}

// typicalGap returns the usual time from one stub to the next few, or a step if that is longer.
func typicalGap(stubs []stub) float64 {
	const few, samples = 8, 256 // the gap spans so many stubs, and is the median of about so many samples
	gaps := []float64{0}
	for i := few; i < len(stubs); i += 1 + len(stubs)/samples {
		gaps = append(gaps, stubs[i].at-stubs[i-few].at)
	}
	slices.Sort(gaps)
	return max(gaps[len(gaps)/2], 1)
}
