package synthetic

import (
	"math"
	"runtime"

	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A walk goes along random links from a node, to find a partner of a partner. In a large network
// each step waits for memory, so many walks take each step together, and their waits overlap.
type walk struct {
	node uint32 // where it is
	luck uint64 // stepBits for each step that is left, and above those the bits that choose its length
	stub int    // the next one of the node where it ended, or none
}

const (
	stepBits, lengthBits = 18, 64 - 3*stepBits
	// walksAtOnce is for one stub. Those after the first that succeeds are wasted.
	walksAtOnce = 8
	longRarity  = 3 // one walk in so many takes a third step
)

// planWalks appends some of the walks of a stub. They have the same luck each time that they are planned.
func (m *matcher) planWalks(walks []walk, stub, from, to int) []walk {
	for try := from; try < to; try++ {
		walks = append(walks, walk{node: m.stubs[stub].node, luck: bulk.Mix(m.walkSeed + goldenRatio*(uint64(try)<<32|uint64(stub)))})
	}
	return walks
}

// takeWalks goes two links from nodes that have a partner, and for some of the walks one more.
func (r *roster) takeWalks(walks []walk) {
	for range 2 {
		for k := range walks {
			r.step(&walks[k])
		}
	}
	for k := range walks {
		if walks[k].luck>>stepBits < 1<<lengthBits/longRarity {
			r.step(&walks[k])
		}
	}
	for k := range walks {
		walks[k].stub = r.nextStub(walks[k].node)
	}
}

// step prefers recent partners, who are the more likely to be around still.
func (r *roster) step(w *walk) {
	s, chance := &r.seats[w.node], w.luck%(1<<stepBits)
	back := int32(chance * chance >> stepBits * uint64(s.met) >> stepBits)
	w.node, w.luck = uint32(r.entries[s.start+s.met-1-back]), w.luck>>stepBits
}

// rehearseWalks takes the first walks of the stubs in a range ahead of time. That changes nothing, but
// leaves most of what the real ones need in the cache.
func (m *matcher) rehearseWalks(from, to int) {
	tries, walks := min(int(math.Round(m.closure)), walksAtOnce), m.walks[:0]
	for i := from; i < to; i++ {
		if s := &m.stubs[i]; !s.taken() && m.seats[s.node].met > 0 {
			walks = m.planWalks(walks, i, 0, tries)
		}
	}
	m.takeWalks(walks)
	var fetched uint8
	for _, w := range walks {
		fetched += m.stubs[max(w.stub, 0)].tempo
	}
	runtime.KeepAlive(fetched)
	m.walks = walks
}
