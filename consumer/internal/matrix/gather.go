package matrix

import (
	"context"
	"math/bits"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

// number returns a row's new number, giving it the next one if it has none.
func number(local []uint32, row, used uint32) (numbered, nowUsed uint32) {
	numbered = local[row]
	isNew := isZero(numbered) // without a branch, which would be mispredicted
	numbered |= used & -isNew
	local[row] = numbered
	return numbered, used + isNew
}

// gather lists so many ops of a band, and gives their rows new numbers in the order met,
// so that a stripe touches them mostly in sequence.
func (s *sweeper) gather(ctx context.Context, t task, ops int) error {
	if size := min(ops, s.room) + blockOps; cap(s.listed) < size {
		s.listed = scratch.Large[kernel.Op](size)
	}
	s.listed, s.used = s.listed[:0], onesRow+1
	s.listSeeds(t, func() uint32 {
		s.used++
		return s.used - 1
	})
	for j, p := range s.plans {
		// The band's other nodes are open too, even if no op names them.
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

// listSeeds starts local afresh, with the next number for each row of a task's columns.
func (s *sweeper) listSeeds(t task, next func() uint32) {
	for _, local := range s.local {
		clear(local)
	}
	s.seeds = s.seeds[:0]
	for _, stripe := range t.stripes {
		for _, node := range s.nodes(stripe, stripe+1) {
			for j, p := range s.plans {
				entry := &s.local[j][p.row(node)]
				if *entry == 0 {
					*entry = next()
				}
				s.seeds = append(s.seeds, *entry)
			}
		}
	}
}

// needed returns a bit for each op of a block: whether the band needs it.
func (s *sweeper) needed(p *plan, band, block int) ([]uint64, error) {
	words := (min(blockOps, p.Program.Len()-block*blockOps) + 63) / 64
	return p.needed.Slice(block, band*words, (band+1)*words, &s.bitBuffer)
}

// neededOps appends the ops of a block that a band needs.
func (s *sweeper) neededOps(to []kernel.Op, p *plan, band, block int) ([]kernel.Op, error) {
	needed, err := s.needed(p, band, block)
	if err != nil {
		return to, err
	}
	if s.places = appendPlaces(s.places[:0], 0, needed); len(s.places) == 0 {
		return to, nil
	}
	ops, err := p.Program.ops.Block(block, &s.opBuffer)
	if err != nil {
		return to, err
	}
	for _, place := range s.places {
		to = append(to, ops[place])
	}
	return to, nil
}

// appendPlaces appends the numbers of the bits that are set, counting from first.
func appendPlaces(to []uint32, first int, marks []uint64) []uint32 {
	n, end := len(to), len(to)
	for _, word := range marks {
		end += bits.OnesCount64(word)
	}
	if end == n {
		return to
	}
	// Four places are written at a time, and those too many are overwritten. A loop
	// over each bit would end at a mispredicted branch in most words.
	to = slices.Grow(to, end+4-n)[:end+4]
	for i, word := range marks {
		at, base := n, uint32(first+i*64)
		for n += bits.OnesCount64(word); ; at += 4 {
			four := (*[4]uint32)(to[at:])
			four[0], word = base+uint32(bits.TrailingZeros64(word)), word&(word-1)
			four[1], word = base+uint32(bits.TrailingZeros64(word)), word&(word-1)
			four[2], word = base+uint32(bits.TrailingZeros64(word)), word&(word-1)
			four[3], word = base+uint32(bits.TrailingZeros64(word)), word&(word-1)
			if word == 0 {
				break
			}
		}
	}
	return to[:end]
}

func (s *sweeper) gatherBlock(p *plan, local []uint32, band, block int) error {
	// Copying first and renumbering after lets the cache misses of each loop overlap.
	fresh, err := s.neededOps(s.listed[len(s.listed):len(s.listed)], p, band, block)
	if err != nil {
		return err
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
	s.counted = appendPlaces(s.counted[:0], 0, s.open[band])
	s.picks = reuse(s.picks, len(s.counted)*len(s.plans))[:0]
	for _, node := range s.counted {
		for j, p := range s.plans {
			row := p.row(node)
			s.picks = append(s.picks, s.local[j][row]&uint32(p.all(row)>>band&1-1))
		}
	}
	s.counts = zeroed(s.counts, len(s.counted))
}
