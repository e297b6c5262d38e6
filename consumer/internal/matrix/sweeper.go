package matrix

import (
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

const (
	// onesRow stands for every row that holds the whole band.
	onesRow = 0
	// unreadRow takes the columns that no op reads.
	unreadRow = 1
)

// A sweeper is one worker of a [counter]. For each task it lists the band's ops on
// rows of its own, so that a stripe touches little memory, and runs them on each stripe.
type sweeper struct {
	*counter
	sizes []uint32

	local  [][]uint32 // for each plan: a row's new number or its value, or zero
	used   uint32
	listed []kernel.Op // the band's first ops
	room   int         // how many of them may stay in memory
	rest   *scratch.Log[kernel.Op]
	rows   []kernel.Row
	seeds  []uint32 // for each column of the task, its row under each plan
	// starts has the rows that are read before they are written, if the task is reduced.
	starts  []uint32
	reduced bool

	counted, picks, counts []uint32 // the open nodes, their rows and their sizes
	shared                 []uint32 // if not empty, the place in counts of each open node
	opBuffer               []kernel.Op
	bitBuffer              []uint64
	tally                  tally
	circuit                circuit
	lanes                  lanes
}

func newSweeper(c *counter, allowance int64) *sweeper {
	s := &sweeper{counter: c, sizes: make([]uint32, c.Nodes), room: int(min(allowance/8, 1<<30))}
	for _, p := range c.plans {
		s.local = append(s.local, scratch.Large[uint32](p.Program.Rows))
	}
	return s
}

func (s *sweeper) do(ctx context.Context, t task) error {
	s.rest = scratch.NewLog[kernel.Op](0)
	defer s.rest.Close()
	if err := s.list(ctx, t); err != nil {
		return err
	}
	if s.growth != nil {
		if err := s.pickProbes(t.band); err != nil {
			return err
		}
		defer s.addGains()
	}
	if memory := s.Resources.Memory; s.used >= kernel.MaxRows || memory > 0 && int64(s.used)*kernel.Columns/8 > memory/2 {
		return errors.New("one stripe of the matrix does not fit in memory: raise --memory")
	}
	if cap(s.rows) < int(s.used) {
		s.rows = nil // so that the old and the new need not fit together
		s.rows = scratch.Large[kernel.Row](int(s.used + s.used/8))
	}
	s.rows = s.rows[:s.used]
	if err := s.stripes(ctx, t); err != nil {
		return err
	}
	for i, node := range s.counted {
		if len(s.shared) > 0 {
			i = int(s.shared[i])
		}
		s.sizes[node] += s.counts[i]
	}
	return nil
}

// list finds a task's ops and picks. It reduces them if enough stripes repay that, and
// there is room. A growth counts rows on the way, so it needs them as they are.
func (s *sweeper) list(ctx context.Context, t task) error {
	ops := 0
	for _, p := range s.plans {
		ops += p.counts[t.band]
	}
	s.shared = s.shared[:0]
	if s.reduced = len(t.stripes) >= s.reduceFrom && ops <= s.room/circuitBytes*8 && s.growth == nil; s.reduced {
		return s.reduce(ctx, t, ops)
	}
	err := s.gather(ctx, t, ops)
	s.pick(t.band)
	return err
}

// stripes sweeps a task's stripes, in rounds that have a lane for each.
func (s *sweeper) stripes(ctx context.Context, t task) error {
	rounds := (len(t.stripes) + maxLanes - 1) / maxLanes
	seeds, perStripe := s.seeds, len(s.plans)*kernel.Columns
	sparse := s.reduced
	for stripes := range slices.Chunk(t.stripes, (len(t.stripes)+rounds-1)/rounds) {
		sparse = sparse && s.label(len(stripes), seeds[:min(len(seeds), len(stripes)*perStripe)])
		for lane, stripe := range stripes {
			own := seeds[:min(len(seeds), perStripe)]
			var err error
			if seeds = seeds[len(own):]; sparse {
				err = s.sweepLane(ctx, lane, stripe, own)
			} else {
				err = s.stripe(ctx, stripe, own)
			}
			if err != nil {
				return err
			}
			s.Resources.Report("sweeping", s.done.Add(t.cost), s.total.Load())
		}
	}
	return nil
}

// seed gives the nodes of a stripe their own columns.
func (s *sweeper) seed(seeds []uint32) {
	for column, k := 0, len(s.plans); len(seeds) > 0; column, seeds = column+1, seeds[k:] {
		word, bit := column/64, uint64(1)<<(column%64)
		s.rows[onesRow][word] |= bit
		for _, row := range seeds[:k] {
			s.rows[row][word] |= bit
		}
	}
}

// stripe runs all the listed ops on a stripe, and counts.
func (s *sweeper) stripe(ctx context.Context, stripe int, seeds []uint32) error {
	if s.reduced {
		s.rows[onesRow] = kernel.Row{}
		for _, row := range s.starts {
			s.rows[row] = kernel.Row{}
		}
	} else {
		clear(s.rows)
	}
	s.seed(seeds)
	s.tally.halt, s.tally.ops, s.tally.picked = 0, 0, 0
	s.apply(nil) // for the halts before any op
	// Assembly cannot be interrupted, so it gets the ops in pieces.
	for ops := range slices.Chunk(s.listed, 16*blockOps) {
		if s.apply(ops); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	err := s.rest.Each(ctx, false, func(_ int, ops []kernel.Op) error {
		s.apply(ops)
		return nil
	})
	if s.kept == nil {
		s.Kernel.Count(s.rows, s.picks, len(s.plans), s.counts)
	} else {
		for i, node := range s.counted {
			s.kept.stripes[stripe][s.kept.row[node]] = s.rows[s.picks[i]]
		}
	}
	return errors.Join(err, ctx.Err())
}
