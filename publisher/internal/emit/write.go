package emit

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
)

// Write writes the K event files and the node table.
func (h *Hashed) Write(ctx context.Context, writer *release.Writer, resources formats.Resources) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(resources.Workers())
	var done atomic.Int64
	total := int64(h.network.Len()) * int64(len(h.supernodes))
	for j, supernodes := range h.supernodes {
		group.Go(func() error {
			return writer.WriteEvents(ctx, j, func(write func([]release.Row) error) error {
				f := file{supernodes: supernodes, directed: h.directed, clock: h.start, write: write}
				f.room = scratch.Share(resources.Memory, 8*min(resources.Workers(), len(h.supernodes))) / 16
				err := h.network.Forward(ctx, func(block []formats.Event) error {
					resources.Report("hashing", done.Add(int64(len(block))), total)
					return f.add(block)
				})
				if err != nil {
					return err
				}
				return f.flush(len(f.rows))
			})
		})
	}
	group.Go(func() error { return writer.WriteNodes(ctx, &h.table) })
	return group.Wait()
}

// A file turns events into the sorted, distinct rows of one hash function.
type file struct {
	supernodes []uint32
	directed   bool
	clock      clock
	write      func([]release.Row) error

	rows []release.Row // not yet written, since their tick may go on
	room int64         // the most rows of one tick
	keys []uint64
}

func (f *file) add(block []formats.Event) error {
	start := len(f.rows)
	for i := range block {
		// A self-loop only makes its node exist. Two nodes that collide do stay.
		if e := &block[i]; e.U != e.V {
			if err := f.clock.advance(e.T); err != nil {
				return err
			}
			f.rows = append(f.rows, release.Row{U: int32(e.U), V: int32(e.V), T: f.clock.t})
		}
	}
	// A loop of its own, so that the cache misses overlap.
	for i := range f.rows[start:] {
		row := &f.rows[start+i]
		u, v := int32(f.supernodes[row.U]), int32(f.supernodes[row.V])
		if row.U, row.V = u, v; !f.directed {
			row.U, row.V = min(u, v), max(u, v)
		}
	}
	open := len(f.rows)
	for open > start && f.rows[open-1].T == f.clock.t {
		open--
	}
	if open > 0 && f.rows[open-1].T != f.clock.t {
		return f.flush(open)
	}
	if int64(len(f.rows)) > f.room {
		if f.rows = f.tidy(f.rows); int64(len(f.rows)) > f.room*3/4 {
			return errors.New("too many events fall in one tick to sort them: raise --memory, or choose a shorter --tick")
		}
	}
	return nil
}

// flush writes the first n rows, which are whole ticks.
func (f *file) flush(n int) error {
	err := f.write(f.tidy(f.rows[:n]))
	f.rows = f.rows[:copy(f.rows, f.rows[n:])]
	return err
}

// tidy sorts each tick and drops repeats, in place, which erases the input's order.
func (f *file) tidy(rows []release.Row) []release.Row {
	out := rows[:0]
	for len(rows) > 0 {
		t, n := rows[0].T, 1
		for n < len(rows) && rows[n].T == t {
			n++
		}
		if n == 1 {
			out, rows = append(out, rows[0]), rows[1:]
			continue
		}
		f.keys = f.keys[:0]
		for _, row := range rows[:n] {
			f.keys = append(f.keys, uint64(row.U)<<32|uint64(row.V))
		}
		slices.Sort(f.keys)
		for _, key := range slices.Compact(f.keys) {
			out = append(out, release.Row{U: int32(key >> 32), V: int32(key), T: t})
		}
		rows = rows[n:]
	}
	return out
}
