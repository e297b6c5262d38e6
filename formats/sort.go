package formats

import (
	"container/heap"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
)

// blockEvents is the most events in a stored block. A merge holds one block for
// each run.
const blockEvents = 1 << 14

// digitBits keeps the write positions of a radix pass in the L1 cache.
const digitBits = 11

const (
	// cachedStretch is about as many events as can be sorted within the L2 cache.
	cachedStretch = 1 << 13
	// shortStretch is the most events that are quicker to sort by comparing them.
	shortStretch = 64
)

// sortEvents returns the count events of batches in stable time order. It is a radix sort over those bits of
// the times that vary. The highest go first, so that all other passes stay within one stretch of time.
func sortEvents(batches [][]Event, count int) []Event {
	low, high, fracs := int64(math.MaxInt64), int64(math.MinInt64), uint64(0)
	for _, batch := range batches {
		for i := range batch {
			t := batch[i].T
			low, high, fracs = min(low, t.whole), max(high, t.whole), fracs|t.frac
		}
	}
	topBits := min(bits.Len(uint(count/cachedStretch+1)), digitBits)
	top := digit{low: low, shift: uint(max(bits.Len64(uint64(high-low))-topBits, 0))}
	var rest []digit
	for shift := bits.TrailingZeros64(fracs); shift < bits.Len64(fracs); shift += digitBits {
		rest = append(rest, digit{fracMask: math.MaxUint64, shift: uint(shift)})
	}
	for shift := uint(0); shift < top.shift; shift += digitBits {
		rest = append(rest, digit{low: low, shift: shift})
	}
	sorted := scratch.Large[Event](count)
	ends := top.distribute(batches, sorted)
	if clear(batches); rest == nil {
		return sorted
	}
	longest := ends[0]
	for i, end := range ends[1:] {
		longest = max(longest, end-ends[i])
	}
	from, spare := 0, scratch.Large[Event](longest)
	for _, end := range ends {
		sortStretch(sorted[from:end], spare[:end-from], rest)
		from = end
	}
	return sorted
}

// sortStretch sorts events by each digit in turn. It overwrites spare, which is as long.
func sortStretch(events, spare []Event, digits []digit) {
	if len(events) <= shortStretch {
		slices.SortStableFunc(events, func(a, b Event) int { return a.T.Compare(b.T) })
		return
	}
	for _, d := range digits {
		d.distribute([][]Event{events}, spare)
		events, spare = spare, events
	}
	if len(digits)%2 == 1 {
		copy(spare, events)
	}
}

// A digit selects digitBits bits of a time's fraction, or of its whole part
// counted from low.
type digit struct {
	low      int64
	fracMask uint64
	shift    uint
}

func (d digit) of(t Time) uint64 {
	return (t.frac&d.fracMask | uint64(t.whole-d.low)&^d.fracMask) >> (d.shift & 63) % (1 << digitBits)
}

// distribute orders events by the digit, and returns where those of each value end.
func (d digit) distribute(batches [][]Event, to []Event) (next [1 << digitBits]int) {
	for _, batch := range batches {
		for i := range batch {
			next[d.of(batch[i].T)]++
		}
	}
	total := 0
	for i, count := range next {
		next[i], total = total, total+count
	}
	for _, batch := range batches {
		for i := range batch {
			at := &next[d.of(batch[i].T)]
			to[*at] = batch[i]
			*at++
		}
	}
	return next
}

// A run is the unread rest of a sorted stretch of blocks.
type run struct {
	head, buffer []Event
	next, end    int
}

type runHeap []*run

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(x any)   { *h = append(*h, x.(*run)) }

func (h runHeap) Less(i, j int) bool {
	a, b := h[i].head[0].T, h[j].head[0].T
	return a.Before(b) || a == b && h[i].end < h[j].end
}

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// mergeRuns merges the sorted runs of log, which begin at the given blocks.
func mergeRuns(ctx context.Context, log *scratch.Log[Event], starts []int, resources Resources) (merged *scratch.Log[Event], err error) {
	merged = scratch.NewLog[Event](0)
	defer func() {
		if err != nil {
			merged.Close()
		}
	}()
	refill := func(r *run) (err error) {
		r.head, err = log.Block(r.next, &r.buffer)
		r.next++
		return err
	}
	var runs runHeap
	for i, start := range starts {
		r := &run{next: start, end: log.Blocks()}
		if i+1 < len(starts) {
			r.end = starts[i+1]
		}
		if err := refill(r); err != nil {
			return merged, err
		}
		heap.Push(&runs, r)
	}
	block := make([]Event, 0, blockEvents)
	for len(runs) > 0 {
		r := runs[0]
		block, r.head = append(block, r.head[0]), r.head[1:]
		if len(r.head) == 0 && r.next < r.end {
			if err := refill(r); err != nil {
				return merged, err
			}
		}
		if len(r.head) == 0 {
			heap.Pop(&runs)
		} else {
			heap.Fix(&runs, 0)
		}
		if len(block) == blockEvents || len(runs) == 0 {
			if block, err = merged.Cycle(block); err != nil {
				return merged, err
			}
			if err := ctx.Err(); err != nil {
				return merged, err
			}
			resources.Report("sorting", int64(merged.Len()), int64(log.Len()))
		}
	}
	return merged, nil
}
