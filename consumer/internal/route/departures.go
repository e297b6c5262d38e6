package route

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/tempohash/tempohash/formats"
)

// A link is a way to leave a node at the present time: to another, or into a meeting.
type link struct {
	from, to uint32
	arrives  formats.Time
}

// A sweep goes through instants, travel or meetings in order of departure.
type sweep struct {
	*search
	now      formats.Time
	links    []link     // of the present time
	meetings [][]uint32 // their members, until one of them has passed on
	latest   []Arrival  // of each node, for a waiting limit
	// left has, for each node, the number of the last time at which it passed on.
	left     []int
	times    int
	starters []Arrival // with the node itself as Via
}

func (s *search) followDepartures(ctx context.Context) error {
	w := &sweep{search: s, latest: make([]Arrival, s.Nodes), left: make([]int, s.Nodes)}
	var err error
	if s.Kind == formats.Instants {
		err = w.instants(ctx)
	} else {
		err = w.spans(ctx)
	}
	for w.step(); len(s.due) > 0; {
		w.arrive(s.due.next())
	}
	return err
}

// oriented returns an event as the sweep meets it.
func (w *sweep) oriented(s formats.Span) formats.Span {
	if !w.In {
		return s
	}
	if s.T, s.End = mirror(s.End), mirror(s.T); w.Kind != formats.Meetings {
		s.U, s.V = s.V, s.U
	}
	return s
}

func (w *sweep) instants(ctx context.Context) error {
	walk := w.Events.Forward
	if w.In {
		walk = w.Events.Backward
	}
	return walk(ctx, func(block []formats.Event) error {
		for i := range block {
			if w.In {
				i = len(block) - 1 - i
			}
			w.add(w.oriented(formats.Span{Event: block[i], End: block[i].T}))
		}
		return nil
	})
}

func (w *sweep) spans(ctx context.Context) error {
	spans := make([]formats.Span, 0, len(w.Spans))
	for _, s := range w.Spans {
		if s.End != formats.Forever() && !w.leftOut[s.U] {
			spans = append(spans, w.oriented(s))
		}
	}
	slices.SortFunc(spans, func(a, b formats.Span) int {
		return cmp.Or(a.T.Compare(b.T), cmp.Compare(a.V, b.V), cmp.Compare(a.U, b.U))
	})
	for len(spans) > 0 && ctx.Err() == nil {
		if w.Kind == formats.Meetings {
			spans = w.addMeeting(spans)
		} else {
			w.add(spans[0])
			spans = spans[1:]
		}
	}
	return ctx.Err()
}

func (w *sweep) moveTo(now formats.Time) {
	if now != w.now {
		w.step()
		w.now = now
	}
}

func (w *sweep) add(s formats.Span) {
	if w.moveTo(s.T); s.U == s.V || w.leftOut[s.U] || w.leftOut[s.V] {
		return
	}
	if w.links = append(w.links, link{s.U, s.V, s.End}); !w.Directed {
		w.links = append(w.links, link{s.V, s.U, s.End})
	}
}

// addMeeting takes the first meeting off the rows.
func (w *sweep) addMeeting(rows []formats.Span) []formats.Span {
	first := rows[0]
	var members []uint32
	for w.moveTo(first.T); len(rows) > 0 && rows[0].T == first.T && rows[0].V == first.V; rows = rows[1:] {
		members = append(members, rows[0].U)
	}
	if members = slices.Compact(members); len(members) > 1 {
		for _, u := range members {
			w.links = append(w.links, link{u, uint32(len(w.meetings)), first.T})
		}
		w.meetings = append(w.meetings, members)
	}
	return rows
}

// isDue reports whether the first offer has come in time for what leaves now.
func (w *sweep) isDue() bool {
	return len(w.due) > 0 && (w.due[0].T.Before(w.now) || w.Chain && w.due[0].T == w.now)
}

// step follows the links of the present time.
func (w *sweep) step() {
	if len(w.links) == 0 {
		return
	}
	for w.times++; w.isDue(); {
		w.arrive(w.due.next())
	}
	slices.SortFunc(w.links, func(a, b link) int { return cmp.Compare(a.from, b.from) })
	w.starters = w.starters[:0]
	for i, l := range w.links {
		if hops, ok := w.holds(l.from); ok && (i == 0 || w.links[i-1].from != l.from) {
			w.starters = append(w.starters, Arrival{Hops: hops, Via: l.from})
		}
	}
	slices.SortFunc(w.starters, func(a, b Arrival) int {
		return cmp.Or(cmp.Compare(a.Hops, b.Hops), cmp.Compare(w.rank(a.Via), w.rank(b.Via)))
	})
	for _, starter := range w.starters {
		w.leave(starter.Via, starter.Hops)
	}
	for w.isDue() {
		o := w.due.next()
		if w.arrive(o); w.left[o.node] != w.times {
			hops, _ := w.holds(o.node)
			w.leave(o.node, hops)
		}
	}
	w.links, w.meetings = w.links[:0], w.meetings[:0]
}

// holds reports whether a path may leave a node now, and how many hops it has made. It goes
// by the first arrival while it can, so that the routes form a tree.
func (w *sweep) holds(node uint32) (hops uint32, ok bool) {
	for _, a := range [...]*Arrival{&w.first[node], &w.latest[node]} {
		if a.Reached && (w.MaxWait == nil || w.seed[node] || !w.MaxWait.Before(w.now.Sub(a.T))) {
			return a.Hops, true
		}
	}
	return 0, false
}

func (w *sweep) leave(node, hops uint32) {
	w.left[node] = w.times
	pass := func(to uint32, t formats.Time) {
		if to != node && (w.MaxWait != nil || !w.first[to].Reached) {
			w.offer(Moment{T: t}, to, hops+1, node, nil)
		}
	}
	from := sort.Search(len(w.links), func(i int) bool { return w.links[i].from >= node })
	for i := from; i < len(w.links) && w.links[i].from == node; i++ {
		l := w.links[i]
		if i == from && w.MaxWait != nil && !w.Directed {
			// An undirected event starts the wait afresh at both its ends.
			w.offer(Moment{T: w.now}, node, hops, node, nil)
		}
		if w.Kind != formats.Meetings {
			pass(l.to, l.arrives)
			continue
		}
		for _, member := range w.meetings[l.to] {
			pass(member, l.arrives)
		}
		w.meetings[l.to] = nil
	}
}

func (w *sweep) arrive(o offer) {
	if !w.first[o.node].Reached {
		w.first[o.node] = o.Arrival
	}
	if latest := &w.latest[o.node]; !latest.Reached || latest.T.Before(o.T) {
		*latest = o.Arrival
	}
}
