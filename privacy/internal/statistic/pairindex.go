package statistic

import (
	"math/bits"
	"math/rand/v2"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A pairIndex finds pairs in a list by their nodes. It is a hash table with open addressing, which takes
// a third of the memory of a map. Where a pair lands in it has no effect on the list.
type pairIndex struct {
	pairs []Pair
	// A slot is 0, or has the low half of a pair's hash above its place in the list plus one.
	slots []uint64
	salt  uint64 // so that no input can be made to crowd a few slots
}

func newPairIndex() *pairIndex { return &pairIndex{salt: rand.Uint64()} }

func (x *pairIndex) hash(u, v uint32) uint64 { return bulk.Mix(bulk.PairKey(u, v) ^ x.salt) }

// reserve makes room for so many pairs in all. A third of the slots stay empty, which keeps searches short.
func (x *pairIndex) reserve(count int) {
	old := x.pairs
	x.pairs, x.slots = scratch.Large[Pair](count)[:0], scratch.Large[uint64](count+count/2+1)
	for _, p := range old {
		x.findOrAdd(p)
	}
}

// home returns the slot at which the search for a hash begins.
func (x *pairIndex) home(hash uint64) uint64 {
	slot, _ := bits.Mul64(hash, uint64(len(x.slots)))
	return slot
}

// findOrAdd returns the listed pair that has the nodes of p. If there is none, it adds p and returns nil.
func (x *pairIndex) findOrAdd(p Pair) *Pair {
	const spareOneIn = 4 // growth is modest, since the first room was an estimate of all pairs
	if len(x.pairs) == cap(x.pairs) {
		x.reserve(len(x.pairs) + len(x.pairs)/spareOneIn + 1)
	}
	hash := x.hash(p.from, p.to)
	i := x.home(hash)
	for x.slots[i] != 0 {
		if slot := x.slots[i]; uint32(slot>>32) == uint32(hash) {
			if q := &x.pairs[uint32(slot)-1]; q.from == p.from && q.to == p.to || q.from == p.to && q.to == p.from {
				return q
			}
		}
		if i++; i == uint64(len(x.slots)) {
			i = 0
		}
	}
	x.pairs = append(x.pairs, p)
	x.slots[i] = hash<<32 | uint64(len(x.pairs))
	return nil
}
