package matrix

import (
	"cmp"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// Passing a change on from taker to taker is cheapest while few contacts are
// connected. It may go over so many older contacts for each new one, and a few more.
const revisitsPerContact, spareRevisits = 16, 64

// arcs compiles directed contacts that last. After each step, every taker must hold
// the row of its giver. Where keeping that up is costly, the steps are halved, and
// within each half the contacts that last throughout are boiled down to the few that
// carry changes from one of the others to another.
type arcs struct {
	*spanCompiler
	steps uint32
	// heads and links list contacts by one of their nodes. Both hold indices plus one.
	heads, links []uint32
	// A node is marked if its entry is stamp.
	marks []uint64
	stamp uint64
	queue []uint32
}

func (c *spanCompiler) lastingArcs(contacts []contact, steps uint32) {
	a := &arcs{spanCompiler: c, steps: steps, heads: make([]uint32, c.nodes), marks: make([]uint64, c.nodes)}
	a.solve(contacts, 0, steps)
}

// solve emits a range of steps. The contacts are by ascending from.
func (a *arcs) solve(contacts []contact, from, until uint32) {
	if from = a.propagate(contacts, from, until); from < until && a.err == nil {
		middle := from + (until-from)/2
		a.boilDown(contacts, from, middle)
		a.boilDown(contacts, middle, until)
	}
}

// propagate emits steps until that gets costly, and returns the first that is left.
func (a *arcs) propagate(contacts []contact, from, until uint32) uint32 {
	a.links = zeroed(a.links, len(contacts))
	defer func() {
		for _, e := range contacts {
			a.heads[e.giver] = 0
		}
	}()
	credit := spareRevisits
	for i := 0; i < len(contacts) && a.goesOn(int(contacts[i].from), int(a.steps)); {
		step, first := max(from, contacts[i].from), i
		a.instant, a.queue, a.stamp = a.instant[:0], a.queue[:0], a.stamp+1
		for ; i < len(contacts) && contacts[i].from <= step; i++ {
			if a.include(contacts[i]); step > from {
				credit += revisitsPerContact
			}
		}
		for next := 0; next < len(a.queue); next++ {
			for link := &a.heads[a.queue[next]]; *link != 0; {
				if e := contacts[*link-1]; e.until <= step {
					*link = a.links[*link-1]
				} else if credit--; credit < 0 {
					return step
				} else {
					a.include(e)
					link = &a.links[*link-1]
				}
			}
		}
		a.close()
		for j := first; j < i; j++ {
			a.links[j], a.heads[contacts[j].giver] = a.heads[contacts[j].giver], uint32(j+1)
		}
	}
	return until
}

// include notes a contact for [arcs.close], and queues its taker as changed.
func (a *arcs) include(e contact) {
	a.note(e)
	a.visit(e.taker)
}

func (a *arcs) note(e contact) {
	if a.In {
		e.taker, e.giver = e.giver, e.taker
	}
	a.instant = append(a.instant, formats.Event{U: e.taker, V: e.giver})
}

func (a *arcs) visit(node uint32) {
	if a.marks[node] != a.stamp {
		a.marks[node], a.queue = a.stamp, append(a.queue, node)
	}
}

// close emits the noted contacts as one chained tie.
func (a *arcs) close() {
	if len(a.instant) == 1 {
		a.into(a.ends(&a.instant[0]))
		return
	}
	a.tie.load(a.compiler, a.instant)
	a.tie.closure(a.compiler, a.tie.nodes)
}

// closeAll leaves the strong components of the contacts in a.tie.
func (a *arcs) closeAll(contacts []contact) {
	a.instant = a.instant[:0]
	for _, e := range contacts {
		a.note(e)
	}
	a.tie.load(a.compiler, a.instant)
	a.tie.closure(a.compiler, a.tie.nodes)
}

// boilDown is solve on fewer contacts. The steady ones, which last through all these
// steps, are emitted before and after them. In between, one node stands for each of
// their strong components.
func (a *arcs) boilDown(contacts []contact, from, until uint32) {
	if from == until || a.err != nil {
		return
	}
	var steady, passing []contact
	for _, e := range contacts {
		if e.from <= from && e.until >= until {
			steady = append(steady, e)
		} else if e.from < until && e.until > from {
			passing = append(passing, e)
		}
	}
	a.closeAll(steady)
	if passing = a.amongLeaders(passing); len(passing) == 0 {
		return
	}
	carriers := a.amongLeaders(slices.Clone(steady))
	carriers = a.reachable(carriers, passing, func(e contact) (uint32, uint32) { return e.giver, e.taker })
	carriers = a.reachable(carriers, passing, func(e contact) (uint32, uint32) { return e.taker, e.giver })
	for i := range carriers {
		carriers[i].from, carriers[i].until = from, until
	}
	slices.SortFunc(carriers, func(x, y contact) int { return cmp.Or(cmp.Compare(x.taker, y.taker), cmp.Compare(x.giver, y.giver)) })
	a.solve(append(slices.Compact(carriers), passing...), from, until)
	a.closeAll(steady)
}

// amongLeaders moves contacts to the leaders of their nodes' strong components in
// a.tie, in place, and drops those within one.
func (a *arcs) amongLeaders(contacts []contact) []contact {
	t := &a.tie
	leader := func(node uint32) uint32 {
		if i := t.place[node]; int(i) < len(t.nodes) && t.nodes[i] == node {
			return t.nodes[t.leader[i]]
		}
		return node
	}
	kept := contacts[:0]
	for _, e := range contacts {
		if e.taker, e.giver = leader(e.taker), leader(e.giver); e.taker != e.giver {
			kept = append(kept, e)
		}
	}
	return kept
}

// reachable keeps the steady contacts to which a way leads from a passing one. way
// gives the node at which it enters a contact, and that at which it leaves.
func (a *arcs) reachable(steady, passing []contact, way func(contact) (enter, leave uint32)) []contact {
	a.links, a.queue, a.stamp = zeroed(a.links, len(steady)), a.queue[:0], a.stamp+1
	for i, e := range steady {
		enter, _ := way(e)
		a.links[i], a.heads[enter] = a.heads[enter], uint32(i+1)
	}
	for _, e := range passing {
		_, leave := way(e)
		a.visit(leave)
	}
	for next := 0; next < len(a.queue); next++ {
		for link := a.heads[a.queue[next]]; link != 0; link = a.links[link-1] {
			_, leave := way(steady[link-1])
			a.visit(leave)
		}
	}
	return slices.DeleteFunc(steady, func(e contact) bool {
		enter, _ := way(e)
		a.heads[enter] = 0
		return a.marks[enter] != a.stamp
	})
}
