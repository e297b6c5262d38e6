package synthetic

import (
	"math/bits"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A pairSet is a hash set with open addressing, several times as fast here as a map. An empty slot is 0.
type pairSet []uint64

// newPairSet leaves a third of the slots empty at least, which keeps searches short.
func newPairSet(pairs int) pairSet { return scratch.Large[uint64](pairs + pairs/2 + 1) }

// goldenRatio, as a fraction of 2⁶⁴, is a factor that spreads keys evenly.
const goldenRatio = 0x9e3779b97f4a7c15

// slot returns where a key is, or would go.
func (s pairSet) slot(key uint64) *uint64 {
	i, _ := bits.Mul64(key*goldenRatio, uint64(len(s)))
	for s[i] != 0 && s[i] != key {
		if i++; i == uint64(len(s)) {
			i = 0
		}
	}
	return &s[i]
}

func (s pairSet) has(u, v uint32) bool { return *s.slot(bulk.PairKey(u, v)) != 0 }
func (s pairSet) add(u, v uint32)      { *s.slot(bulk.PairKey(u, v)) = bulk.PairKey(u, v) }

// A hubTable has a bit for each two of the busiest nodes. Those meet nearly all others of their kind, and are
// then offered to each other again and again. One hub's bits lie together, and so stay in the cache meanwhile.
type hubTable struct {
	numbers []uint16 // of each node: from 1 for a hub, and otherwise 0
	words   int      // in a row
	met     []uint64
}

// mostHubs keeps the table within 8 MB.
const mostHubs = 1<<13 - 1

func newHubTable(members []member) hubTable {
	least := int32(busyDegree)
	for ; ; least *= 2 {
		hubs := 0
		for i := range members {
			if members[i].Degree > least {
				hubs++
			}
		}
		if hubs <= mostHubs {
			break
		}
	}
	t, hubs := hubTable{numbers: make([]uint16, len(members))}, 0
	for node := range members {
		if members[node].Degree > least {
			hubs++
			t.numbers[node] = uint16(hubs)
		}
	}
	t.words = hubs/64 + 1
	t.met = make([]uint64, (hubs+1)*t.words)
	return t
}

func (t *hubTable) covers(u, v uint32) bool { return t.numbers[u] != 0 && t.numbers[v] != 0 }

func (t *hubTable) bit(u, v uint32) (word *uint64, mask uint64) {
	return &t.met[int(t.numbers[u])*t.words+int(t.numbers[v]/64)], 1 << (t.numbers[v] % 64)
}

func (t *hubTable) has(u, v uint32) bool {
	word, mask := t.bit(u, v)
	return *word&mask != 0
}

func (t *hubTable) add(u, v uint32) {
	for _, ends := range [2][2]uint32{{u, v}, {v, u}} {
		word, mask := t.bit(ends[0], ends[1])
		*word |= mask
	}
}
