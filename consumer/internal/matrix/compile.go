package matrix

import (
	"errors"
	"math"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

const none = math.MaxUint32

// rowState is what the compiler knows of a row without computing it.
type rowState struct {
	depth uint32 // the length of the longest chain of ops into it; grows with every change
	// The row last took in row from, when that had fromDepth.
	from, fromDepth uint32
}

// holds reports that r took in row v, whose state is other, and v has not changed
// since. It relies on rows that only grow, which a waiting limit does not have.
func (r *rowState) holds(v uint32, other *rowState) bool {
	return (r.from^v)|(r.fromDepth^other.depth) == 0
}

// deeper returns 1 if the longest chain into an op on a and b comes through b.
func deeper(a, b *rowState) uint32 { return uint32((uint64(a.depth) - uint64(b.depth) - 1) >> 63) }

type compiler struct {
	Rules
	nodes int
	rows  []rowState
	ops   *scratch.Log[kernel.Op]
	block []kernel.Op
	err   error

	warmth uint32 // keeps loads from being optimised away

	tie     tie
	shadows []uint32 // see strict
	waiting *waiting
}

func newCompiler(nodes, events int, rules Rules, ops *scratch.Log[kernel.Op]) *compiler {
	c := &compiler{Rules: rules, nodes: nodes, rows: scratch.Large[rowState](nodes), ops: ops}
	c.block = make([]kernel.Op, 0, min(events+1, blockOps))
	for i := range c.rows {
		c.rows[i].from = none
	}
	if rules.MaxWait != nil {
		c.waiting = newWaiting(c)
	}
	return c
}

// compile emits a block's events, one time after another in the sweep's order.
func (c *compiler) compile(block []formats.Event) {
	at, step := len(block)-1, -1
	if c.In {
		at, step = 0, 1
	}
	for warm := at; uint(at) < uint(len(block)); {
		for ; (warm-at)*step < warmEvents && uint(warm) < uint(len(block)); warm += step * warmEvents {
			c.warm(block[max(0, min(warm, warm+step*warmEvents+1)):min(len(block), max(warm+1, warm+step*warmEvents))])
		}
		if c.waiting == nil {
			at = c.untied(block, at, warm, step)
		}
		end := at
		for uint(end+step) < uint(len(block)) && block[end+step].T == block[at].T {
			end += step
		}
		c.simultaneous(block[min(at, end) : max(at, end)+1])
		at = end + step
	}
}

// warmEvents is how many events' rows fit in the L2 cache with room to spare.
const warmEvents = 1 << 10

// warm loads the state of the events' rows. In a loop of nothing but loads, their
// cache misses overlap.
func (c *compiler) warm(events []formats.Event) {
	rows, sum := c.rows, uint32(0)
	for i := range events {
		sum += rows[events[i].U].depth + rows[events[i].V].depth
	}
	c.warmth = sum
}

// untied emits events for as long as each has a time of its own, and returns the
// index of the first that it left. It is contact and emit in one tight loop. It
// stops at limit, and never takes the last event.
func (c *compiler) untied(block []formats.Event, at, limit, step int) int {
	rows, ops, directed, forward := c.rows, c.block, c.Directed, c.In
	for ; at != limit && uint(at+step) < uint(len(block)) && block[at+step].T != block[at].T && len(ops)+1 < blockOps; at += step {
		u, v := block[at].U, block[at].V
		if forward {
			u, v = v, u
		}
		a, b := &rows[u], &rows[v]
		if u == v || a.holds(v, b) && (directed || b.holds(u, a)) {
			continue
		}
		kind, depth, throughV := kernel.Into, max(a.depth, b.depth)+1, deeper(a, b)
		if !directed {
			kind, *b = kernel.Both, rowState{depth, u, depth}
		}
		*a = rowState{depth, v, b.depth}
		ops = append(ops, kernel.NewOp(kind, u, v).WithMark(throughV))
	}
	c.block = ops
	return at
}

// ends returns the node whose row takes in the other's, and the other.
func (c *compiler) ends(e *formats.Event) (taker, giver uint32) {
	if c.In {
		return e.V, e.U
	}
	return e.U, e.V
}

func (c *compiler) simultaneous(events []formats.Event) {
	if len(events) == 1 && c.waiting == nil {
		if u, v := c.ends(&events[0]); u != v {
			c.contact(u, v)
		}
		return
	}
	c.tie.load(c, events)
	switch {
	case c.waiting != nil:
		c.waiting.step(&c.tie, events[0].T)
	case c.Chain:
		c.tie.closure(c, c.tie.nodes)
	default:
		c.strict(&c.tie)
	}
}

// contact emits an event that shares no node with another at its time.
func (c *compiler) contact(u, v uint32) {
	switch {
	case c.Directed:
		c.into(u, v)
	case !c.holds(u, v) || !c.holds(v, u):
		c.emit(kernel.Both, u, v)
	}
}

// into emits u ∪= v, unless that is known to change nothing.
func (c *compiler) into(u, v uint32) {
	if !c.holds(u, v) {
		c.emit(kernel.Into, u, v)
	}
}

func (c *compiler) holds(u, v uint32) bool { return c.rows[u].holds(v, &c.rows[v]) && c.waiting == nil }

func (c *compiler) emit(kind kernel.Kind, u, v uint32) {
	a, b := &c.rows[u], &c.rows[v]
	if kind == kernel.Copy {
		a.depth = 0
	}
	depth, throughV := max(a.depth, b.depth)+1, deeper(a, b)
	if kind == kernel.Both {
		*b = rowState{depth, u, depth}
	}
	*a = rowState{depth, v, b.depth}
	if c.block = append(c.block, kernel.NewOp(kind, u, v).WithMark(throughV)); len(c.block) == blockOps {
		c.flush()
	}
}

func (c *compiler) flush() {
	var err error
	// Depths and levels are 32 bits wide, and count rows and ops.
	if uint64(c.ops.Len()) > math.MaxUint32-2*kernel.MaxRows {
		err = errors.New("the network has too many events for one run: narrow it with --from and --to")
	}
	if c.err == nil && err == nil {
		c.block, err = c.ops.Cycle(c.block)
	}
	if c.block = c.block[:0]; c.err == nil {
		c.err = err
	}
}

// newRow returns an empty working row.
func (c *compiler) newRow() uint32 {
	if len(c.rows) == kernel.MaxRows {
		c.err = errors.New("too many events fall within the waiting limit: lower --max-wait")
		return 0
	}
	c.rows = append(c.rows, rowState{from: none})
	return uint32(len(c.rows) - 1)
}

// strict emits simultaneous events so that none sees another's effect. A node
// that would be read after it was written is read from its shadow, a row that
// takes the node's value beforehand.
func (c *compiler) strict(t *tie) {
	if c.shadows == nil {
		c.shadows = make([]uint32, c.nodes)
	}
	t.rows = append(t.rows[:0], t.nodes...)
	for i, node := range t.nodes {
		if d := t.degrees[i]; d.takes > 0 && d.gives > 0 && (c.Directed || d.takes > 1) {
			if c.shadows[node] == 0 {
				c.shadows[node] = c.newRow()
			}
			t.rows[i] = c.shadows[node]
			c.into(t.rows[i], node)
		}
	}
	for _, a := range t.arcs {
		u, v, oldU, oldV := t.nodes[a.taker], t.nodes[a.giver], t.rows[a.taker], t.rows[a.giver]
		switch {
		case c.Directed:
			c.into(u, oldV)
		case u == oldU && v == oldV:
			c.contact(u, v)
		case u == oldU: // u has no shadow, so it must be read first
			c.into(v, u)
			c.into(u, oldV)
		default:
			c.into(u, oldV)
			c.into(v, oldU)
		}
	}
}
