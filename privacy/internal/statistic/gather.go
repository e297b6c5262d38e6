package statistic

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"runtime"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// This file gathers the events of the real network into a [Summary].

// maxPairs is the most that the index and a summary can number in their 32 bits. Beyond it a
// pair could be listed twice, which no bound allows for. Only tests change it.
var maxPairs uint64 = math.MaxUint32

// summarizeWindow reads the events in the window.
func summarizeWindow(ctx context.Context, raw *formats.Network, w window.Window, resources formats.Resources) (*Summary, error) {
	pairs, looped, err := gatherPairs(ctx, raw, w, resources)
	if err != nil {
		return nil, err
	}
	if uint64(len(pairs)) > maxPairs {
		return nil, fmt.Errorf("more than %d pairs of nodes meet in the window: bring --from and --to closer", maxPairs)
	}
	resources.Report("sorting the pairs", 0, 0)
	bulk.Free(len(pairs))
	s := NewSummary(len(raw.IDs), pairs, resources.Workers())
	for u, degree := range s.degrees {
		if looped[u] && degree == 0 {
			s.alone++
		}
	}
	return s, ctx.Err()
}

// gatherPairs returns the pairs in the order of their first events, and which nodes have a self-loop.
func gatherPairs(ctx context.Context, raw *formats.Network, w window.Window, resources formats.Resources) (pairs []Pair, looped []bool, err error) {
	index := newPairIndex()
	room, err := roomForPairs(ctx, raw, w, resources, index)
	if err != nil {
		return nil, nil, err
	}
	bulk.Free(raw.Len())
	index.reserve(room)
	looped = make([]bool, len(raw.IDs))
	lucks, place := lucksOf(raw.IDs), w.Placer()
	err = w.EachBatch(ctx, raw, resources, "gathering the pairs", func(batch []formats.Event) {
		var fetched uint64
		for i := range batch { // a loop of nothing but loads lets their cache misses overlap
			u, v := batch[i].U, batch[i].V
			fetched += index.slots[index.home(index.hash(u, v))] + lucks[u] + lucks[v]
		}
		runtime.KeepAlive(fetched)
		for _, e := range batch {
			if e.U == e.V {
				looped[e.U] = true
				continue
			}
			at := place(e.T)
			if p := index.findOrAdd(NewPair(e.U, e.V, at, uint32(bulk.Mix(lucks[e.U]+lucks[e.V])))); p != nil {
				// If the pair begins both ways at once, the order of the rows must not decide its direction.
				if p.Add(e.U, at); at == p.first && e.U != p.from && precedes(e.U, e.V, lucks, raw.IDs) {
					p.from, p.to = e.U, e.V
				}
			}
		}
	})
	return index.pairs, looped, err
}

// roomForPairs returns a number that the pairs are very unlikely to exceed, from a count of a sample of
// them. A list that grew as they came would take twice the memory. Nothing else depends on the number.
func roomForPairs(ctx context.Context, raw *formats.Network, w window.Window, resources formats.Resources, index *pairIndex) (int, error) {
	const (
		oneIn      = 128 // pairs is in the sample, which so stays small beside the list
		deviations = 5   // of the sample's size are added, so that the list hardly ever has to grow
	)
	sample := map[uint64]bool{}
	err := w.EachBatch(ctx, raw, resources, "counting the pairs", func(batch []formats.Event) {
		for i := range batch {
			if hash := index.hash(batch[i].U, batch[i].V); hash%oneIn == 0 {
				sample[hash] = true
			}
		}
	})
	count := float64(len(sample))
	return min(int(oneIn*(count+deviations*math.Sqrt(count+deviations))), raw.Len()) + 1, err
}

// lucksOf returns a fixed hash of each ID.
func lucksOf(ids []string) []uint64 {
	lucks, hash := make([]uint64, len(ids)), fnv.New64a()
	for u, id := range ids {
		hash.Reset()
		hash.Write([]byte(id))
		lucks[u] = bulk.Mix(hash.Sum64())
	}
	return lucks
}

// precedes orders two nodes by their IDs alone, since their indices may depend on the events of others.
func precedes(u, v uint32, lucks []uint64, ids []string) bool {
	return lucks[u] < lucks[v] || lucks[u] == lucks[v] && ids[u] < ids[v]
}
