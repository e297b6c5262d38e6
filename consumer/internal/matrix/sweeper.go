package matrix

import (
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

// onesRow stands for every row that holds the whole band.
const onesRow = 0

// opsAtOnce keeps a call of the kernel to a few milliseconds, since assembly cannot be interrupted.
const opsAtOnce = 1 << 18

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
	seeds  []uint32 // for each column of the task, its row or its value under each plan

	counted, picks, counts []uint32 // the open nodes, their rows and their sizes
	places                 []uint32 // of the needed ops in a block
	opBuffer               []kernel.Op
	bitBuffer              []uint64
	tally                  tally
	circuit                circuit
	schedule               schedule
	lanes                  lanes
}

func newSweeper(c *counter, allowance int64) *sweeper {
	s := &sweeper{counter: c, sizes: make([]uint32, c.Nodes), room: int(min(allowance/8, 1<<30))}
	for _, p := range c.plans {
		s.local = append(s.local, scratch.Large[uint32](p.Program.Rows))
	}
	return s
}

// do reduces a task if enough stripes repay that, and there is room. A growth counts rows
// on the way, so it needs the ops as they are.
func (s *sweeper) do(ctx context.Context, t task) error {
	ops := 0
	for _, p := range s.plans {
		ops += p.counts[t.band]
	}
	if len(t.stripes) >= s.reduceFrom && ops <= s.room/circuitBytes*8 && s.growth == nil {
		return s.reduce(ctx, t, ops)
	}
	s.rest = scratch.NewLog[kernel.Op](0)
	defer s.rest.Close()
	if err := s.gather(ctx, t, ops); err != nil {
		return err
	}
	if s.pick(t.band); s.growth != nil {
		if err := s.pickProbes(t.band); err != nil {
			return err
		}
		defer s.addGains()
	}
	if err := s.makeRows(s.used); err != nil {
		return err
	}
	for i := range t.stripes {
		if err := s.stripe(ctx, t, i); err != nil {
			return err
		}
	}
	s.addCounts()
	return nil
}

// makeRows provides so many rows, which may hold anything.
func (s *sweeper) makeRows(n uint32) error {
	if memory := s.Resources.Memory; n >= kernel.MaxRows || memory > 0 && int64(n)*kernel.Columns/8 > memory/2 {
		return errors.New("one stripe of the matrix does not fit in memory: raise --memory")
	}
	if cap(s.rows) < int(n) {
		s.rows = nil // so that the old and the new need not fit together
	}
	s.rows = reuse(s.rows, int(n))
	return nil
}

// seed gives the nodes of stripe i among seeds their own columns.
func (s *sweeper) seed(seeds []uint32, i int) {
	k := len(s.plans)
	seeds = seeds[i*k*kernel.Columns:]
	for column := range min(kernel.Columns, len(seeds)/k) {
		word, bit := column/64, uint64(1)<<(column%64)
		s.rows[onesRow][word] |= bit
		for _, row := range seeds[column*k:][:k] {
			s.rows[row][word] |= bit
		}
	}
}

// unseed undoes seed.
func (s *sweeper) unseed(seeds []uint32, i int) {
	each := len(s.plans) * kernel.Columns
	s.rows[onesRow] = kernel.Row{}
	for _, row := range seeds[i*each : min(len(seeds), (i+1)*each)] {
		s.rows[row] = kernel.Row{}
	}
}

// stripe runs the gathered ops on stripe i of a task.
func (s *sweeper) stripe(ctx context.Context, t task, i int) error {
	clear(s.rows)
	s.seed(s.seeds, i)
	s.tally.halt, s.tally.ops, s.tally.picked = 0, 0, 0
	s.apply(nil) // for the halts before any op
	for ops := range slices.Chunk(s.listed, opsAtOnce) {
		if s.apply(ops); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	err := s.rest.Each(ctx, false, func(_ int, ops []kernel.Op) error {
		s.apply(ops)
		return nil
	})
	s.finish(t.stripes[i])
	return errors.Join(err, s.swept(ctx, t))
}

// finish counts the picks of a stripe, or keeps them.
func (s *sweeper) finish(stripe int) {
	if s.kept == nil {
		s.Kernel.Count(s.rows, s.picks, len(s.plans), s.counts)
		return
	}
	for i, node := range s.counted {
		s.kept.stripes[stripe][s.kept.row[node]] = s.rows[s.picks[i]]
	}
}

// swept reports a stripe as done, and returns an error if the work must stop.
func (s *sweeper) swept(ctx context.Context, t task) error {
	s.Resources.Report("sweeping", s.done.Add(t.cost), s.total.Load())
	return ctx.Err()
}

func (s *sweeper) addCounts() {
	for i, node := range s.counted {
		s.sizes[node] += s.counts[i]
	}
}
