package consumer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/hll"
	"github.com/tempohash/tempohash/consumer/internal/stream"
	"github.com/tempohash/tempohash/formats"
)

// ErrLate is wrapped by the error for an event that is earlier than one before it.
var ErrLate = errors.New("late event")

// StreamOptions says which paths a [Stream] follows. The method is [Matrix] or
// [HLL], and there can be no MaxWait. With HLL the sizes are always of
// in-components, whose mean is also that of the out-components.
type StreamOptions struct {
	ReachOptions
	// FoldCase notes that IDs were read with [formats.ReadOptions.FoldCase], so
	// that a stored state is not resumed with IDs that were read the other way.
	FoldCase bool
}

// Check returns the error that [NewStream] would give.
func (o StreamOptions) Check() error {
	if err := o.ReachOptions.Check(); err != nil {
		return err
	}
	if !methods[cmp.Or(o.Method, Matrix)].streams {
		return badOption("--method %s needs all events at once: stream with matrix or hll, or leave out --stream", o.Method)
	}
	if o.spreads() {
		return badOption("--curve and --transmission need all events at once: leave them out, or leave out --stream")
	}
	if o.MaxWait != nil {
		return badOption("--max-wait needs memory that grows with the events: leave it out, or leave out --stream")
	}
	return nil
}

// A Stream computes component sizes in one pass over events in time order. Its
// memory depends on the number of nodes, and not on that of events. It is not
// safe for concurrent use.
type Stream struct {
	options StreamOptions
	run     Run
	matrix  *stream.Matrix
	layout  *hll.Layout // nil if the matrix is exact
	failure error       // that left the matrix half changed

	ids   []string
	index map[string]uint32
	// names are the IDs that came with the latest batch, and nodes has the node of each.
	names []string
	nodes []uint32
}

// unmet stands for the node of a name that no event has used yet.
const unmet = math.MaxUint32

// NewStream returns a stream that has seen no events.
func NewStream(options StreamOptions) (*Stream, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	s := &Stream{options: options, run: options.runOf(0), index: map[string]uint32{}}
	s.matrix = stream.New(options.Directed, options.Ties == Chain, options.Resources)
	if s.run.Estimate {
		s.layout, s.run.In = hll.NewLayout(s.run.Precision), true
	}
	return s, nil
}

// Events returns the number of events so far, with those of a resumed state.
func (s *Stream) Events() int64 { return s.run.Events }

// Add takes the next events, whose ends are indices into ids, as [formats.Scan]
// hands them on. A node exists once an event names it. The stream keeps ids, which
// must not be changed afterwards; Add is fastest if each call's extend the last's.
//
// A batch with a late event is refused whole, with [ErrLate], and the stream can
// go on. Running out of the memory budget ends it.
func (s *Stream) Add(batch []formats.Event, ids []string) error {
	if s.failure != nil || len(batch) == 0 {
		return s.failure
	}
	s.follow(ids)
	latest, nodes, allMet := s.matrix.Latest, s.nodes, true
	if s.run.Events == 0 {
		latest = batch[0].T
	}
	for i := range batch {
		e := &batch[i]
		if e.T.Before(latest) {
			return fmt.Errorf("%w: time %v comes after time %v: give the events in time order", ErrLate, e.T, latest)
		}
		if uint(e.U) >= uint(len(nodes)) || uint(e.V) >= uint(len(nodes)) {
			return errors.New("an event names a node that has no ID")
		}
		if latest = e.T; nodes[e.U] == unmet || nodes[e.V] == unmet {
			allMet = false
		}
	}
	for i := 0; !allMet && i < len(batch) && s.failure == nil; i++ {
		s.failure = cmp.Or(s.meet(batch[i].U), s.meet(batch[i].V))
	}
	if s.failure == nil {
		s.run.Events += int64(len(batch))
		s.failure = s.matrix.Add(batch, nodes)
	}
	return s.failure
}

// follow makes nodes as long as ids, keeping what is known of the same names.
func (s *Stream) follow(ids []string) {
	kept := min(len(ids), len(s.names))
	if kept > 0 && &ids[0] != &s.names[0] && !slices.Equal(ids[:kept], s.names[:kept]) {
		kept = 0
	}
	for s.names, s.nodes = ids, s.nodes[:kept]; len(s.nodes) < len(ids); {
		s.nodes = append(s.nodes, unmet)
	}
}

// meet finds the node of a name, and admits it if it is new.
func (s *Stream) meet(name uint32) (err error) {
	if s.nodes[name] != unmet {
		return nil
	}
	id := s.names[name]
	if _, known := s.index[id]; !known {
		err = s.matrix.Admit(s.enrol(id))
	}
	s.nodes[name] = s.index[id]
	return err
}

// enrol numbers a new node, and returns the columns that stand for it.
func (s *Stream) enrol(id string) []uint32 {
	node := uint32(len(s.ids))
	if s.ids, s.index[id] = append(s.ids, id), node; s.layout != nil {
		return s.layout.Add(id)
	}
	return []uint32{node}
}

func (s *Stream) settle() error {
	if s.failure == nil {
		s.failure = s.matrix.Settle()
	}
	return s.failure
}

// Result returns the sizes after the events so far. More can be added afterwards,
// also at the latest time.
func (s *Stream) Result() (*Result, error) {
	if err := s.settle(); err != nil {
		return nil, err
	}
	result := &Result{Nodes: slices.Clone(s.ids), Run: s.run}
	switch {
	case s.layout != nil:
		result.Sizes = s.matrix.RowSizes(func(first int, words []uint64) int { return s.layout.Size(first, words, len(s.ids)) })
	case s.run.In:
		result.Sizes = s.matrix.RowSizes(stream.Ones)
	default:
		result.Sizes = s.matrix.ColumnSizes()
	}
	return result, nil
}

// Members returns the IDs in one node's component so far, sorted. Sketches cannot
// tell them.
func (s *Stream) Members(id string) ([]string, error) {
	if s.layout != nil {
		return nil, badOption("a stream of sketches cannot list --members: use --method matrix")
	}
	node, known := s.index[id]
	if err := s.settle(); err != nil || !known {
		return nil, cmp.Or(err, errNoSuchNode)
	}
	var members []string
	for other, name := range s.ids {
		if s.run.In && s.matrix.Has(int(node), other) || !s.run.In && s.matrix.Has(other, int(node)) {
			members = append(members, name)
		}
	}
	slices.Sort(members)
	return members, nil
}
