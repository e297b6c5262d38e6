// Package prune drops events without changing who reaches whom.
//
// It has two means. A pass sweeps the component matrix, and drops the events that change
// no row. A search tries to do without whole pairs, where that is affordable.
//
// The matrix has a row of bits for each node, which says who has reached it. An op merges
// one row into another, and a sweep applies the ops of all events in time order. It works
// on one stripe of the columns at a time. A tie is the events that share one time.
//
// What is kept depends only on the set of events, the rules and the numbers of the nodes:
// never on the order of events, the workers or the memory. An audit prunes again and
// compares, so any other choice of events needs a new name in a release's manifest.
package prune

import (
	"cmp"
	"context"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
)

const (
	// maxPasses bounds the time. Later passes drop next to nothing.
	maxPasses = 8
	// Passes end once one drops fewer than one event in this many.
	worthwhile = 100
	// logShare is the part of the memory that a list of events or ops may take. Two are open at a time.
	logShare = 16
)

// An Event leads from U to V. T is the rank of its time.
type Event struct{ U, V, T uint32 }

// Rules says which paths count.
type Rules struct {
	Directed bool
	// Chain lets a path use several events of one time.
	Chain bool
}

// A Set is the events that are still kept. Of equally good ones, it prefers those of low nodes.
type Set struct {
	Nodes int
	Rules
	Workers int
	// Memory is the budget in bytes, or zero for no limit.
	Memory int64
	Report func(stage string, done, total int64)

	events *scratch.Log[Event] // in time order, in blocks that never split a tie
}

func (s *Set) newLog() *scratch.Log[Event] {
	return scratch.NewLog[Event](scratch.Share(s.Memory, logShare))
}

// Events returns the events, in time order.
func (s *Set) Events() *scratch.Log[Event] {
	if s.events == nil {
		s.events = s.newLog()
	}
	return s.events
}

// Close frees the scratch files.
func (s *Set) Close() error { return s.Events().Close() }

// Add takes over a block of events in time order, all later than those before.
// It drops self-loops and repeats.
func (s *Set) Add(block []Event) error {
	block = slices.DeleteFunc(block, func(e Event) bool { return e.U == e.V })
	for i, e := range block {
		if !s.Directed && e.U > e.V {
			block[i].U, block[i].V = e.V, e.U
		}
	}
	eachTie(block, false, func(_ int, tie []Event) { slices.SortFunc(tie, byNodes) })
	return s.Events().Append(slices.Compact(block))
}

func byNodes(a, b Event) int {
	return cmp.Compare(uint64(a.U)<<32|uint64(a.V), uint64(b.U)<<32|uint64(b.V))
}

// eachTie passes visit each run of events with one time, and the index of its first.
func eachTie(block []Event, backward bool, visit func(first int, tie []Event)) {
	for from, to := 0, 0; !backward && from < len(block); from = to {
		for to < len(block) && block[to].T == block[from].T {
			to++
		}
		visit(from, block[from:to])
	}
	for from, to := len(block), len(block); backward && to > 0; to = from {
		for from > 0 && block[from-1].T == block[to-1].T {
			from--
		}
		visit(from, block[from:to])
	}
}

// Prune drops events, and leaves every node's out-component as it was.
func (s *Set) Prune(ctx context.Context) error {
	if err := s.keep(ctx, allMarked(s.Events().Len())); err != nil {
		return err
	}
	if err := s.search(ctx, firstHunt); err != nil {
		return err
	}
	for pass := range maxPasses {
		before := s.events.Len()
		needed, err := s.pass(ctx, pass)
		if err != nil {
			return err
		}
		if err := s.keep(ctx, needed); err != nil {
			return err
		}
		if pass > 0 && before-s.events.Len() <= before/worthwhile {
			break
		}
	}
	return s.search(ctx, lastHunt)
}

// each passes visit every event and its index.
func (s *Set) each(ctx context.Context, visit func(index uint32, e Event)) error {
	index := uint32(0)
	return s.Events().Each(ctx, false, func(_ int, block []Event) error {
		for _, e := range block {
			visit(index, e)
			index++
		}
		return nil
	})
}

// keep drops the events that are not marked. In each tie it puts the busiest pairs first.
// A pass keeps the first event that serves, so it mostly keeps theirs, and quiet pairs lose all their events.
func (s *Set) keep(ctx context.Context, needed marks) error {
	uses := newTally(s.events.Len())
	err := s.each(ctx, func(index uint32, e Event) {
		if needed.has(index) {
			uses.add(e)
		}
	})
	if err != nil {
		return err
	}
	old, index := s.events, uint32(0)
	defer old.Close()
	s.events = s.newLog()
	var kept []Event
	return old.Each(ctx, false, func(_ int, block []Event) error {
		kept = kept[:0]
		for _, e := range block {
			if needed.has(index) {
				kept = append(kept, e)
			}
			index++
		}
		eachTie(kept, false, func(_ int, tie []Event) {
			slices.SortFunc(tie, func(a, b Event) int { return cmp.Or(cmp.Compare(uses.of(b), uses.of(a)), byNodes(a, b)) })
		})
		return s.events.Append(slices.Clone(kept))
	})
}
