package statistic

import (
	"cmp"
	"context"
	"slices"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Log is all that the tallies read of a network: its events and its pairs, each in a fixed order.
//
// Their proofs rest on one fact. Which of two events comes first depends on those two alone,
// and so it is for two pairs and their own events. Removing a person therefore
// takes entries out of each list, and leaves the others as they are, in the same order.
// For that, an event keeps the direction of its row even in an undirected network.
type Log struct {
	nodes  int
	events []Event // by time, without self-loops
	bonds  []bond  // by luck
	looped []uint32
}

// An Event is at a time in the steps of [window.Window.Place].
type Event struct {
	From, To uint32
	At       float64
}

// A bond is a pair of two different nodes.
type bond struct {
	luck        uint64
	from, to    uint32
	first, last float64
	mutual      bool
}

// logWindow reads the events in the window. It numbers the nodes by their luck, since
// the order of their indices may depend on the events of others.
func logWindow(ctx context.Context, raw *formats.Network, w window.Window) (*Log, error) {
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
	var events []Event
	err := raw.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if w.Holds(e.T) {
				events = append(events, Event{numbers[e.U], numbers[e.V], w.Place(e.T)})
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return NewLog(lucks, events), nil
}

// NewLog takes over the events of nodes that have these lucks. Each must depend on its own node alone.
func NewLog(lucks []uint64, events []Event) *Log {
	l := &Log{nodes: len(lucks)}
	slices.SortFunc(events, func(a, b Event) int {
		if a.At != b.At {
			return cmp.Compare(a.At, b.At)
		}
		return cmp.Compare(uint64(a.From)<<32|uint64(a.To), uint64(b.From)<<32|uint64(b.To))
	})
	index := map[uint64]int{}
	l.events = events[:0]
	for _, e := range slices.Compact(events) {
		if e.From == e.To {
			l.looped = append(l.looped, e.From)
			continue
		}
		l.events = append(l.events, e)
		key := uint64(min(e.From, e.To))<<32 | uint64(max(e.From, e.To))
		i, known := index[key]
		if !known {
			i, index[key] = len(l.bonds), len(l.bonds)
			l.bonds = append(l.bonds, bond{luck: mix(lucks[e.From] + lucks[e.To]), from: e.From, to: e.To, first: e.At})
		}
		b := &l.bonds[i]
		b.last, b.mutual = e.At, b.mutual || e.From != b.from
	}
	slices.SortFunc(l.bonds, func(a, b bond) int {
		if a.luck != b.luck {
			return cmp.Compare(a.luck, b.luck)
		}
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
	return l
}
