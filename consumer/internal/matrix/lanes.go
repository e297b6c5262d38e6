package matrix

import (
	"context"
	"math/bits"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
)

const (
	// maxLanes lets one word say in which stripes a value is not zero.
	maxLanes = 64
	// laneBytes is what lanes take for each value: a row, a label and its transpose.
	laneBytes = kernel.Columns/8 + 16
)

// lanes narrows a circuit to the values that are not zero in each stripe. Where
// components are small, those are few. Each value has a row of its own.
type lanes struct {
	some []uint64 // for each value, a bit for each lane: a stripe of the round
	// needed is some transposed: for each lane in turn, a bit for each value.
	needed        []uint64
	gates         []kernel.Gate
	values, found []uint32
}

// sweepLanes does a task's stripes in rounds, for as long as lanes pay, and returns how many it did.
func (s *sweeper) sweepLanes(ctx context.Context, t task) (done int, err error) {
	c, l := &s.circuit, &s.lanes
	if len(c.unions) > min(s.room/laneBytes*8, kernel.MaxRows-1) {
		return 0, nil
	}
	rounds, words := (len(t.stripes)+maxLanes-1)/maxLanes, (len(c.unions)+63)/64
	for stripes := range slices.Chunk(t.stripes, (len(t.stripes)+rounds-1)/rounds) {
		seeds := s.seeds[done*kernel.Columns : min(len(s.seeds), (done+len(stripes))*kernel.Columns)]
		if !l.label(c, seeds, len(stripes)*len(c.unions), s.laneGain) {
			break
		}
		if l.transpose(len(stripes)); done == 0 {
			if err := s.makeRows(uint32(len(c.unions))); err != nil {
				return done, err
			}
			clear(s.rows)
		}
		for lane := range stripes {
			s.seed(seeds, lane)
			s.sweepLane(l.needed[lane*words:][:words])
			if err := s.swept(ctx, t); err != nil {
				return done, err
			}
		}
		done += len(stripes)
	}
	return done, nil
}

// label runs a circuit on labels. It gives up once more than one in gain of all their bits is set.
func (l *lanes) label(c *circuit, seeds []uint32, all, gain int) bool {
	l.some = reuse(l.some, (len(c.unions)+63)/64*64)
	some := l.some
	clear(some)
	for column, value := range seeds {
		some[value] |= 1 << (column / kernel.Columns)
	}
	for value := c.starts; value < len(c.unions); value++ {
		some[value] = some[c.unions[value].early] | some[c.unions[value].late]
		if all -= gain * bits.OnesCount64(some[value]); all < 0 {
			return false
		}
	}
	return true
}

func (l *lanes) transpose(lanes int) {
	words := len(l.some) / 64
	l.needed = reuse(l.needed, lanes*words)
	for word := range words {
		masks := (*[64]uint64)(l.some[word*64:])
		transpose(masks)
		for lane, mask := range masks[:lanes] {
			l.needed[lane*words+word] = mask
		}
	}
}

// sweepLane computes and counts some values of a seeded stripe, and makes their rows zero again.
func (s *sweeper) sweepLane(needed []uint64) {
	c, l := &s.circuit, &s.lanes
	l.values = appendPlaces(l.values[:0], 0, needed)
	starts, _ := slices.BinarySearch(l.values, uint32(c.starts))
	l.gates = reuse(l.gates, len(l.values)-starts)
	for i, value := range l.values[starts:] {
		l.gates[i] = kernel.NewGate(value, c.unions[value].early, c.unions[value].late)
	}
	s.Kernel.Join(s.rows, l.gates)
	l.found = zeroed(l.found, len(l.values))
	s.Kernel.Count(s.rows, l.values, 1, l.found)
	for i, value := range l.values {
		c.totals[value] += l.found[i]
		s.rows[value] = kernel.Row{}
	}
}
