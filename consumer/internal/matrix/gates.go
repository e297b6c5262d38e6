package matrix

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
)

// stageValues is how many values are computed between two counts. Their rows are then
// still in the L2 cache.
const stageValues = 1 << 11

// A stage is some gates, and then the count of the picks from one place to another.
type stage struct {
	gates    []kernel.Gate
	from, to int
}

// A schedule computes the values of a circuit that a final one depends on. A row is used
// again once its value is read for the last time, so the rows are few, and stay in the caches.
// A starting value keeps the row of its own number, so that no row needs clearing for a new stripe.
type schedule struct {
	stages []stage // the last one first
	gates  []kernel.Gate
	rowOf  []uint32 // for each value, or zero if nothing reads it
	used   uint32
	free   []uint32
	final  []uint64 // a bit for each value
	values []uint32 // of the picks
}

// hold returns a value's row, and gives it one if it has none.
func (d *schedule) hold(value uint32) uint32 {
	row := &d.rowOf[value]
	if last := len(d.free) - 1; *row == 0 && last >= 0 {
		*row, d.free = d.free[last], d.free[:last]
	} else if *row == 0 {
		*row, d.used = d.used, d.used+1
	}
	return *row
}

// arrange makes the schedule and the picks. It goes backwards, so a value gets its row
// at its last use, and gives it up where it is made.
func (s *sweeper) arrange() {
	c, d := &s.circuit, &s.schedule
	d.rowOf, d.gates, d.final = reuse(d.rowOf, len(c.unions)), reuse(d.gates, len(c.unions)), reuse(d.final, len(c.unions)/64+1)
	clear(d.rowOf)
	clear(d.final)
	for value := range uint32(c.starts) {
		d.rowOf[value] = value
	}
	d.stages, d.free, d.values, d.used, s.picks = d.stages[:0], d.free[:0], reuse(d.values, len(s.counted))[:0], uint32(c.starts), reuse(s.picks, len(c.finals))[:0]
	for _, value := range c.finals {
		switch {
		case s.sharesCounts():
			d.final[value/64] |= 1 << (value % 64)
		case value == 0:
			s.picks = append(s.picks, onesRow)
		default: // held to the end
			s.picks = append(s.picks, d.hold(value))
		}
	}
	for end, gates := len(c.unions), d.gates; end > 0; {
		first, from := (end-1)/stageValues*stageValues, len(d.values)
		d.values = appendPlaces(d.values, first, d.final[first/64:(end+63)/64])
		for _, value := range d.values[from:] {
			s.picks = append(s.picks, d.hold(value))
		}
		at := d.wire(gates, c.unions, max(first, c.starts), end)
		d.stages = append(d.stages, stage{gates[at:], from, len(d.values)})
		end, gates = first, gates[:at]
	}
	s.counts = zeroed(s.counts, len(s.picks)/len(s.plans))
}

// wire fills the end of gates with those of a range of values, and returns where they begin.
func (d *schedule) wire(gates []kernel.Gate, unions []union, first, end int) int {
	// With few branches, which would be mispredicted: free is a stack with room above its height.
	rowOf, at, height, used := d.rowOf, len(gates), len(d.free), d.used
	free := slices.Grow(d.free, stageValues+1)
	free = free[:cap(free)]
	for value := end - 1; value >= first; value-- {
		row := rowOf[value]
		if row == 0 {
			continue
		}
		// An input that is read here for the last time is overwritten.
		early, late := &rowOf[unions[value].early], &rowOf[unions[value].late]
		a, b := *early, *late
		free[height] = row
		height += int(isZero(a) ^ 1)
		a |= row & -isZero(a)
		if height == 0 && b == 0 {
			b, used = used, used+1
		}
		height -= int(isZero(b))
		b |= free[height] & -isZero(b)
		*early, *late = a, b
		at--
		gates[at] = kernel.NewGate(row, a, b)
	}
	d.free, d.used = free[:height], used
	return at
}

// isZero returns 1 or 0.
func isZero(x uint32) uint32 { return uint32((uint64(x) - 1) >> 63) }

// sweepGates runs the circuit on every stripe of a task, whose columns start in these values.
func (s *sweeper) sweepGates(ctx context.Context, t task, seeds []uint32) error {
	d := &s.schedule
	s.arrange()
	if err := s.makeRows(d.used); err != nil {
		return err
	}
	clear(s.rows[:s.circuit.starts])
	for i, stripe := range t.stripes {
		s.seed(seeds, i)
		for _, stage := range slices.Backward(d.stages) {
			s.Kernel.Join(s.rows, stage.gates)
			s.Kernel.Count(s.rows, s.picks[stage.from:stage.to], 1, s.counts[stage.from:stage.to])
		}
		if !s.sharesCounts() {
			s.finish(stripe)
		}
		s.unseed(seeds, i)
		if err := s.swept(ctx, t); err != nil {
			return err
		}
	}
	for i, value := range d.values {
		s.circuit.totals[value] += s.counts[i]
	}
	return nil
}
