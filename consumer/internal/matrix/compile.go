package matrix

import (
	"errors"
	"math"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

const none = math.MaxUint32

// A memo says that row u took in row v, after which the two had these depths. They are kept
// in a table by a hash of u and v, where a newer one replaces an older.
type memo struct{ u, v, depthU, depthV uint32 }

// memoBits sizes the table of memos to stay in the L2 cache.
const memoBits = 12

type compiler struct {
	Rules
	nodes   int
	contact kernel.Kind // what an event does if it shares no node with another at its time
	// depths has the length of the longest chain of ops into each row. It grows with
	// every change, unless rows are reused.
	depths []uint32
	pairs  [warmOps]arc // see lone
	warmed uint32       // see warmOps
	// memos spot repeated contacts, which would also draw the backbone to a pair that
	// talks much and to nobody else.
	memos [1 << memoBits]memo
	ops   *scratch.Log[kernel.Op]
	block []kernel.Op
	err   error
	// stopped has the number of ops up to each of the Stops that are passed.
	stopped []int

	tie     tie
	shadows []uint32 // see strict
	// Under a waiting limit, one of these is set.
	waiting  *waiting
	sessions *sessions

	// free has the working rows that are done with. If any are reused, no memo holds.
	free   []uint32
	reuses bool
}

func newCompiler(nodes, events int, rules Rules, ops *scratch.Log[kernel.Op]) *compiler {
	c := &compiler{Rules: rules, nodes: nodes, depths: scratch.Large[uint32](nodes), ops: ops}
	c.block = make([]kernel.Op, 0, min(events+1, blockOps))
	if !rules.Directed {
		c.contact = kernel.Both
	}
	c.reuses = rules.MaxWait != nil
	return c
}

// compile emits a block's events, one time after another in the sweep's order.
func (c *compiler) compile(block []formats.Event) {
	at, step := len(block)-1, -1
	if c.In {
		at, step = 0, 1
	}
	for uint(at) < uint(len(block)) {
		if c.waiting == nil {
			at = c.lone(block, at, step)
		}
		end := at
		for uint(end+step) < uint(len(block)) && block[end+step].T == block[at].T {
			end += step
		}
		c.simultaneous(block[min(at, end) : max(at, end)+1])
		at = end + step
	}
}

// lone emits the events from at on that are alone at their times, and returns the
// place of the first that may not be.
func (c *compiler) lone(block []formats.Event, at, step int) int {
	alone := func() bool { return uint(at+step) < uint(len(block)) && block[at+step].T != block[at].T }
	if c.sessions != nil {
		for ; alone(); at += step {
			if u, v := c.ends(&block[at]); u != v {
				c.sessions.pair(u, v)
			} else {
				c.simultaneous(block[at : at+1])
			}
		}
		return at
	}
	either := -uint32(c.contact & kernel.Both) // all ones if a pair has no order
	for alone() {
		// Loops and repeats of the event before are dropped without a branch, since bursts are not predictable.
		n, last := 0, arc{}
		for ; n < warmOps && alone(); at += step {
			u, v := c.ends(&block[at])
			swap := (u ^ v) & either & uint32(int32(v-u)>>31)
			u, v = u^swap, v^swap
			c.pairs[n%warmOps] = arc{u, v}
			n += 1 - int(isZero(u^v)|isZero((u^last.taker)|(v^last.giver)))
			last = arc{u, v}
		}
		if c.nodes >= warmRows {
			sum, depths := uint32(0), c.depths
			for _, p := range c.pairs[:n] {
				sum += depths[p.taker] + depths[p.giver]
			}
			c.warmed = sum
		}
		for _, p := range c.pairs[:n] {
			c.emit(c.contact, p.taker, p.giver)
		}
	}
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
	c.tie.load(c, events)
	switch {
	case c.waiting != nil:
		c.waiting.step(&c.tie, events[0].T)
	case c.sessions != nil:
		c.sessions.step(&c.tie)
	case c.Chain:
		c.tie.closure(c, c.tie.nodes)
	default:
		c.strict(&c.tie)
	}
}

// into emits u ∪= v.
func (c *compiler) into(u, v uint32) { c.emit(kernel.Into, u, v) }

// emit adds an op, unless it is known to change nothing.
func (c *compiler) emit(kind kernel.Kind, u, v uint32) {
	both := -uint32(kind & kernel.Both) // all ones or zero
	swap := (u ^ v) & both & uint32(int32(v-u)>>31)
	u, v = u^swap, v^swap // so that a pair has one memo, in whichever order it comes
	depthU, depthV := c.depths[u], c.depths[v]
	// A row only grows, so it still holds another that has not changed since.
	m := &c.memos[(u*0x9e3779b1+v)*0x85ebca6b>>(32-memoBits)]
	if m.u == u && m.v == v && m.depthV == depthV && (both == 0 || m.depthU == depthU && depthU == depthV) && m.depthU != 0 && !c.reuses {
		return
	}
	if kind == kernel.Copy {
		depthU = 0
	}
	depth, throughV := max(depthU, depthV)+1, uint32((uint64(depthU)-uint64(depthV)-1)>>63)
	depthV = max(depthV, depth&both)
	c.depths[v], c.depths[u], *m = depthV, depth, memo{u, v, depth, depthV}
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
	if len(c.depths) == kernel.MaxRows {
		c.err = errors.New("too many events are under way at once, or fall within the waiting limit: lower --max-wait, or give --from and --to")
		return 0
	}
	c.depths = append(c.depths, 0)
	return uint32(len(c.depths) - 1)
}

// copyOf returns a working row that equals source.
func (c *compiler) copyOf(source uint32) uint32 {
	var row uint32
	if last := len(c.free) - 1; last >= 0 {
		row, c.free = c.free[last], c.free[:last]
	} else {
		row = c.newRow()
	}
	c.emit(kernel.Copy, row, source)
	return row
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
	c.exchange(t.arcs, t.nodes, t.rows)
}

// exchange emits arcs that write to rows, and read what those held before.
func (c *compiler) exchange(arcs []arc, rows, before []uint32) {
	for _, a := range arcs {
		u, v, oldU, oldV := rows[a.taker], rows[a.giver], before[a.taker], before[a.giver]
		switch {
		case c.Directed:
			c.into(u, oldV)
		case u == oldU && v == oldV:
			c.emit(kernel.Both, u, v)
		case u == oldU: // u has no shadow, so it must be read first
			c.into(v, u)
			c.into(u, oldV)
		default:
			c.into(u, oldV)
			c.into(v, oldU)
		}
	}
}
