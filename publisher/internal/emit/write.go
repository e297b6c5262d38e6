package emit

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
)

const (
	// batchEvents keeps a batch's K lists of rows in the cache.
	batchEvents = 1 << 12
	// backlog is how many batches a file may fall behind.
	backlog = 8
	// The open ticks of all K files may take one part in tickShare of the memory.
	tickShare = 4
	// rowBytes is the size of a [release.Row].
	rowBytes = 16
)

// A batch is the rows of some events, for each file.
type batch struct {
	rows  [][]release.Row
	users atomic.Int32
}

// Write writes the K event files and the node table, in one pass over the events.
func (h *Hashed) Write(ctx context.Context, writer *release.Writer, resources formats.Resources) error {
	group, ctx := errgroup.WithContext(ctx)
	turns := make(chan struct{}, resources.Workers())
	inTurn := func(work func() error) error {
		turns <- struct{}{}
		defer func() { <-turns }()
		return work()
	}
	spare := sync.Pool{New: func() any { return &batch{rows: make([][]release.Row, h.k)} }}
	queues := make([]chan *batch, h.k)
	for j := range queues {
		queues[j] = make(chan *batch, backlog)
		group.Go(func() error {
			return writer.WriteEvents(ctx, j, func(write func([]release.Row) error) error {
				f := file{write: write, room: scratch.Share(resources.Memory, tickShare*h.k) / rowBytes}
				for b := range queues[j] {
					if err := inTurn(func() error { return f.add(b.rows[j]) }); err != nil {
						return err
					}
					if b.users.Add(-1) == 0 {
						spare.Put(b)
					}
				}
				return inTurn(f.flush)
			})
		})
	}
	group.Go(func() error { return inTurn(func() error { return writer.WriteNodes(ctx, &h.table) }) })
	group.Go(func() error {
		for _, queue := range queues {
			defer close(queue)
		}
		clock, done := h.start, 0
		return h.network.Forward(ctx, func(block []formats.Event) error {
			for events := range slices.Chunk(block, batchEvents) {
				b := spare.Get().(*batch)
				if err := inTurn(func() error { return h.fill(b, events, &clock) }); err != nil {
					return err
				}
				for _, queue := range queues {
					select {
					case queue <- b:
					case <-ctx.Done():
						return ctx.Err()
					}
				}
			}
			done += len(block)
			resources.Report("hashing", int64(done), int64(h.network.Len()))
			return nil
		})
	})
	return group.Wait()
}

// fill hashes events. A self-loop only makes its node exist, but the row of two
// nodes that collide stays.
func (h *Hashed) fill(b *batch, events []formats.Event, clock *clock) error {
	k, supernodes, warmth := h.k, h.supernodes, uint32(0)
	// This loop only brings the super-nodes into the cache: with nothing else to do, its loads
	// overlap. The sum is kept so that the compiler does not drop them.
	for i := range events {
		warmth += supernodes[int(events[i].U)*k] + supernodes[int(events[i].V)*k] + supernodes[int(events[i].U)*k+k-1] + supernodes[int(events[i].V)*k+k-1]
	}
	h.warmth = warmth
	for j := range b.rows {
		b.rows[j] = slices.Grow(b.rows[j][:0], len(events))[:len(events)]
	}
	n := 0
	for i := range events {
		e := &events[i]
		if e.U == e.V {
			continue
		}
		if err := clock.advance(e.T); err != nil {
			return err
		}
		us, vs := supernodes[int(e.U)*k:][:k], supernodes[int(e.V)*k:][:k]
		for j, rows := range b.rows {
			u, v := int32(us[j]), int32(vs[j])
			if !h.directed {
				gap := (v - u) & ((v - u) >> 31) // min and max without a branch
				u, v = u+gap, v-gap
			}
			rows[n] = release.Row{U: u, V: v, T: clock.t}
		}
		n++
	}
	for j := range b.rows {
		b.rows[j] = b.rows[j][:n]
	}
	b.users.Store(int32(k))
	return nil
}
