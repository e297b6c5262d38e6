package matrix

import (
	"sort"

	"github.com/tempohash/tempohash/formats"
)

// A contact is there from one step of the sweep until just before another. The steps are
// the times at which contacts begin, since no path becomes possible when one ends.
type contact struct{ taker, giver, from, until uint32 }

// contacts returns the spans by ascending from, and the number of steps.
func (c *spanCompiler) contacts(spans []formats.Span) (contacts []contact, steps uint32) {
	starts := make([]formats.Time, 0, len(spans))
	for i := range spans {
		if i == 0 || spans[i].T != spans[i-1].T {
			starts = append(starts, spans[i].T)
		}
	}
	contacts, steps = make([]contact, 0, len(spans)), uint32(len(starts))
	from := 0
	for i := range spans {
		s := &spans[i]
		if s.T != starts[from] {
			from++
		}
		if taker, giver := c.ends(&s.Event); taker != giver {
			contacts = append(contacts, contact{taker, giver, uint32(from), uint32(from + 1 + countBefore(starts[from+1:], s.End))})
		}
	}
	if c.In {
		return contacts, steps
	}
	next := make([]uint32, steps+1) // a counting sort of the mirror images
	for _, e := range contacts {
		next[steps-e.until+1]++
	}
	for step := range steps {
		next[step+1] += next[step]
	}
	mirrored := make([]contact, len(contacts))
	for _, e := range contacts {
		e.from, e.until = steps-e.until, steps-e.from
		mirrored[next[e.from]] = e
		next[e.from]++
	}
	return mirrored, steps
}

// countBefore gallops from the front, since most contacts are short.
func countBefore(times []formats.Time, end formats.Time) int {
	low, width := 0, 1
	for low+width <= len(times) && times[low+width-1].Before(end) {
		low, width = low+width, 2*width
	}
	return low + sort.Search(min(width-1, len(times)-low), func(i int) bool { return !times[low+i].Before(end) })
}

// lastingEdges emits undirected contacts, in at most two ops each. Nodes that are
// connected have equal rows, so only their root's is kept up. A root takes in another
// when two trees join, and a node takes in its root when it splits off.
func (c *spanCompiler) lastingEdges(contacts []contact, steps uint32) {
	f := &forest{branches: make([]branch, c.nodes), holders: make([]uint32, len(contacts))}
	// The contacts that end with one step form a list. Its links are indices plus one.
	ending, nextEnding := make([]uint32, steps), make([]uint32, len(contacts))
	i := 0
	for step := uint32(0); step < steps && c.goesOn(i, len(contacts)); step++ {
		for ; i < len(contacts) && contacts[i].from == step; i++ {
			e := contacts[i]
			if root, former, joined := f.link(e.taker, branch{e.giver, e.until, uint32(i)}); joined {
				c.into(root, former)
			}
			nextEnding[i], ending[e.until-1] = ending[e.until-1], uint32(i+1)
		}
		for link := ending[step]; link != 0; link = nextEnding[link-1] {
			if node, root, split := f.cut(link - 1); split {
				c.into(node, root)
			}
		}
	}
}
