package matrix

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

// onesRow stands for every row that holds the whole band.
const onesRow = 0

// A sweeper is one worker of a [counter]. For each task it gathers the band's
// ops and gives their rows new numbers in the order met, so that a stripe
// touches little memory, and mostly in sequence.
type sweeper struct {
	*counter
	sizes []uint32

	local  [][]uint32 // for each plan: a row's new number, or zero
	used   uint32
	listed []kernel.Op // the band's first ops
	room   int         // how many of them may stay in memory
	rest   *scratch.Log[kernel.Op]
	rows   []kernel.Row

	counted, picks, counts []uint32 // the open nodes, their rows and their sizes
	opBuffer               []kernel.Op
	bitBuffer              []uint64
	tally                  tally
}

func newSweeper(c *counter, allowance int64) *sweeper {
	s := &sweeper{counter: c, sizes: make([]uint32, c.Nodes), room: int(min(allowance/8, 1<<30))}
	for _, p := range c.plans {
		s.local = append(s.local, make([]uint32, p.Program.Rows))
	}
	return s
}

func (s *sweeper) do(ctx context.Context, t task) error {
	s.rest = scratch.NewLog[kernel.Op](0)
	defer s.rest.Close()
	if err := s.gather(ctx, t); err != nil {
		return err
	}
	if s.pick(t.band); s.growth != nil {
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
	for _, stripe := range t.stripes {
		if err := s.stripe(ctx, stripe); err != nil {
			return err
		}
		s.Resources.Report("sweeping", s.done.Add(t.cost), s.total.Load())
	}
	for i, node := range s.counted {
		s.sizes[node] += s.counts[i]
	}
	return nil
}

// number returns a row's new number, giving it the next one if it has none.
func number(local []uint32, row, used uint32) (numbered, nowUsed uint32) {
	numbered = local[row]
	// Without a branch, which would be mispredicted: isNew is 1 or 0.
	isNew := uint32((uint64(numbered) - 1) >> 63)
	numbered |= used & -isNew
	local[row] = numbered
	return numbered, used + isNew
}

func (s *sweeper) gather(ctx context.Context, t task) error {
	total := 0
	for _, p := range s.plans {
		total += p.counts[t.band]
	}
	if size := min(total, s.room) + blockOps; cap(s.listed) < size {
		s.listed = scratch.Large[kernel.Op](size)
	}
	s.listed, s.used = s.listed[:0], onesRow+1
	for j, p := range s.plans {
		clear(s.local[j])
		for _, node := range s.nodes(s.band(t.band)) {
			_, s.used = number(s.local[j], p.row(node), s.used)
		}
		for block := range p.Program.ops.Blocks() {
			if err := s.gatherBlock(p, s.local[j], t.band, block); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// needed returns a bit for each op of a block: whether the band needs it.
func (s *sweeper) needed(p *plan, band, block int) ([]uint64, error) {
	words := (min(blockOps, p.Program.Len()-block*blockOps) + 63) / 64
	return p.needed.Slice(block, band*words, (band+1)*words, &s.bitBuffer)
}

func (s *sweeper) gatherBlock(p *plan, local []uint32, band, block int) error {
	needed, err := s.needed(p, band, block)
	if err != nil || !slices.ContainsFunc(needed, func(word uint64) bool { return word != 0 }) {
		return err
	}
	ops, err := p.Program.ops.Block(block, &s.opBuffer)
	if err != nil {
		return err
	}
	// Copying first and renumbering after lets the cache misses of each loop overlap.
	fresh := s.listed[len(s.listed):len(s.listed)]
	for i, word := range needed {
		for ; word != 0; word &= word - 1 {
			fresh = append(fresh, ops[i*64+bits.TrailingZeros64(word)])
		}
	}
	used := s.used
	for i, op := range fresh {
		var u, v uint32
		u, used = number(local, op.U(), used)
		v, used = number(local, op.V(), used)
		fresh[i] = kernel.NewOp(op.Kind(), u, v)
	}
	if s.used = used; len(s.listed) >= s.room {
		return s.rest.Append(fresh)
	}
	s.listed = s.listed[:len(s.listed)+len(fresh)]
	return nil
}

// pick lists the nodes whose size is open in the band, and their rows.
func (s *sweeper) pick(band int) {
	s.counted, s.picks = s.counted[:0], s.picks[:0]
	for i, word := range s.open[band] {
		for ; word != 0; word &= word - 1 {
			node := uint32(i*64 + bits.TrailingZeros64(word))
			s.counted = append(s.counted, node)
			for j, p := range s.plans {
				row := p.row(node)
				s.picks = append(s.picks, s.local[j][row]&uint32(p.all(row)>>band&1-1))
			}
		}
	}
	s.counts = zeroed(s.counts, len(s.counted))
}

func (s *sweeper) stripe(ctx context.Context, stripe int) error {
	clear(s.rows)
	for column, node := range s.nodes(stripe, stripe+1) {
		word, bit := column/64, uint64(1)<<(column%64)
		s.rows[onesRow][word] |= bit
		for j, p := range s.plans {
			s.rows[s.local[j][p.row(node)]][word] |= bit
		}
	}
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
