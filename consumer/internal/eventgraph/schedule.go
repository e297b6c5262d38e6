package eventgraph

import (
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/hll"
	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/consumer/internal/timeline"
	"github.com/tempohash/tempohash/formats"
)

const (
	// roundEvents is how many events keep their sketches until those are read.
	roundEvents = 1024
	// graphBytes is the most memory that the graph takes for each event, and
	// opBytes what a merge takes. An event has about eight.
	graphBytes = timeline.EventBytes + 2*(4+2*8)
	opBytes    = 8
)

// A round is some merges, after which the sketches of some events are in rows.
type round struct {
	ops  []kernel.Op
	rows []uint32
}

// A schedule visits the graph from the last event to the first, and notes each
// merge, so that every stripe of the sketches can repeat them. With n nodes, row u
// holds node u alone, and row n+u gathers the events that leave it.
type schedule struct {
	*graph
	nodes     uint32
	junctions []junction
	rows      int
	free      []uint32
	ops       []kernel.Op // of the round in hand
	rounds    []round
}

type junction struct {
	readers uint32 // that have yet to read it
	row     uint32 // zero until it has a sketch
}

func newSchedule(g *graph, nodes int) *schedule {
	s := &schedule{graph: g, nodes: uint32(nodes), junctions: make([]junction, 2*len(g.ticks)), rows: 2 * nodes}
	s.countReaders()
	return s
}

// links visits the junctions that follow an event, and then the departures
// that it is part of.
func (s *schedule) links(e timeline.Step, successor func(junction uint32), departure func(node, junction uint32)) {
	ends := [2]uint32{e.From, e.To}
	for i := range s.ways(e) {
		s.successors(ends[1-i], e.Tick, successor)
	}
	for _, node := range ends[:s.ways(e)] {
		departure(node, s.departure(node, e.Tick))
	}
}

// expect counts one more reader of a junction.
func (s *schedule) expect(j uint32) {
	if s.junctions[j].readers++; s.junctions[j].readers == 1 && int(j) < len(s.ticks) {
		s.expect(2 * j)
		s.expect(2*j + 1)
	}
}

// countReaders goes forward in time, so a departure's readers are all known by
// the time that it is met.
func (s *schedule) countReaders() {
	last := make([]uint32, s.nodes) // each node's latest departure
	for _, e := range s.Steps {
		s.links(e, s.expect, func(node, j uint32) {
			if s.lingers() && last[node] != j && s.junctions[j].readers > 0 {
				s.successors(node, e.Tick, s.expect)
			}
			last[node] = j
		})
	}
}

func (s *schedule) emit(kind kernel.Kind, u, v uint32) {
	s.ops = append(s.ops, kernel.NewOp(kind, u, v))
}

func (s *schedule) copyOf(source uint32) uint32 {
	row := uint32(s.rows)
	if last := len(s.free) - 1; last >= 0 {
		row, s.free = s.free[last], s.free[:last]
	} else {
		s.rows++
	}
	s.emit(kernel.Copy, row, source)
	return row
}

// read merges a junction into a row, and frees its sketch after its last reader.
func (s *schedule) read(row, j uint32) {
	s.emit(kernel.Into, row, s.sketch(j))
	s.release(j)
}

func (s *schedule) release(j uint32) {
	if s.junctions[j].readers--; s.junctions[j].readers == 0 {
		s.free = append(s.free, s.junctions[j].row)
	}
}

// sketch returns a junction's row. Departures have theirs before they are read.
func (s *schedule) sketch(j uint32) uint32 {
	if s.junctions[j].row == 0 {
		row := s.copyOf(s.sketch(2 * j))
		s.release(2 * j)
		s.read(row, 2*j+1)
		s.junctions[j].row = row
	}
	return s.junctions[j].row
}

// event returns the row of an event's sketch.
func (s *schedule) event(e timeline.Step) uint32 {
	row := s.copyOf(e.From)
	s.emit(kernel.Into, row, e.To)
	s.links(e, func(j uint32) { s.read(row, j) }, func(node, j uint32) {
		s.emit(kernel.Into, s.nodes+node, row)
		switch departure := &s.junctions[j]; {
		case departure.readers == 0:
		case departure.row != 0:
			s.emit(kernel.Into, departure.row, row)
		default:
			if departure.row = s.copyOf(row); s.lingers() {
				s.successors(node, e.Tick, func(j uint32) { s.read(departure.row, j) })
			}
		}
	})
	return row
}

// plan fills in the rounds, and returns the memory that the schedule takes.
func (s *schedule) plan(ctx context.Context, resources formats.Resources) (held int64, err error) {
	held = graphBytes * int64(len(s.Steps))
	for end := len(s.Steps); end > 0; end -= roundEvents {
		rows := make([]uint32, 0, min(end, roundEvents))
		for _, e := range slices.Backward(s.Steps[end-cap(rows) : end]) {
			rows = append(rows, s.event(e))
		}
		held += opBytes * int64(len(s.ops))
		s.rounds, s.free, s.ops = append(s.rounds, round{slices.Clone(s.ops), rows}), append(s.free, rows...), s.ops[:0]
		if s.rows > kernel.MaxRows {
			return 0, errors.New("the event graph needs too many sketches at once: use --method matrix")
		}
		if err := errors.Join(ctx.Err(), budget.Check(resources, held, "use --method matrix")); err != nil {
			return 0, err
		}
		resources.Report("preparing", int64(len(s.Steps)-end+len(rows)), int64(len(s.Steps)))
	}
	return held, nil
}

// run repeats the merges in one stripe. The nodes' sizes come first, then those
// of the events, from the last.
func (s *schedule) run(ctx context.Context, stripe *hll.Stripe, events bool) error {
	next := int(s.nodes)
	for _, r := range s.rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		if stripe.Apply(r.ops); !events {
			continue
		}
		for _, row := range r.rows {
			stripe.Read(next, row)
			next++
		}
	}
	for node := range s.nodes {
		stripe.Read(int(node), s.nodes+node)
	}
	return nil
}

// Estimate returns the component size of each node and, if asked, of each event,
// in the network's order. Ties must be strict, or the graph would have cycles.
func Estimate(ctx context.Context, network *formats.Network, rules matrix.Rules, precision int, events bool, resources formats.Resources) (nodeSizes, eventSizes []int, err error) {
	nodes := len(network.IDs)
	if _, err := budget.Workers(resources, (graphBytes+4*opBytes)*int64(network.Len()), 2*kernel.Columns/8*int64(nodes)); err != nil {
		return nil, nil, err
	}
	line, err := timeline.New(ctx, network, rules)
	if err != nil {
		return nil, nil, err
	}
	s := newSchedule(newGraph(nodes, line, rules), nodes)
	job := hll.Job{IDs: network.IDs, Precision: precision, Sizes: nodes, Resources: resources}
	if job.Held, err = s.plan(ctx, resources); err != nil {
		return nil, nil, err
	}
	if job.Rows = s.rows; events {
		job.Sizes += network.Len()
	}
	job.Run = func(ctx context.Context, stripe *hll.Stripe) error { return s.run(ctx, stripe, events) }
	sizes, err := hll.Estimate(ctx, job)
	if err != nil {
		return nil, nil, err
	}
	if !rules.In {
		slices.Reverse(sizes[nodes:])
	}
	return sizes[:nodes:nodes], sizes[nodes:], nil
}
