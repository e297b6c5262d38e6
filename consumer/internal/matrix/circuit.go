package matrix

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
)

// A union is the value that joins two earlier ones. Value 0 is the empty set, and the
// values that rows start with are unions of nothing.
type union struct{ early, late uint32 }

// A circuit is a task's ops as a graph of values, where a row only names its latest
// value. Most ops then vanish: they copy a value, add nothing to one, or make one that
// no open node receives. What remains is given few rows, which stay in the caches.
type circuit struct {
	unions []union
	slots  []uint32 // each value's row, or zero while it has none
	free   []uint32
	warmed uint32 // keeps the compiler from dropping the loads of warm
}

const (
	// reduceFrom is the fewest stripes that repay a circuit.
	reduceFrom = 12
	// circuitBytes is about what a circuit takes for each op: a union, its slot, and the
	// ops that it becomes with their lanes.
	circuitBytes = 32
	// warmOps is how many ops have their rows in the L1 cache together.
	warmOps = 128
)

// reduce is [sweeper.gather] and [sweeper.pick] by way of a circuit.
func (s *sweeper) reduce(ctx context.Context, t task, ops int) error {
	c := &s.circuit
	c.unions = reuse(c.unions, 2+ops+len(s.plans)*len(t.stripes)*kernel.Columns)[:1]
	for _, local := range s.local {
		clear(local)
	}
	s.listSeeds(t, func(value *uint32) {
		if *value == 0 {
			*value, c.unions = uint32(len(c.unions)), append(c.unions, union{})
		}
	})
	starts := len(c.unions)
	s.listed = reuse(s.listed, blockOps)
	for j, p := range s.plans {
		for block := range p.Program.ops.Blocks() {
			fresh, err := s.neededOps(s.listed[:0], p, t.band, block)
			if err != nil {
				return err
			}
			for ops := range slices.Chunk(fresh, warmOps) {
				c.warm(ops, s.local[j])
				c.add(ops, s.local[j])
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	c.slots = reuse(c.slots, len(c.unions))
	clear(c.slots)
	s.pickValues(t.band)
	s.listed, s.used = c.allocate(reuse(s.listed, 2*(len(c.unions)-starts)), starts, s.used)
	s.starts = s.starts[:0]
	for value, slot := range c.slots[:starts] {
		if slot == 0 {
			c.slots[value] = unreadRow
		} else {
			s.starts = append(s.starts, slot)
		}
	}
	for i, value := range s.seeds {
		s.seeds[i] = c.slots[value]
	}
	return nil
}

// warm loads what add will. These cache misses overlap, where those of add wait for each other.
func (c *circuit) warm(ops []kernel.Op, named []uint32) {
	var values [warmOps]uint32
	for i, op := range ops {
		values[i%warmOps] = max(named[op.U()], named[op.V()])
	}
	sum, unions := uint32(0), c.unions
	for _, value := range values[:len(ops)] {
		sum += unions[value].early
	}
	c.warmed = sum
}

// add follows ops on the values that rows name.
func (c *circuit) add(ops []kernel.Op, named []uint32) {
	unions, n := c.unions[:cap(c.unions)], uint32(len(c.unions))
	// Without a branch, which would be mispredicted. Values are below 2³¹.
	differ := func(a, b uint32) uint32 { return -(a ^ b) >> 31 }
	for _, op := range ops {
		kind := uint32(op.Kind())
		u, v := named[op.U()]&(kind>>1-1), named[op.V()] // a copy forgets u
		swap := (u ^ v) & uint32(int32(v-u)>>31)
		early, late := u^swap, v^swap
		of := unions[late]
		isNew := differ(early, 0) & differ(early, late) & differ(early, of.early) & differ(early, of.late)
		unions[n] = union{early, late}
		result := late ^ (late^n)&-isNew
		named[op.V()] = v ^ (v^result)&-(kind&1)
		named[op.U()] = result
		n += isNew
	}
	c.unions = unions[:n]
}

// pickValues is [sweeper.pick] for a circuit. The values to be counted get the first rows.
// Under one view each is counted once, however many nodes end with it.
func (s *sweeper) pickValues(band int) {
	s.counted, s.picks, s.used = s.counted[:0], s.picks[:0], unreadRow+1
	slots := s.circuit.slots
	s.eachOpen(band, func(node uint32) {
		for j, p := range s.plans {
			// Only the columns of other tasks can have opened a row that ends empty.
			if row := p.row(node); s.local[j][row] == 0 && p.all(row)>>band&1 == 0 {
				return
			}
		}
		s.counted = append(s.counted, node)
		for j, p := range s.plans {
			pick := uint32(onesRow)
			if row := p.row(node); p.all(row)>>band&1 == 0 {
				pick, s.used = number(slots, s.local[j][row], s.used)
			}
			s.picks = append(s.picks, pick)
		}
	})
	if len(s.plans) == 1 && s.kept == nil {
		s.shared, s.picks = s.picks, slices.Grow(s.shared[:0], int(s.used))[:s.used]
		for row := range s.picks {
			s.picks[row] = uint32(row)
		}
	}
	s.counts = zeroed(s.counts, len(s.picks)/len(s.plans))
}

// allocate returns the ops that compute the values which have rows, and how many rows
// they use. It goes backwards, so a value without a row is at its last use, and can
// be overwritten there. The ops are written to buffer.
func (c *circuit) allocate(buffer []kernel.Op, starts int, used uint32) ([]kernel.Op, uint32) {
	slots, free, at := c.slots, c.free[:0], len(buffer)
	for value := len(c.unions) - 1; value >= starts; value-- {
		row := slots[value]
		if row == 0 {
			continue
		}
		a, b := &slots[c.unions[value].early], &slots[c.unions[value].late]
		if *a != 0 {
			a, b = b, a
		}
		if *a != 0 {
			at -= 2
			buffer[at], buffer[at+1] = kernel.NewOp(kernel.Copy, row, *a), kernel.NewOp(kernel.Into, row, *b)
			free = append(free, row)
			continue
		}
		if *a = row; *b == 0 && len(free) > 0 {
			*b, free = free[len(free)-1], free[:len(free)-1]
		} else if *b == 0 {
			*b, used = used, used+1
		}
		at--
		buffer[at] = kernel.NewOp(kernel.Into, row, *b)
	}
	c.free = free
	return buffer[:copy(buffer, buffer[at:])], used
}
