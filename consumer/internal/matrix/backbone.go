package matrix

import (
	"context"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

// A backbone is a program's longest chain of ops. Each op on it holds all that
// the one before it held, and in a network with hubs most rows take it in soon.
type backbone struct {
	on []uint64 // one bit for each op
	// The chain's ops have the levels top, top−1, ..., floor+1, in program order.
	// Node u is in the result of those whose level is at most levels[u]. Levels up
	// to floor belong to nodes that never join, and are equal for nodes that end
	// up in one row, so that sorting by level keeps small components together.
	levels     []uint32
	floor, top uint32
}

func findBackbone(ctx context.Context, p *Program) (*backbone, error) {
	b := &backbone{on: make([]uint64, (p.Len()+63)/64), levels: scratch.Large[uint32](p.Rows), floor: uint32(p.Nodes)}
	for u := range p.Nodes {
		b.levels[u] = uint32(u)
	}
	b.top = b.floor
	row := p.deepest
	err := p.ops.Each(ctx, true, func(block int, ops []kernel.Op) error {
		levels, on := b.levels, b.on[block*blockOps/64:]
		for i := len(ops) - 1; i >= 0; i-- {
			op := ops[i]
			if op.U() == row || op.V() == row && op.Kind() == kernel.Both {
				b.top++
				levels[row] = b.top
				on[i/64] |= 1 << (i % 64)
				if row = op.U(); op.Marked() {
					row = op.V()
				}
			}
			passBack(levels, op)
		}
		return nil
	})
	return b, err
}

// position maps a level to one scale for all programs, keeping the order.
func (b *backbone) position(level uint32) uint32 {
	if level <= b.floor {
		return level
	}
	return kernel.MaxRows + uint32(uint64(level-b.floor)<<31/uint64(b.top-b.floor))
}

// sortByHighHalf sorts keys by their upper 32 bits, stably.
func sortByHighHalf(keys []uint64) []uint64 {
	const digitBits, digits = 11, 1 << 11 // three passes, with counts that fit in the L1 cache
	spare := make([]uint64, len(keys))
	for shift := 32; shift < 64; shift += digitBits {
		var next [digits]int
		for _, key := range keys {
			next[key>>shift%digits]++
		}
		total := 0
		for digit, count := range next {
			next[digit], total = total, total+count
		}
		for _, key := range keys {
			at := &next[key>>shift%digits]
			spare[*at] = key
			*at++
		}
		keys, spare = spare, keys
	}
	return keys
}
