package matrix

import (
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// Passing a change on from taker to taker is cheapest while few contacts are
// connected. It may go over so many older contacts for each new one, and a few more.
const revisitsPerContact, spareRevisits = 2, 64

// arcs compiles directed contacts that last. After each step, the taker of every contact
// that is there holds the row of its giver. Where keeping that up is costly, the steps are
// halved, and within each half the contacts that last throughout are boiled down to the
// few that carry changes from one of the others to another.
type arcs struct {
	*spanCompiler
	steps uint32
	// heads and links list contacts by their giver. Both hold indices plus one.
	heads, links []uint32
	// A node is marked if its entry is stamp.
	marks []uint64
	stamp uint64
	queue []uint32

	passing, between, within []contact // buffers of one boilDown, until it recurses
	// stack has the lists of all calls of boilDown that are under way.
	stack []contact
}

func (c *spanCompiler) lastingArcs(contacts []contact, steps uint32) {
	// Steps between which no contact ends are as one.
	merged := make([]uint32, steps+1)
	for _, e := range contacts {
		merged[e.until] = 1
	}
	for step := range steps {
		merged[step+1] += merged[step]
	}
	for i, e := range contacts {
		contacts[i].from, contacts[i].until = merged[e.from], merged[e.until]
	}
	steps = merged[steps]
	a := &arcs{spanCompiler: c, steps: steps, heads: make([]uint32, c.nodes), marks: make([]uint64, c.nodes)}
	a.solve(contacts, 0, steps)
}

// solve emits a range of steps, all those before being done. The contacts are by ascending from.
func (a *arcs) solve(contacts []contact, from, until uint32) {
	if from = a.propagate(contacts, from, until); from < until && a.err == nil {
		middle := from + (until-from)/2
		a.boilDown(contacts, from, middle)
		a.boilDown(contacts, middle, until)
	}
}

// propagate emits steps until that gets costly, and returns the first that is left.
func (a *arcs) propagate(contacts []contact, from, until uint32) uint32 {
	a.links = slices.Grow(a.links[:0], len(contacts))[:len(contacts)]
	listed, next, credit := 0, 0, spareRevisits
	defer func() {
		for _, e := range contacts[:listed] {
			a.heads[e.giver] = 0
		}
	}()
	for next < len(contacts) && contacts[next].from < from {
		next++
	}
	for next < len(contacts) && a.goesOn(int(contacts[next].from), int(a.steps)) {
		for ; listed < next; listed++ {
			head := &a.heads[contacts[listed].giver]
			a.links[listed], *head = *head, uint32(listed+1)
		}
		step := contacts[next].from
		a.instant, a.queue, a.stamp = a.instant[:0], a.queue[:0], a.stamp+1
		for ; next < len(contacts) && contacts[next].from == step; next++ {
			a.pass(contacts[next])
			credit += revisitsPerContact
		}
		for i := 0; i < len(a.queue); i++ {
			for link := &a.heads[a.queue[i]]; *link != 0; {
				e, rest := contacts[*link-1], &a.links[*link-1]
				if e.until <= step {
					*link = *rest
					continue
				}
				if credit--; credit < 0 && step+1 < until {
					return step
				}
				a.pass(e)
				link = rest
			}
		}
		if len(a.instant) == 1 {
			a.into(a.ends(&a.instant[0]))
		} else {
			a.tie.load(a.compiler, a.instant)
			a.tie.closure(a.compiler, a.tie.nodes)
		}
	}
	return until
}

// pass adds a contact to the step's tie, and queues its taker as changed.
func (a *arcs) pass(e contact) {
	a.instant = append(a.instant, a.event(e))
	if !a.marked(e.taker) {
		a.marks[e.taker], a.queue = a.stamp, append(a.queue, e.taker)
	}
}

func (a *arcs) marked(node uint32) bool { return a.marks[node] == a.stamp }

// event undoes [compiler.ends].
func (a *arcs) event(e contact) formats.Event {
	if a.In {
		return formats.Event{U: e.giver, V: e.taker}
	}
	return formats.Event{U: e.taker, V: e.giver}
}

// boilDown is solve on fewer contacts. The steady ones began before these steps and last
// through them. One node stands for each of their strong components, and whoever no
// passing contact takes from is brought up to date only at the end.
func (a *arcs) boilDown(contacts []contact, from, until uint32) {
	passing := a.passing[:0]
	a.instant = a.instant[:0]
	for _, e := range contacts {
		if e.from >= until {
			break
		}
		if e.from < from && e.until >= until {
			a.instant = append(a.instant, a.event(e))
		} else if e.until > from {
			passing = append(passing, e)
		}
	}
	if a.passing = passing; len(passing) == 0 || a.err != nil {
		return
	}
	steady := a.condense()
	for i, e := range passing {
		passing[i].taker, passing[i].giver = a.leaderOf(e.taker), a.leaderOf(e.giver)
	}
	passing = slices.DeleteFunc(passing, func(e contact) bool { return e.taker == e.giver })

	// Keep what a change can come through.
	a.stamp++
	for _, e := range passing {
		a.marks[e.taker] = a.stamp
	}
	changing := slices.DeleteFunc(steady, func(e contact) bool {
		if a.marked(e.giver) {
			a.marks[e.taker] = a.stamp
		}
		return !a.marked(e.giver)
	})
	// Of that, what leads on to a passing contact is needed at every step.
	a.stamp++
	for _, e := range passing {
		a.marks[e.giver] = a.stamp
	}
	base := len(a.stack)
	for _, e := range slices.Backward(changing) {
		if a.marked(e.taker) {
			a.marks[e.giver], a.stack = a.stamp, append(a.stack, contact{e.taker, e.giver, 0, until})
		}
	}
	a.stack = append(a.stack, passing...)
	late := len(a.stack)
	a.stack = append(a.stack, slices.DeleteFunc(changing, func(e contact) bool { return a.marked(e.taker) })...)
	a.solve(a.stack[base:late], from, until)
	for _, e := range a.stack[late:] {
		a.into(e.taker, e.giver)
	}
	a.stack = a.stack[:base]
}

// condense finds the strong components of a.instant. It returns the contacts between
// their leaders, each after those into its giver, and then one from its leader to each member.
func (a *arcs) condense() []contact {
	t := &a.tie
	t.load(a.compiler, a.instant)
	between, within := a.between[:0], a.within[:0]
	t.strongComponents(func(leader uint32, members []uint32) {
		taker := t.nodes[leader]
		a.stamp++
		a.marks[taker] = a.stamp
		for _, i := range members {
			for _, giver := range t.givers[t.first[i]:t.first[i+1]] {
				if giver = t.nodes[t.leader[giver]]; !a.marked(giver) {
					a.marks[giver], between = a.stamp, append(between, contact{taker: taker, giver: giver})
				}
			}
			if i != leader {
				within = append(within, contact{taker: t.nodes[i], giver: taker})
			}
		}
	})
	between = append(between, within...)
	a.between, a.within = between, within
	return between
}

// leaderOf goes by the last condense.
func (a *arcs) leaderOf(node uint32) uint32 {
	t := &a.tie
	if i := t.place[node]; int(i) < len(t.nodes) && t.nodes[i] == node {
		return t.nodes[t.leader[i]]
	}
	return node
}
