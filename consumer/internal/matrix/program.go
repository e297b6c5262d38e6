package matrix

import (
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// blockOps is the number of ops in every block of a Program but the last. A block, with its
// labels, fits in the L2 cache.
const blockOps = 1 << 14

const (
	// warmOps is how many ops have their rows loaded ahead in one loop of nothing but loads.
	// Those cache misses overlap, where the misses of the real work wait for each other.
	// What is loaded is summed and stored, so that the compiler keeps the loop.
	warmOps = 128
	// warmRows is the fewest rows whose labels outgrow the L2 cache.
	warmRows = 1 << 18
)

// Rules says which paths count.
type Rules struct {
	Directed bool
	// In sweeps forward, so that a row is an in-component. Otherwise the sweep
	// runs in reverse time, and a row is an out-component.
	In bool
	// Chain lets a path use several events with equal times.
	Chain bool
	// MaxWait is the paper's δt. Nil means no limit.
	MaxWait *formats.Time
	// Loops makes a self-loop restart the wait at its node. In a hashed file it
	// stands for a real step between two nodes that collide.
	Loops bool
	// Stops are ascending times at which [Growth] counts. They need In.
	Stops []formats.Time
}

// Events is a sequence that can be walked as a [formats.Network] can.
type Events interface {
	Len() int
	Forward(ctx context.Context, visit func(block []formats.Event) error) error
	Backward(ctx context.Context, visit func(block []formats.Event) error) error
}

// A Program computes the component matrix. At the start, row u < Nodes holds u
// alone and the other rows are empty. At the end, row u holds u's component.
type Program struct {
	Nodes, Rows int

	// An op is marked if the longest chain of ops that leads to it comes through V.
	ops     *scratch.Log[kernel.Op]
	deepest uint32 // the row in which the longest chain of all ends
	stops   []int  // for each of the rules' Stops, the number of ops up to it
}

// Compile returns the program for events among this many nodes. It keeps up to
// allowance bytes of it in memory.
func Compile(ctx context.Context, nodes int, events Events, rules Rules, allowance int64, resources formats.Resources) (*Program, error) {
	c := newCompiler(nodes, events.Len(), rules, scratch.NewLog[kernel.Op](allowance))
	if rules.MaxWait != nil && rules.Directed {
		c.waiting = newWaiting(c)
	} else if rules.MaxWait != nil {
		var err error
		if c.sessions, err = newSessions(ctx, c, events); err != nil {
			return c.program(nodes, err)
		}
	}
	walk, done := events.Backward, 0
	if rules.In {
		walk = events.Forward
	}
	err := walk(ctx, func(block []formats.Event) error {
		c.instants(block)
		done += len(block)
		resources.Report("preparing", int64(done), int64(events.Len()))
		return c.err
	})
	return c.program(nodes, err)
}

// program finishes the work, unless that ended with an error.
func (c *compiler) program(nodes int, err error) (*Program, error) {
	for len(c.stopped) < len(c.Stops) {
		c.stopHere()
	}
	if err := errors.Join(err, c.ops.Append(c.block)); err != nil {
		c.ops.Close()
		return nil, err
	}
	p := &Program{Nodes: nodes, Rows: len(c.depths), ops: c.ops, stops: c.stopped}
	for row, depth := range c.depths {
		if depth > c.depths[p.deepest] {
			p.deepest = uint32(row)
		}
	}
	return p, nil
}

// Len returns the number of ops.
func (p *Program) Len() int { return p.ops.Len() }

// Close frees the program's scratch file.
func (p *Program) Close() error { return p.ops.Close() }

// Each passes the ops to visit in order, in blocks.
func (p *Program) Each(ctx context.Context, visit func(ops []kernel.Op) error) error {
	return p.ops.Each(ctx, false, func(_ int, ops []kernel.Op) error { return visit(ops) })
}

// Members returns the nodes that are in the component of one node under every view.
func Members(ctx context.Context, nodes int, views []View, node uint32) ([]uint32, error) {
	members := make([]uint32, nodes)
	for u := range members {
		members[u] = uint32(u)
	}
	for _, view := range views {
		feeds := make([]uint32, view.Program.Rows)
		feeds[view.row(node)] = 1
		err := view.Program.ops.Each(ctx, true, func(_ int, ops []kernel.Op) error {
			for _, op := range slices.Backward(ops) {
				passBack(feeds, op)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		members = slices.DeleteFunc(members, func(u uint32) bool { return feeds[view.row(u)] == 0 })
	}
	return members, nil
}

// passBack moves labels from the rows as they are after op to the rows as they
// were before it: each input takes the highest label of the outputs it feeds.
func passBack(labels []uint32, op kernel.Op) {
	u, v := op.U(), op.V()
	own := labels[u]
	highest := max(own, labels[v])
	if op.Kind() == kernel.Both {
		own = highest
	}
	if op.Kind() == kernel.Copy {
		own = 0
	}
	labels[u], labels[v] = own, highest
}
