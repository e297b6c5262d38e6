// Package sparse runs the matrix algorithm on Roaring bitmaps, so that time and
// memory follow the sizes of the components and not the number of nodes.
package sparse

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
)

const (
	// rowBytes is the size of a set, and bitmapBytes that of an empty bitmap.
	rowBytes    = 16
	bitmapBytes = 192
)

// A set is a row. Its bitmap is never changed, so equal rows can share one. The
// zero set is empty.
type set struct {
	bitmap      *roaring.Bitmap
	size, bytes uint32
}

func newSet(bitmap *roaring.Bitmap, size uint64) set {
	// A union reserves room for both of its inputs.
	return set{bitmap, uint32(size), bitmapBytes + 2*uint32(bitmap.GetSizeInBytes())}
}

func (a set) union(b set) set {
	if a.size < b.size {
		a, b = b, a
	}
	if b.size == 0 || a.bitmap == b.bitmap {
		return a
	}
	if size := uint64(a.size) + uint64(b.size) - a.bitmap.AndCardinality(b.bitmap); size > uint64(a.size) {
		return newSet(roaring.Or(a.bitmap, b.bitmap), size)
	}
	return a
}

type counter struct {
	program   *matrix.Program
	resources formats.Resources
	allowance int64        // for the bitmaps of each worker
	done      atomic.Int64 // ops, each weighted by the share of columns that it served

	mutex sync.Mutex
	sizes []int
}

// Count returns the size of each node's row at the end of a program. Each worker
// takes a range of columns.
func Count(ctx context.Context, program *matrix.Program, resources formats.Resources) ([]int, error) {
	nodes, rows := int64(program.Nodes), int64(program.Rows)
	workers, err := budget.Workers(resources, 8*nodes, rows*rowBytes+2*bitmapBytes)
	if err != nil {
		return nil, err
	}
	c := &counter{program: program, resources: resources, sizes: make([]int, nodes)}
	c.allowance = (budget.Of(resources)-8*nodes)/int64(workers) - rows*rowBytes
	group, ctx := errgroup.WithContext(ctx)
	for w := range int64(workers) {
		group.Go(func() error {
			return c.count(ctx, make([]set, rows), int(w*nodes/int64(workers)), int((w+1)*nodes/int64(workers)))
		})
	}
	return c.sizes, group.Wait()
}

var errFull = errors.New("the components are too large for --method sparse in this much memory: raise --memory, or use --method matrix")

// count adds a range of columns to the sizes. How large the rows will be is not
// known beforehand, so a range that outgrows the memory is done again in halves.
func (c *counter) count(ctx context.Context, rows []set, from, to int) error {
	if from == to {
		return nil
	}
	err := c.sweep(ctx, rows, from, to)
	if errors.Is(err, errFull) && to-from > kernel.Columns {
		middle := (from + to) / 2
		if err := c.count(ctx, rows, from, middle); err != nil {
			return err
		}
		return c.count(ctx, rows, middle, to)
	}
	if err != nil {
		return err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for u := range c.sizes {
		c.sizes[u] += int(rows[u].size)
	}
	return nil
}

func (c *counter) sweep(ctx context.Context, rows []set, from, to int) error {
	clear(rows)
	var bytes, done int64 // a shared bitmap counts once for each row
	put := func(row uint32, s set) {
		bytes += int64(s.bytes) - int64(rows[row].bytes)
		rows[row] = s
	}
	for u := from; u < to; u++ {
		if put(uint32(u), newSet(roaring.BitmapOf(uint32(u-from)), 1)); bytes > c.allowance {
			return errFull
		}
	}
	return c.program.Each(ctx, func(ops []kernel.Op) error {
		for _, op := range ops {
			s := rows[op.V()]
			if op.Kind() != kernel.Copy {
				s = s.union(rows[op.U()])
			}
			if put(op.U(), s); op.Kind() == kernel.Both {
				put(op.V(), s)
			}
			if bytes > c.allowance {
				c.done.Add(-done)
				return errFull
			}
		}
		share := int64(len(ops)) * int64(to-from) / int64(c.program.Nodes)
		done += share
		c.resources.Report("sweeping", c.done.Add(share), int64(c.program.Len()))
		return nil
	})
}
