package matrix

import "github.com/tempohash/tempohash/consumer/internal/kernel"

// link lists the givers of node i as givers[first[i]:first[i+1]], and points
// next[i] at the end of that list.
func (t *tie) link() {
	t.first = zeroed(t.first, len(t.nodes)+1)
	for i, d := range t.degrees {
		t.first[i+1] = t.first[i] + d.takes
	}
	t.next = append(t.next[:0], t.first...)
	t.givers = zeroed(t.givers, int(t.first[len(t.nodes)]))
	for _, a := range t.arcs {
		t.givers[t.next[a.taker]] = a.giver
		t.next[a.taker]++
	}
}

// closure emits ops after which rows[i] holds the rows of all that node i
// reaches inside the tie.
func (t *tie) closure(c *compiler, rows []uint32) {
	if !c.Directed {
		t.components(c, rows)
		return
	}
	t.strongComponents(func(leader uint32, members []uint32) {
		for _, i := range members {
			for _, giver := range t.givers[t.first[i]:t.first[i+1]] {
				if t.leader[giver] != leader {
					c.into(rows[leader], rows[giver])
				}
			}
		}
		spread(c, rows, members)
	})
}

// strongComponents is Tarjan's algorithm. It passes visit each strong component after
// those that it takes from, with its leader as the first member.
func (t *tie) strongComponents(visit func(leader uint32, members []uint32)) {
	t.link()
	n := len(t.nodes)
	t.order, t.low, t.leader = zeroed(t.order, n), zeroed(t.low, n), zeroed(t.leader, n)
	visited := uint32(0)
	enter := func(i uint32) {
		visited++
		t.order[i], t.low[i], t.leader[i] = visited, visited, none
		t.stack, t.calls = append(t.stack, i), append(t.calls, i)
	}
	for root := range uint32(n) {
		if t.order[root] == 0 {
			enter(root)
		}
		for len(t.calls) > 0 {
			i := t.calls[len(t.calls)-1]
			if t.next[i] == t.first[i] {
				if t.calls = t.calls[:len(t.calls)-1]; t.low[i] == t.order[i] {
					visit(i, t.finish(i))
				}
				continue
			}
			// An edge to a new node is looked at again once that node is done.
			giver := t.givers[t.next[i]-1]
			if t.order[giver] == 0 {
				enter(giver)
				continue
			}
			if t.next[i]--; t.leader[giver] == none {
				t.low[i] = min(t.low[i], t.low[giver])
			}
		}
	}
}

// finish takes a strong component off the stack.
func (t *tie) finish(leader uint32) (members []uint32) {
	at := len(t.stack) - 1
	for t.stack[at] != leader {
		at--
	}
	members = t.stack[at:]
	t.stack = t.stack[:at]
	for _, i := range members {
		t.leader[i] = leader
	}
	return members
}

// spread gives each member's row the union of them all.
func spread(c *compiler, rows, members []uint32) {
	if len(members) < 2 {
		return
	}
	leader, others := rows[members[0]], members[2:]
	for _, i := range others {
		c.into(leader, rows[i])
	}
	c.emit(kernel.Both, leader, rows[members[1]])
	for _, i := range others {
		c.into(rows[i], leader)
	}
}

// components is closure for undirected events, by union and find. Each component
// is a ring in next, so that joining two is a swap.
func (t *tie) components(c *compiler, rows []uint32) {
	t.leader, t.next = t.leader[:0], t.next[:0]
	for i := range uint32(len(t.nodes)) {
		t.leader, t.next = append(t.leader, i), append(t.next, i)
	}
	find := func(i uint32) uint32 {
		for t.leader[i] != i {
			i, t.leader[i] = t.leader[i], t.leader[t.leader[i]]
		}
		return i
	}
	for _, a := range t.arcs {
		if x, y := find(a.taker), find(a.giver); x != y {
			t.leader[max(x, y)], t.next[x], t.next[y] = min(x, y), t.next[y], t.next[x]
		}
	}
	for i, leader := range t.leader {
		if leader == uint32(i) {
			t.stack = append(t.stack, leader)
			for member := t.next[leader]; member != leader; member = t.next[member] {
				t.stack = append(t.stack, member)
			}
			spread(c, rows, t.stack)
			t.stack = t.stack[:0]
		}
	}
}
