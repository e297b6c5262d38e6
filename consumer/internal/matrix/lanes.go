package matrix

import (
	"context"
	"math"
	"math/bits"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

const (
	// maxLanes lets one word say in which stripes a row is not zero.
	maxLanes = 64
	// Picking a stripe's ops out pays if it needs at most one in so many.
	laneGain = 3
	// batchWords is how many words of a table are picked out at a time.
	batchWords = 1 << 10
)

// A bitTable has a bit for each lane and item, with each lane's bits in sequence.
type bitTable struct {
	bits  []uint64
	words int // of a lane
}

func (t *bitTable) resize(lanes, items int) {
	t.words = (items + 63) / 64
	t.bits = reuse(t.bits, lanes*t.words)
}

// put stores the lanes of 64 items, and spoils masks.
func (t *bitTable) put(word int, masks *[64]uint64) {
	transpose(masks)
	for lane := 0; word < len(t.bits); lane, word = lane+1, word+t.words {
		t.bits[word] = masks[lane%64]
	}
}

func (t *bitTable) lane(lane int) []uint64 { return t.bits[lane*t.words:][:t.words] }

// reuse returns n items of any value, with room to spare if they had to be allocated.
func reuse[T any](buffer []T, n int) []T {
	if cap(buffer) < n {
		buffer = scratch.Large[T](n + n/4)
	}
	return buffer[:n]
}

// lanes narrows a task's ops to those that each stripe needs, as a plan does for bands.
// Its labels have a bit, or lane, for each stripe in which a row is not zero.
type lanes struct {
	some []uint64
	// The ops that a stripe needs, the rows that it leaves other than zero, and the
	// counts that it may add to.
	ops, dirty, reached bitTable

	batch                 []kernel.Op
	places, picked, found []uint32
}

// label runs the ops on labels for so many stripes, and reports whether lanes pay.
// If so it fills in the tables, and clears the rows.
func (s *sweeper) label(stripes int, seeds []uint32) bool {
	l, k := &s.lanes, len(s.plans)
	l.some = reuse(l.some, (len(s.rows)+63)/64*64)
	some, needed := l.some, 0
	clear(some)
	some[onesRow] = math.MaxUint64
	for i, row := range seeds {
		some[row] |= 1 << (i / (k * kernel.Columns))
	}
	l.ops.resize(stripes, len(s.listed))
	for word := range l.ops.words {
		var masks [64]uint64
		for i, op := range s.listed[word*64 : min(word*64+64, len(s.listed))] {
			// A circuit has no op that writes both rows. A copy may have to clear its row.
			copies := -uint64(op.Kind() >> 1)
			u, v := some[op.U()], some[op.V()]
			some[op.U()], masks[i%64] = v|u&^copies, v|u&copies
			needed += bits.OnesCount64(v | u&copies)
		}
		l.ops.put(word, &masks)
	}
	if needed*s.laneGain > stripes*len(s.listed) {
		return false
	}
	l.reached.resize(stripes, len(s.counts))
	for word := range l.reached.words {
		var masks [64]uint64
		for i := range min(64, len(s.counts)-word*64) {
			masks[i] = math.MaxUint64
			for _, pick := range s.picks[(word*64+i)*k:][:k] {
				masks[i] &= some[pick]
			}
		}
		l.reached.put(word, &masks)
	}
	l.dirty.resize(stripes, len(s.rows))
	for word := range l.dirty.words {
		l.dirty.put(word, (*[64]uint64)(some[word*64:]))
	}
	clear(s.rows)
	return true
}

// sweepLane is [sweeper.stripe] on the ops that the stripe needs. It leaves the rows zero.
func (s *sweeper) sweepLane(ctx context.Context, lane, stripe int, seeds []uint32) error {
	l := &s.lanes
	s.seed(seeds)
	needed, reached := l.ops.lane(lane), l.reached.lane(lane)
	for word := 0; word < len(needed); word += batchWords {
		l.batch = appendMarked(l.batch[:0], s.listed[word*64:], needed[word:min(word+batchWords, len(needed))])
		s.Kernel.Sweep(s.rows, l.batch)
	}
	for word := 0; word < len(reached); word += batchWords {
		l.places = appendPlaces(l.places[:0], word*64, reached[word:min(word+batchWords, len(reached))])
		s.countPlaces(stripe, l.places)
	}
	for i, word := range l.dirty.lane(lane) {
		for ; word != 0; word &= word - 1 {
			s.rows[i*64+bits.TrailingZeros64(word)] = kernel.Row{}
		}
	}
	return ctx.Err()
}

// appendPlaces appends the numbers of the bits that are set, counting from first.
func appendPlaces(to []uint32, first int, marks []uint64) []uint32 {
	for i, word := range marks {
		for ; word != 0; word &= word - 1 {
			to = append(to, uint32(first+i*64+bits.TrailingZeros64(word)))
		}
	}
	return to
}

// countPlaces adds a finished stripe to some of the counts.
func (s *sweeper) countPlaces(stripe int, places []uint32) {
	l, k := &s.lanes, len(s.plans)
	if s.kept != nil {
		for _, place := range places {
			s.kept.stripes[stripe][s.kept.row[s.counted[place]]] = s.rows[s.picks[place]]
		}
		return
	}
	picked := places // where counts are shared, each row is its own pick
	if len(s.shared) == 0 {
		l.picked = l.picked[:0]
		for _, place := range places {
			l.picked = append(l.picked, s.picks[int(place)*k:][:k]...)
		}
		picked = l.picked
	}
	l.found = zeroed(l.found, len(places))
	s.Kernel.Count(s.rows, picked, k, l.found)
	for i, place := range places {
		s.counts[place] += l.found[i]
	}
}
