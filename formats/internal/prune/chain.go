package prune

import "slices"

// none ends a list of arcs.
const none = -1

// A graph is one tie whose events chain. It keeps its buffers from tie to tie.
type graph struct {
	vertices []vertex
	arcs     []arc
	finished []int // vertices, as a depth-first search leaves them
	queue    []int
}

type vertex struct {
	row uint32
	// out and in begin its lists of arcs, and untried is the search's place in out.
	out, in, untried int
	seen, served     bool
	// root names its strong component, and up is its first arc on the way there.
	root, up int
}

type arc struct {
	from, to, nextOut, nextIn int
	event                     uint32
}

// chain appends ops that pass everything along every path of the tie, in one go. It takes the
// strong components in topological order, by Kosaraju's algorithm. Each receives from those before
// it, gathers at its root, and hands out from there. Events on neither tree get no op.
//
// vertexOf is zero for the tie's rows, and is written there.
func (g *graph) chain(ops, tie []op, vertexOf []uint32) []op {
	g.build(tie, vertexOf)
	for v := range g.vertices {
		g.search(v)
	}
	for _, root := range slices.Backward(g.finished) {
		if g.vertices[root].root == none {
			ops = g.handOut(g.gather(ops, root), root)
		}
	}
	return ops
}

func (g *graph) build(tie []op, vertexOf []uint32) {
	g.vertices, g.arcs, g.finished = g.vertices[:0], g.arcs[:0], g.finished[:0]
	name := func(row uint32) int {
		if vertexOf[row] == 0 {
			g.vertices = append(g.vertices, vertex{row: row, out: none, in: none, untried: none, root: none})
			vertexOf[row] = uint32(len(g.vertices))
		}
		return int(vertexOf[row] - 1)
	}
	link := func(from, to int, event uint32) {
		tail, head := &g.vertices[from], &g.vertices[to]
		g.arcs = append(g.arcs, arc{from, to, tail.out, head.in, event})
		tail.out, tail.untried, head.in = len(g.arcs)-1, len(g.arcs)-1, len(g.arcs)-1
	}
	// Lists grow at the front, and must keep the tie's order of preference.
	for _, o := range slices.Backward(tie) {
		from, to := name(o.from), name(o.to)
		if link(from, to, o.event); o.kind == exchange {
			link(to, from, o.event)
		}
	}
}

func (g *graph) search(start int) {
	stack := g.queue[:0]
	enter := func(v int) {
		if !g.vertices[v].seen {
			g.vertices[v].seen, stack = true, append(stack, v)
		}
	}
	for enter(start); len(stack) > 0; {
		top := stack[len(stack)-1]
		if v := &g.vertices[top]; v.untried == none {
			g.finished, stack = append(g.finished, top), stack[:len(stack)-1]
		} else {
			a := g.arcs[v.untried]
			v.untried = a.nextOut
			enter(a.to)
		}
	}
	g.queue = stack
}

func (g *graph) op(arc int) op {
	a := g.arcs[arc]
	return op{send, g.vertices[a.from].row, g.vertices[a.to].row, a.event}
}

// gather finds root's strong component, and brings all that reaches it to root.
func (g *graph) gather(ops []op, root int) []op {
	g.queue, g.vertices[root].root = append(g.queue[:0], root), root
	for i := 0; i < len(g.queue); i++ {
		for a := g.vertices[g.queue[i]].in; a != none; a = g.arcs[a].nextIn {
			if tail := &g.vertices[g.arcs[a].from]; tail.root == none {
				tail.root, tail.up, g.queue = root, a, append(g.queue, g.arcs[a].from)
			} else if tail.root != root {
				ops = append(ops, g.op(a))
			}
		}
	}
	for _, v := range slices.Backward(g.queue[1:]) {
		ops = append(ops, g.op(g.vertices[v].up))
	}
	return ops
}

// handOut brings what root has to the rest of its strong component.
func (g *graph) handOut(ops []op, root int) []op {
	g.queue, g.vertices[root].served = append(g.queue[:0], root), true
	for i := 0; i < len(g.queue); i++ {
		for a := g.vertices[g.queue[i]].out; a != none; a = g.arcs[a].nextOut {
			if head := &g.vertices[g.arcs[a].to]; head.root == root && !head.served {
				head.served, g.queue, ops = true, append(g.queue, g.arcs[a].to), append(ops, g.op(a))
			}
		}
	}
	return ops
}
