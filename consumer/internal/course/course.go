// Package course holds events of any kind with the rules for paths through them. A
// network in the clear and each reading of a release become a [Course], so that windows,
// curves, transmission and traces are written once.
package course

import (
	"context"
	"runtime"
	"slices"
	"sort"
	"strings"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
)

// A Course has Events if its kind is instants, and else Spans by ascending T.
type Course struct {
	Nodes  int
	Kind   formats.Kind
	Events matrix.Events
	Spans  []formats.Span
	matrix.Rules
	// Discard, if set, frees the events. [Course.Sizes] calls it once it has compiled them.
	Discard func()
}

// recycleOps is the shortest program whose discarded events repay a garbage collection. The
// sweep's tables then take their pages, which costs less than asking the system for new ones.
const recycleOps = 1 << 20

// Compile returns the row operations, which the caller must close. Stays must be links.
func (c Course) Compile(ctx context.Context, allowance int64, resources formats.Resources) (*matrix.Program, error) {
	if c.Kind == formats.Instants {
		return matrix.Compile(ctx, c.Nodes, c.Events, c.Rules, allowance, resources)
	}
	return matrix.CompileSpans(ctx, c.Nodes, c.Kind, c.Spans, c.Rules, allowance, resources)
}

// Sizes returns the size of each node's component.
func (c Course) Sizes(ctx context.Context, resources formats.Resources) ([]int, error) {
	if sizes := c.tryStream(ctx, resources); sizes != nil {
		return sizes, nil
	}
	program, err := c.Compile(ctx, budget.Log(resources.Memory, 1), resources)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	if c.Discard != nil {
		if c.Discard(); program.Len() >= recycleOps {
			runtime.GC()
		}
	}
	counts, err := matrix.Count(ctx, matrix.Job{Nodes: c.Nodes, Views: []matrix.View{{Program: program}}, Resources: resources})
	return counts.Sizes, err
}

// Pairs returns how many ordered pairs of two nodes are connected by each of some
// ascending times. That is the same for in- and out-components.
func (c Course) Pairs(ctx context.Context, times []formats.Time, resources formats.Resources) ([]int64, error) {
	c = c.Window(nil, &times[len(times)-1])
	c.In, c.Stops = true, times
	program, err := c.Compile(ctx, budget.Log(resources.Memory, 1), resources)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	pairs, err := matrix.Growth(ctx, program, resources)
	for i := range pairs {
		pairs[i] -= int64(c.Nodes)
	}
	return pairs, err
}

// Window keeps the events that [formats.Network.Window] would, and all nodes.
func (c Course) Window(from, to *formats.Time) Course {
	switch {
	case from == nil && to == nil:
	case c.Kind == formats.Instants:
		c.Events = windowed{c.Events, from, to}
	default:
		var kept []formats.Span
		for _, s := range c.Spans {
			if from != nil && c.Kind.Lasts() && s.T.Before(*from) && from.Before(s.End) {
				s.T = *from
			}
			if s.T.Within(from, to) && c.effect(s).Within(from, to) {
				kept = append(kept, s)
			}
		}
		c.Spans = kept
	}
	return c
}

// effect returns the first time at which an event can have passed something on.
func (c Course) effect(s formats.Span) formats.Time {
	if c.Kind == formats.Travel {
		return s.End
	}
	return s.T
}

type windowed struct {
	matrix.Events
	from, to *formats.Time
}

func (w windowed) Forward(ctx context.Context, visit func([]formats.Event) error) error {
	return w.Events.Forward(ctx, w.cut(visit))
}

func (w windowed) Backward(ctx context.Context, visit func([]formats.Event) error) error {
	return w.Events.Backward(ctx, w.cut(visit))
}

func (w windowed) cut(visit func([]formats.Event) error) func([]formats.Event) error {
	return func(block []formats.Event) error {
		if w.from != nil {
			block = block[sort.Search(len(block), func(i int) bool { return !block[i].T.Before(*w.from) }):]
		}
		if w.to != nil {
			block = block[:sort.Search(len(block), func(i int) bool { return w.to.Before(block[i].T) })]
		}
		return visit(block)
	}
}

// Named returns the nodes that the events name, in order.
func (c Course) Named(ctx context.Context) ([]int, error) {
	named := make([]bool, c.Nodes)
	name := func(e formats.Event) {
		if named[e.U] = true; !c.Kind.Grouped() {
			named[e.V] = true
		}
	}
	for _, s := range c.Spans {
		name(s.Event)
	}
	err := c.eachBlock(ctx, func(block []formats.Event) {
		for _, e := range block {
			name(e)
		}
	})
	nodes := []int{}
	for u := range named {
		if named[u] {
			nodes = append(nodes, u)
		}
	}
	return nodes, err
}

// eachBlock visits the instants, if there are any, in blocks that are not empty.
func (c Course) eachBlock(ctx context.Context, visit func([]formats.Event)) error {
	if c.Kind != formats.Instants {
		return nil
	}
	return c.Events.Forward(ctx, func(block []formats.Event) error {
		if len(block) > 0 {
			visit(block)
		}
		return nil
	})
}

// Ranks returns each name's place in sorted order. Choices that go by it do not
// depend on the order of the input.
func Ranks(names []string) []uint32 {
	order := make([]uint32, len(names))
	for u := range order {
		order[u] = uint32(u)
	}
	slices.SortFunc(order, func(a, b uint32) int { return strings.Compare(names[a], names[b]) })
	ranks := make([]uint32, len(names))
	for rank, u := range order {
		ranks[u] = uint32(rank)
	}
	return ranks
}
