package matrix

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

// A union is the value that joins two earlier ones. Value 0 is the empty set, and the
// values that rows start with are unions of nothing.
type union struct{ early, late uint32 }

// A circuit is a task's ops as a graph of values, where a row only names its latest
// value. Most ops then vanish, since they copy a value or add nothing to one.
type circuit struct {
	unions []union
	starts int // how many of them are of nothing
	// finals has a value for each open node and plan, or zero for a row of all ones.
	finals []uint32
	totals []uint32 // under one view, the count of each final value
	warmed uint32   // see warmOps
}

// circuitBytes is what a circuit takes for each op: a union, a total, a row's number and a gate.
const circuitBytes = 28

// A tuning says when each way of doing a task pays. Tests change it to force a way.
type tuning struct {
	// reduceFrom is the fewest stripes that repay a circuit.
	reduceFrom int
	// Picking a stripe's values out pays if it needs at most one in laneGain.
	laneGain int
	// A circuit of splitValues has rows that outgrow the caches. It then pays to build a smaller
	// one for each run of about splitStripes, since fewer columns leave more values empty.
	splitValues, splitStripes int
}

var tuned = tuning{reduceFrom: 4, laneGain: 6, splitValues: 1 << 20, splitStripes: 64}

// reduce does a task of so many ops by way of a circuit.
func (s *sweeper) reduce(ctx context.Context, t task, ops int) (err error) {
	if err := s.build(ctx, t, ops); err != nil {
		return err
	}
	c, done := &s.circuit, 0
	if s.pickFinals(t.band); s.sharesCounts() {
		c.totals = reuse(c.totals, len(c.unions))
		clear(c.totals)
		if done, err = s.sweepLanes(ctx, t); err != nil {
			return err
		}
	}
	t.stripes = t.stripes[done:]
	parts := len(t.stripes) / s.splitStripes
	if parts < 2 || len(c.unions) < s.splitValues {
		parts = 0
	}
	if parts == 0 && len(t.stripes) > 0 {
		if err = s.sweepGates(ctx, t, s.seeds[done*kernel.Columns:]); !s.sharesCounts() {
			s.addCounts()
		}
	}
	if s.sharesCounts() {
		for i, node := range s.counted {
			s.sizes[node] += c.totals[c.finals[i]]
		}
	}
	for i := 0; i < parts && err == nil; i++ {
		err = s.reduce(ctx, task{t.band, t.stripes[i*len(t.stripes)/parts : (i+1)*len(t.stripes)/parts], t.cost}, ops)
	}
	return err
}

// sharesCounts reports whether nodes that end with one value can share its count.
func (s *sweeper) sharesCounts() bool { return len(s.plans) == 1 && s.kept == nil }

// build makes the circuit. Afterwards seeds and local hold values.
func (s *sweeper) build(ctx context.Context, t task, ops int) error {
	c := &s.circuit
	c.unions = reuse(c.unions, 2+ops+len(s.plans)*len(t.stripes)*kernel.Columns)[:1]
	s.listSeeds(t, func() uint32 {
		c.unions = append(c.unions, union{})
		return uint32(len(c.unions) - 1)
	})
	c.starts, s.listed = len(c.unions), reuse(s.listed, blockOps)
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
	return nil
}

// warm loads what add will.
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

// pickFinals is [sweeper.pick] for a circuit.
func (s *sweeper) pickFinals(band int) {
	c := &s.circuit
	open := appendPlaces(s.counted[:0], 0, s.open[band])
	s.counted, c.finals = open[:0], reuse(c.finals, len(open)*len(s.plans))[:0]
nodes:
	for _, node := range open {
		for j, p := range s.plans {
			value := uint32(0)
			if row := p.row(node); len(s.plans) == 1 || p.all(row)>>band&1 == 0 {
				if value = s.local[j][row]; value == 0 { // it has only columns of other tasks
					c.finals = c.finals[:len(c.finals)-j]
					continue nodes
				}
			}
			c.finals = append(c.finals, value)
		}
		s.counted = append(s.counted, node)
	}
}

// reuse returns n items of any value, with room to spare if they had to be allocated.
func reuse[T any](buffer []T, n int) []T {
	if cap(buffer) < n {
		buffer = scratch.Large[T](n + n/8)
	}
	return buffer[:n]
}
