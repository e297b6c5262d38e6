package matrix

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// A spanCompiler compiles the kinds of event other than instants.
type spanCompiler struct {
	*compiler
	// watch is told how far the work has come, and returns an error if it must stop.
	watch   func(done, total int) error
	calls   int
	instant []formats.Event // a buffer for the events of one tie
}

// CompileSpans is [Compile] for the events of [formats.Network.Links], in its order.
// Lasting contacts always chain, and have no waiting limit. They may name rows beyond
// the nodes, which pass on as nodes do and are in no component.
func CompileSpans(ctx context.Context, nodes int, kind formats.Kind, spans []formats.Span, rules Rules, allowance int64, resources formats.Resources) (*Program, error) {
	rows := nodes
	for i := 0; kind.Lasts() && i < len(spans); i++ {
		rows = max(rows, int(spans[i].U)+1, int(spans[i].V)+1)
	}
	if rows > kernel.MaxRows {
		return nil, errors.New("the network has too many nodes for one run: split it")
	}
	c := &spanCompiler{compiler: newCompiler(rows, len(spans), rules, scratch.NewLog[kernel.Op](allowance))}
	if rules.MaxWait != nil {
		c.waiting = newWaiting(c.compiler)
	}
	c.watch = func(done, total int) error {
		resources.Report("preparing", int64(done), int64(total))
		return ctx.Err()
	}
	switch kind {
	case formats.Travel:
		c.travel(spans)
	case formats.Meetings:
		c.meetings(spans)
	default:
		c.lasting(spans)
	}
	return c.program(nodes, c.err)
}

// watchEvery is how many steps pass between two looks at whether to stop, which then cost nothing to speak of.
const watchEvery = 1 << 10

// goesOn reports whether the work should continue.
func (c *spanCompiler) goesOn(done, total int) bool {
	if c.calls++; c.calls%watchEvery == 1 && c.err == nil {
		c.err = c.watch(done, total)
	}
	return c.err == nil
}

// pickUp returns a working row with what a path that stands at node now goes on to reach.
func (c *spanCompiler) pickUp(node uint32, now formats.Time) uint32 {
	if c.reuses = true; c.waiting != nil {
		return c.waiting.onward(node, now)
	}
	return c.copyOf(node)
}

// deliver lets a path that stands at node now reach all of row.
func (c *spanCompiler) deliver(node, row uint32, now formats.Time) {
	if c.waiting != nil {
		c.waiting.depart(node, row, now)
	} else {
		c.into(node, row)
	}
}
