package prune

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
)

// pair names the two nodes of an event, whichever way it leads.
func (e Event) pair() uint64 { return uint64(min(e.U, e.V))<<32 | uint64(max(e.U, e.V)) }

// scatter is Fibonacci hashing: its high bits are well mixed.
func scatter(pair uint64) uint64 { return pair * 0x9e3779b97f4a7c15 }

// A tally has 8 counters or more for each event, and takes from 8 KB to 2 MB.
const minTallyBits, maxTallyBits = 12, 20

// A tally counts the events of each pair. Pairs may share a counter, which only blurs a preference.
type tally struct {
	counts []uint16
	shift  int
}

func newTally(events int) tally {
	size := min(max(bits.Len(uint(events))+3, minTallyBits), maxTallyBits)
	return tally{make([]uint16, 1<<size), 64 - size}
}

func (t tally) of(e Event) uint16 { return t.counts[scatter(e.pair())>>t.shift] }

func (t tally) add(e Event) {
	if count := &t.counts[scatter(e.pair())>>t.shift]; *count < math.MaxUint16 {
		*count++
	}
}

// Pairs counts the pairs of nodes that have an event, in either direction. If they might
// not fit in memory, it takes a share of them at a time.
func (s *Set) Pairs(ctx context.Context) (count int, err error) {
	events := int64(s.Events().Len())
	const memoryShare, pairBytes = 8, 8 // the events themselves need most of the memory
	room := max(1, min(events, scratch.Share(s.Memory, memoryShare)/pairBytes))
	shares := uint64((events + room - 1) / room)
	pairs := make([]uint64, 0, room)
	tidy := func() {
		slices.Sort(pairs)
		pairs = slices.Compact(pairs)
	}
	for share := range shares {
		err := s.each(ctx, func(_ uint32, e Event) {
			if own, _ := bits.Mul64(scatter(e.pair()), shares); own != share {
				return
			}
			if len(pairs) == cap(pairs) {
				tidy()
				pairs = slices.Grow(pairs, len(pairs)/4)
			}
			pairs = append(pairs, e.pair())
		})
		if err != nil {
			return 0, err
		}
		tidy()
		count, pairs = count+len(pairs), pairs[:0]
	}
	return count, nil
}
