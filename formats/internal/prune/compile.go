package prune

// A kind says what an op does.
type kind uint32

const (
	send     kind = iota // the row to gains the row from
	exchange             // each gains the other
	save                 // to becomes a copy of from, which is no event's doing
)

// An op is one step of a sweep, on behalf of an event.
type op struct {
	kind            kind
	from, to, event uint32
}

// A compiler turns ties into ops that can be applied one after another. Whichever events'
// ops are then left out, the rest follow only true paths.
//
// Rows are numbered as their nodes appear, so a stripe can skip all that comes before its nodes.
type compiler struct {
	Rules
	// backward turns events round, for ties that are given from the last.
	backward bool

	rowOf []uint32 // for each node, its row plus one
	named uint32   // how many nodes have a row
	// spares counts the rows for copies, which follow those of all nodes.
	spares uint32

	ops []op
	// compiled counts the ops that were taken, and starts has the first op of each stripe.
	compiled int
	starts   []int

	arcs         []op     // the current tie
	uses, copies []uint32 // for each row, within it
	graph        graph
}

func newCompiler(nodes int, rules Rules, backward bool) *compiler {
	return &compiler{Rules: rules, backward: backward, rowOf: make([]uint32, nodes), uses: make([]uint32, nodes), copies: make([]uint32, nodes)}
}

// rows returns how many rows the ops need.
func (c *compiler) rows() int { return len(c.rowOf) + int(c.spares) }

// compile returns the ops of a block, whose first event has this index. They are valid until the next call.
func (c *compiler) compile(block []Event, index uint32) []op {
	c.ops = c.ops[:0]
	eachTie(block, c.backward, func(first int, tie []Event) {
		c.arcs = c.arcs[:0]
		for i, e := range tie {
			if c.backward {
				e.U, e.V = e.V, e.U
			}
			arc := op{exchange, c.row(e.U), c.row(e.V), index + uint32(first+i)}
			if c.Directed {
				arc.kind = send
			}
			c.arcs = append(c.arcs, arc)
		}
		c.tie()
	})
	c.compiled += len(c.ops)
	return c.ops
}

func (c *compiler) row(node uint32) uint32 {
	if c.rowOf[node] == 0 {
		if c.named%columns == 0 {
			c.starts = append(c.starts, c.compiled+len(c.ops))
		}
		c.named++
		c.rowOf[node] = c.named
	}
	return c.rowOf[node] - 1
}

// tie emits the events that share no node with another as they are, and the others by the rule for ties.
func (c *compiler) tie() {
	for _, a := range c.arcs {
		c.uses[a.from]++
		c.uses[a.to]++
	}
	tangled := c.arcs[:0]
	for _, a := range c.arcs {
		if c.uses[a.from] == 1 && c.uses[a.to] == 1 {
			c.ops, c.uses[a.from], c.uses[a.to] = append(c.ops, a), 0, 0
		} else {
			tangled = append(tangled, a)
		}
	}
	if c.Chain {
		c.ops = c.graph.chain(c.ops, tangled, c.copies)
	} else {
		c.strict(tangled)
	}
	for _, a := range tangled {
		c.uses[a.from], c.uses[a.to], c.copies[a.from], c.copies[a.to] = 0, 0, 0, 0
	}
}

// strict has every event read its rows as they were before the tie.
func (c *compiler) strict(arcs []op) {
	spares := uint32(0)
	emit := func(from, to, event uint32) {
		if c.uses[to] > 1 && c.copies[to] == 0 {
			c.copies[to] = uint32(len(c.rowOf)) + spares
			c.ops, spares = append(c.ops, op{save, to, c.copies[to], 0}), spares+1
		}
		if c.copies[from] != 0 {
			from = c.copies[from]
		}
		c.ops = append(c.ops, op{send, from, to, event})
	}
	for _, a := range arcs {
		if emit(a.from, a.to, a.event); a.kind == exchange {
			emit(a.to, a.from, a.event)
		}
	}
	c.spares = max(c.spares, spares)
}
