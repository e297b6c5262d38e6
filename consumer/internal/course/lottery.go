package course

import (
	"cmp"
	"context"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// A Lottery keeps each event of a course with one probability, afresh in each run. An
// event's draw depends only on the seed, the run and its place among the sorted events. So
// no order of rows, direction of sweep or number of threads changes it, and what is kept at
// one probability is kept at every higher one.
type Lottery struct {
	course      Course
	probability float64
	seed        uint64
	events      *scratch.Log[formats.Event]
	firsts      []int // the place of each block's first event
}

// NewLottery takes instants or travel, and the names of the nodes.
func NewLottery(ctx context.Context, c Course, names []string, probability float64, seed uint64, memory int64) (*Lottery, error) {
	l := &Lottery{course: c, probability: probability, seed: seed, events: scratch.NewLog[formats.Event](budget.Log(memory, 1))}
	ranks := Ranks(names)
	pair := func(e formats.Event) uint64 {
		u, v := ranks[e.U], ranks[e.V]
		if !c.Directed && u > v {
			u, v = v, u
		}
		return uint64(u)<<32 | uint64(v)
	}
	compare := func(a, b formats.Event) int {
		if a.T != b.T {
			return a.T.Compare(b.T)
		}
		return cmp.Compare(pair(a), pair(b))
	}
	if c.Kind != formats.Instants {
		l.course.Spans = slices.Clone(c.Spans)
		slices.SortFunc(l.course.Spans, func(a, b formats.Span) int { return cmp.Or(compare(a.Event, b.Event), a.End.Compare(b.End)) })
		return l, nil
	}
	err := c.Events.Forward(ctx, func(block []formats.Event) error {
		if len(block) == 0 {
			return nil
		}
		block, l.firsts = slices.Clone(block), append(l.firsts, l.events.Len())
		for from, to := 0, 1; to <= len(block); to++ {
			if to == len(block) || block[to].T != block[from].T {
				slices.SortFunc(block[from:to], compare)
				from = to
			}
		}
		return l.events.Append(block)
	})
	if err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// Close frees the scratch file.
func (l *Lottery) Close() { l.events.Close() }

// Draw returns the events that pass on in one run.
func (l *Lottery) Draw(run int) Course {
	c, d := l.course, draw{l, splitMix(splitMix(l.seed, 0), run)}
	if c.Kind == formats.Instants {
		c.Events = d
	} else {
		c.Spans = keep(d, nil, c.Spans, 0)
	}
	return c
}

// splitMix returns one output of the generator SplitMix64, which can be read at any place.
func splitMix(seed uint64, place int) uint64 {
	z := seed + uint64(place+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

type draw struct {
	*Lottery
	key uint64
}

// keep appends the events that pass on, of those from one place on.
func keep[T any](d draw, kept, events []T, first int) []T {
	limit := uint64(d.probability * (1 << 63))
	// The draws come first and without a branch, which could not be predicted.
	var chosen [256]uint8
	for ; len(events) > 0; first += len(chosen) {
		count, n := 0, min(len(events), len(chosen))
		for i := range n {
			chosen[uint8(count)] = uint8(i)
			count += int((splitMix(d.key, first+i)>>1 - limit) >> 63)
		}
		for _, i := range chosen[:count] {
			kept = append(kept, events[i])
		}
		events = events[n:]
	}
	return kept
}

// Len is the expected number, which only sizes buffers.
func (d draw) Len() int { return int(d.probability * float64(d.events.Len())) }

func (d draw) Forward(ctx context.Context, visit func([]formats.Event) error) error {
	return d.walk(ctx, false, visit)
}

func (d draw) Backward(ctx context.Context, visit func([]formats.Event) error) error {
	return d.walk(ctx, true, visit)
}

func (d draw) walk(ctx context.Context, backward bool, visit func([]formats.Event) error) error {
	var kept []formats.Event
	return d.events.Each(ctx, backward, func(i int, block []formats.Event) error {
		kept = keep(d, kept[:0], block, d.firsts[i])
		return visit(kept)
	})
}
