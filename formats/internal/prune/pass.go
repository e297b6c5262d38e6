package prune

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats/scratch"
)

// pass marks the events that change a row, in some stripe. Without the others every row is the same
// at every time. Passes go backwards and forwards in turn: one keeps the latest departures, the
// next the earliest arrivals among those.
func (s *Set) pass(ctx context.Context, number int) (marks, error) {
	c, ops := newCompiler(s.Nodes, s.Rules, number%2 == 0), scratch.NewLog[op](scratch.Share(s.Memory, logShare))
	defer ops.Close()
	var ends []int // of each block of ops
	seen := 0
	err := s.events.Each(ctx, c.backward, func(_ int, block []Event) error {
		first := seen
		if seen += len(block); c.backward {
			first = s.events.Len() - seen
		}
		compiled := c.compile(block, uint32(first))
		ends = append(ends, c.compiled)
		return ops.Append(slices.Clone(compiled))
	})
	if err != nil {
		return nil, err
	}
	need := int64(max(1, c.rows())) * rowBytes
	fit := scratch.Share(s.Memory, 2) / need
	if fit == 0 {
		return nil, fmt.Errorf("pruning %d nodes needs %d MB: raise --memory", s.Nodes, 2*need/1e6+1)
	}

	changed, stage := newMarks(s.events.Len()), fmt.Sprintf("pruning, pass %d", number+1)
	var taken, done atomic.Int64
	stripes := int64(len(c.starts))
	group, ctx := errgroup.WithContext(ctx)
	for range min(int64(s.Workers), fit, stripes) {
		group.Go(func() error {
			stripe := newStripe(c.rows())
			var buffer []op
			for i := taken.Add(1) - 1; i < stripes; i = taken.Add(1) - 1 {
				stripe.reset(int(i), int(c.named))
				first, _ := slices.BinarySearch(ends, c.starts[i]+1)
				for b := first; b < len(ends); b++ {
					block, err := ops.Block(b, &buffer)
					if err != nil {
						return err
					}
					if err := ctx.Err(); err != nil {
						return err
					}
					stripe.sweep(block[max(0, len(block)-(ends[b]-c.starts[i])):], changed)
				}
				s.Report(stage, done.Add(1), stripes)
			}
			return nil
		})
	}
	return changed, group.Wait()
}
