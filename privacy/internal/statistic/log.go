package statistic

import (
	"cmp"
	"context"
	"slices"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Log is all that the tallies read of a network: its events and its pairs, each in a fixed order.
//
// Their proofs rest on one fact. Which of two events comes first depends on those two alone,
// and so it is for two pairs and their own events. Removing a person therefore
// takes entries out of each list, and leaves the others as they are, in the same order.
// For that, an event keeps the direction of its row even in an undirected network.
type Log struct {
	nodes   int
	events  []Event  // by time, without self-loops
	bonds   []bond   // by luck
	looped  []uint32 // the node of each self-loop
	workers int      // threads that may count at once
}

// An Event is at a time in the steps of [window.Window.Place].
type Event struct {
	From, To uint32
	At       float64
}

// A bond is what the tallies know of a pair of two different nodes.
type bond struct {
	from, to uint32  // as in its first event
	length   float64 // from that to its last
	mutual   bool    // its events go both ways
}

// logWindow reads the events in the window. It numbers the nodes by their luck, since
// the order of their indices may depend on the events of others.
func logWindow(ctx context.Context, raw *formats.Network, w window.Window, resources formats.Resources) (*Log, error) {
	lucks, byLuck, numbers := lucksOf(raw.IDs), make([]uint32, len(raw.IDs)), make([]uint32, len(raw.IDs))
	for u := range byLuck {
		byLuck[u] = uint32(u)
	}
	slices.SortFunc(byLuck, func(u, v uint32) int {
		if lucks[u] != lucks[v] {
			return cmp.Compare(lucks[u], lucks[v])
		}
		return cmp.Compare(raw.IDs[u], raw.IDs[v])
	})
	for number, u := range byLuck {
		numbers[u] = uint32(number)
	}
	slices.Sort(lucks)
	count := 0
	if err := w.EachBatch(ctx, raw, resources, "counting the events", func(batch []formats.Event) { count += len(batch) }); err != nil {
		return nil, err
	}
	bulk.Free(count)
	events, place := scratch.Large[Event](count)[:0], w.Placer()
	err := w.EachBatch(ctx, raw, resources, "gathering the events", func(batch []formats.Event) {
		for _, e := range batch {
			events = append(events, Event{numbers[e.U], numbers[e.V], place(e.T)})
		}
	})
	if err != nil {
		return nil, err
	}
	resources.Report("sorting the pairs", 0, 0)
	return NewLog(lucks, events, resources.Workers()), ctx.Err()
}

// NewLog takes over the events of nodes that have these lucks. A node's luck must depend on that node alone,
// and which of two nodes has the lower number on those two alone.
func NewLog(lucks []uint64, events []Event, workers int) *Log {
	events = slices.Compact(sortEvents(events, workers))
	l := &Log{nodes: len(lucks), events: events[:0], workers: workers}
	for _, e := range events {
		if e.From == e.To {
			l.looped = append(l.looped, e.From)
		} else {
			l.events = append(l.events, e)
		}
	}
	l.bonds = bondsOf(l.events, lucks, workers)
	bulk.Free(len(events))
	return l
}

// sortEvents orders by time, then by source, then by target.
func sortEvents(events []Event, workers int) []Event {
	if !slices.IsSortedFunc(events, func(a, b Event) int { return cmp.Compare(a.At, b.At) }) {
		events = bulk.Sorted(events, workers, func(e *Event) uint64 { return bulk.FloatKey(e.At) })
	}
	for from, to := 0, 0; from < len(events); from = to {
		for to < len(events) && events[to].At == events[from].At {
			to++
		}
		if to-from > 1 {
			slices.SortFunc(events[from:to], func(a, b Event) int {
				return cmp.Compare(uint64(a.From)<<32|uint64(a.To), uint64(b.From)<<32|uint64(b.To))
			})
		}
	}
	return events
}

// bondsOf returns the pairs of sorted events, in the order of their luck and then of their nodes.
func bondsOf(events []Event, lucks []uint64, workers int) []bond {
	// Sorting by luck brings the events of each pair together, still in time order.
	type ticket struct {
		luck  uint64
		event int
	}
	tickets := scratch.Large[ticket](len(events))
	bulk.Split(len(events), workers, func(from, to int) {
		for i := from; i < to; i++ {
			tickets[i] = ticket{bulk.Mix(lucks[events[i].From] + lucks[events[i].To]), i}
		}
	})
	tickets = bulk.Sorted(tickets, workers, func(t *ticket) uint64 { return t.luck })
	bulk.Free(len(events))
	distinct := min(len(tickets), 1)
	for i := 1; i < len(tickets); i++ {
		if tickets[i].luck != tickets[i-1].luck {
			distinct++
		}
	}
	bonds := scratch.Large[bond](distinct)[:0]
	var batch []Event
	for len(tickets) > 0 {
		size := min(window.BatchEvents, len(tickets))
		for size < len(tickets) && tickets[size].luck == tickets[size-1].luck {
			size++
		}
		batch = batch[:0]
		for _, t := range tickets[:size] { // in one loop, so that the cache misses overlap
			batch = append(batch, events[t.event])
		}
		for from, to := 0, 0; from < size; from = to {
			for to < size && tickets[to].luck == tickets[from].luck {
				to++
			}
			bonds = appendBonds(bonds, batch[from:to])
		}
		tickets = tickets[size:]
	}
	return bonds
}

// appendBonds adds the pairs of events that are in time order and all of one luck. It reorders the events.
func appendBonds(bonds []bond, events []Event) []bond {
	// Nearly always they are of one pair. But IDs can be chosen so that many pairs share a luck.
	if slices.ContainsFunc(events, func(e Event) bool { return bulk.PairKey(e.From, e.To) != bulk.PairKey(events[0].From, events[0].To) }) {
		slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(bulk.PairKey(a.From, a.To), bulk.PairKey(b.From, b.To)) })
	}
	start := len(bonds)
	for len(events) > 0 {
		first := events[0]
		b := bond{from: first.From, to: first.To}
		for ; len(events) > 0 && bulk.PairKey(events[0].From, events[0].To) == bulk.PairKey(b.from, b.to); events = events[1:] {
			b.length, b.mutual = events[0].At-first.At, b.mutual || events[0].From != b.from
		}
		bonds = append(bonds, b)
	}
	if len(bonds)-start > 1 {
		slices.SortFunc(bonds[start:], func(a, b bond) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	}
	return bonds
}
