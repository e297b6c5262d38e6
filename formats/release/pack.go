package release

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// An event that is not an instant needs two numbers, and its t holds both: the first times
// a stride, plus the second. A stride is a power of ten, so that a person can read both
// parts off a t, and so that the manifest tells little of the longest event.
const leastStride, mostStride = 10, 1e18

var errTooManyTicks = errors.New("the number of ticks, times those of the longest event, is too large to store: choose a longer --tick")

func (m *Manifest) validKind() bool {
	if m.Kind == formats.Instants {
		return m.Stride == 0
	}
	return m.Kind.Words() != "" && m.Stride >= leastStride && m.Stride <= mostStride && (!m.Kind.Grouped() || !m.Directed) &&
		m.Protection.Level == Pseudonymised && m.Sealed == nil
}

// A piece is a pair of nodes with the two parts of its t.
type piece struct {
	u, v        uint32
	begin, rest int64
}

// Pack returns the pairs that a release stores for events other than instants, with
// each one's t as its time. It goes by m.Tick, and sets m.Kind, m.Stride and m.ExactTimes.
// pseudonyms has those of the network's nodes. They settle every choice, so that
// nothing shows of the IDs, of the groups' names or of the order of the rows.
//
// What t has beyond a multiple of the stride is, for a contact or the link of a stay,
// how many more ranks or ticks it goes on in. For travel it is how many later it
// arrives. For a meeting it is a number that tells it from the others at that time.
func (m *Manifest) Pack(network *formats.Network, pseudonyms []Pseudonym) (*formats.Network, error) {
	kind := network.Kind()
	if kind == formats.Instants || len(pseudonyms) != len(network.IDs) {
		return nil, errors.New("packing takes a network of spans, and a pseudonym for each of its nodes")
	}
	order := func(u, v uint32) int { return cmp.Compare(pseudonyms[u], pseudonyms[v]) }
	var pieces []piece
	var s *scale
	if kind == formats.Meetings {
		pieces, s = packMeetings(network.Spans(), m.Tick, order)
	} else {
		pieces, s = packPairs(network.Links(order), m.Tick, kind)
	}
	stride := int64(leastStride)
	for _, p := range pieces {
		for p.rest >= stride && stride < mostStride {
			stride *= 10
		}
	}
	events := make([]formats.Event, len(pieces))
	for i, p := range pieces {
		if s.overflow || p.rest >= stride || p.begin >= maxTime/stride {
			return nil, errTooManyTicks
		}
		events[i] = formats.Event{U: p.u, V: p.v, T: formats.IntTime(p.begin*stride + p.rest)}
	}
	m.Kind, m.Stride, m.ExactTimes = kind, stride, !s.rounded
	return formats.NewNetwork(network.IDs, events)
}

func packPairs(spans []formats.Span, tick *formats.Time, kind formats.Kind) ([]piece, *scale) {
	idle := func(e formats.Span) bool { return e.U == e.V || kind == formats.Travel && e.End == formats.Forever() }
	var times []formats.Time
	for _, e := range spans {
		if idle(e) {
			continue
		}
		if times = append(times, e.T); kind == formats.Travel {
			times = append(times, e.End)
		}
	}
	s, pieces := newScale(times, tick), make([]piece, 0, len(spans))
	for _, e := range spans {
		if idle(e) {
			continue
		}
		p := piece{u: e.U, v: e.V, begin: s.at(e.T)}
		if kind == formats.Travel {
			p.rest = s.at(e.End) - p.begin
		} else if e.End != e.T {
			p.rest = s.before(e.End) - p.begin
		}
		pieces = append(pieces, p)
	}
	return pieces, s
}

// packMeetings stores each meeting as a line through its members.
func packMeetings(rows []formats.Span, tick *formats.Time, order func(u, v uint32) int) ([]piece, *scale) {
	type meeting struct {
		time    formats.Time
		begin   int64
		members []uint32
	}
	var meetings []meeting
	var times []formats.Time
	for len(rows) > 0 {
		first := rows[0]
		var members []uint32
		for ; len(rows) > 0 && rows[0].T == first.T && rows[0].V == first.V; rows = rows[1:] {
			members = append(members, rows[0].U)
		}
		slices.SortFunc(members, order)
		if members = slices.Compact(members); len(members) > 1 {
			meetings, times = append(meetings, meeting{time: first.T, members: members}), append(times, first.T)
		}
	}
	s := newScale(times, tick)
	for i := range meetings {
		meetings[i].begin = s.at(meetings[i].time)
	}
	slices.SortFunc(meetings, func(a, b meeting) int {
		if a.begin != b.begin {
			return cmp.Compare(a.begin, b.begin)
		}
		return slices.CompareFunc(a.members, b.members, order)
	})
	meetings = slices.CompactFunc(meetings, func(a, b meeting) bool { return a.begin == b.begin && slices.Equal(a.members, b.members) })
	var pieces []piece
	number := int64(0)
	for i, m := range meetings {
		if number++; i == 0 || meetings[i-1].begin != m.begin {
			number = 0
		}
		for j, member := range m.members[1:] {
			pieces = append(pieces, piece{m.members[j], member, m.begin, number})
		}
	}
	return pieces, s
}
