package hll

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

const stripeWords = kernel.Columns / 64

// A Job merges sketches and estimates the sizes of some. At the start, row u holds
// node u alone, and the rows beyond the nodes are empty.
type Job struct {
	IDs       []string
	Precision int
	Rows      int
	// Sizes is the number of estimates that are wanted.
	Sizes int
	// Run does the merges in one stripe. It is called from several goroutines.
	Run func(context.Context, *Stripe) error
	// Held is the memory that Run's own tables take.
	Held      int64
	Resources formats.Resources
}

// A Stripe is 512 columns of every sketch.
type Stripe struct {
	rows    []kernel.Row
	levels  [stripeWords]uint8
	tallies []tally
	sweep   func([]kernel.Row, []kernel.Op)
}

// Apply merges rows.
func (s *Stripe) Apply(ops []kernel.Op) { s.sweep(s.rows, ops) }

// Read makes a row, as it is now, the sketch behind estimate i.
func (s *Stripe) Read(i int, row uint32) { s.tallies[i].add(s.rows[row][:], s.levels[:]) }

// A seed is a bit that is set at the start.
type seed struct{ node, column uint32 }

// Estimate does a job.
func Estimate(ctx context.Context, job Job) ([]int, error) {
	workers, err := budget.Workers(job.Resources,
		job.Held+32*int64(len(job.IDs))+64*int64(min(len(job.IDs), 1<<job.Precision))+8*int64(job.Sizes),
		kernel.Columns/8*int64(job.Rows)+16*int64(job.Sizes))
	if err != nil {
		return nil, err
	}
	layout := NewLayout(job.Precision)
	seeds := layout.seeds(job.IDs)
	var next, done atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	stripes := make([]Stripe, min(workers, len(seeds)))
	for w := range stripes {
		group.Go(func() error {
			s := &stripes[w]
			s.rows, s.tallies, s.sweep = scratch.Large[kernel.Row](job.Rows), make([]tally, job.Sizes), kernel.All()[0].Sweep
			for i := int(next.Add(1)) - 1; i < len(seeds) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				s.start(seeds[i], layout.levels[i*stripeWords:])
				if err := job.Run(ctx, s); err != nil {
					return err
				}
				job.Resources.Report("sweeping", done.Add(1), int64(len(seeds)))
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	sizes := make([]int, job.Sizes)
	for i := range sizes {
		var sum tally
		for _, s := range stripes {
			sum = tally{sum.filled + s.tallies[i].filled, sum.weight + s.tallies[i].weight}
		}
		sizes[i] = layout.estimate(sum, len(job.IDs))
	}
	return sizes, nil
}

// seeds adds the nodes, and returns their bits by stripe.
func (l *Layout) seeds(ids []string) (seeds [][]seed) {
	for node, id := range ids {
		for _, column := range l.Add(id) {
			stripe := int(column / kernel.Columns)
			if stripe == len(seeds) {
				seeds = append(seeds, nil)
			}
			seeds[stripe] = append(seeds[stripe], seed{uint32(node), column % kernel.Columns})
		}
	}
	return seeds
}

func (s *Stripe) start(seeds []seed, levels []uint8) {
	clear(s.rows)
	copy(s.levels[:], levels)
	for _, bit := range seeds {
		s.rows[bit.node][bit.column/64] |= 1 << (bit.column % 64)
	}
}
