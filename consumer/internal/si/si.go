// Package si finds components as the paper's baseline does: by one deterministic
// susceptible-infected process from each source, through all later events.
package si

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/consumer/internal/timeline"
	"github.com/tempohash/tempohash/formats"
)

// An arc is one way in which an event can pass on the infection.
type arc struct{ from, to, tick uint32 }

// A course is the events in the order that a process meets them.
type course struct {
	matrix.Rules
	arcs   []arc    // of each tick in turn; by from, if ties chain
	starts []uint32 // where the arcs of each tick start, and where the last end
	limits []uint32 // see [timeline.Timeline]
	// Each node has arcs from it only in the ticks from first up to, but without, end.
	first, end []uint32
}

func newCourse(nodes int, line *timeline.Timeline, rules matrix.Rules) *course {
	c := &course{Rules: rules, limits: line.Limits, first: make([]uint32, nodes), end: make([]uint32, nodes)}
	c.arcs, c.starts = make([]arc, 0, 2*len(line.Steps)), make([]uint32, len(line.Limits)+1)
	add := func(from, to, tick uint32) {
		if c.arcs = append(c.arcs, arc{from, to, tick}); c.end[from] == 0 {
			c.first[from] = tick
		}
		c.end[from] = tick + 1
	}
	for _, s := range line.Steps {
		if s.From != s.To {
			if add(s.From, s.To, s.Tick); !rules.Directed {
				add(s.To, s.From, s.Tick)
			}
		}
		c.starts[s.Tick+1] = uint32(len(c.arcs))
	}
	if rules.Chain {
		for tick := range c.limits {
			slices.SortFunc(c.arcs[c.starts[tick]:c.starts[tick+1]], func(a, b arc) int { return cmp.Compare(a.from, b.from) })
		}
	}
	return c
}

// A process is the state of one outbreak. Its buffers are reused.
type process struct {
	*course
	until    []uint32 // the first tick at which a node no longer spreads; zero if never infected
	infected []uint32
	exposed  []uint32 // in this tick
}

// spread returns the number of nodes that the outbreak from one source infects.
func (p *process) spread(source uint32) int {
	until := p.until
	until[source], p.infected = math.MaxUint32, append(p.infected[:0], source)
	end := p.end[source] // no infected node spreads from this tick on
	for tick := p.skip(p.first[source], end); tick < end && len(p.infected) < len(until); tick = p.skip(tick+1, end) {
		arcs, limit, exposed := p.arcs[p.starts[tick]:p.starts[tick+1]], p.limits[tick], p.exposed[:0]
		for _, a := range arcs {
			if until[a.from] <= tick {
				continue
			}
			if until[a.to] < limit {
				exposed = append(exposed, a.to)
			}
			// An undirected event is adjacent to later events at either end.
			if until[a.from] < limit && !p.Directed {
				exposed = append(exposed, a.from)
			}
		}
		for i := 0; i < len(exposed); i++ {
			u := exposed[i]
			if until[u] == 0 {
				p.infected = append(p.infected, u)
			}
			if p.Chain && until[u] <= tick {
				exposed = appendTargets(exposed, arcs, u)
			}
			until[u], end = max(until[u], limit), max(end, min(limit, p.end[u]))
			p.exposed = exposed
		}
	}
	for _, u := range p.infected {
		until[u] = 0
	}
	return len(p.infected)
}

// skip returns the first tick from this one on at which anything may happen, or end.
func (p *process) skip(tick, end uint32) uint32 {
	until, arcs := p.until, p.arcs[p.starts[tick]:p.starts[end]]
	if p.MaxWait == nil { // then the infected spread for ever
		for _, a := range arcs {
			if until[a.from] > until[a.to] {
				return a.tick
			}
		}
		return end
	}
	for _, a := range arcs {
		if until[a.from] > a.tick {
			return a.tick
		}
	}
	return end
}

func appendTargets(targets []uint32, arcs []arc, from uint32) []uint32 {
	i, _ := slices.BinarySearchFunc(arcs, from, func(a arc, from uint32) int { return cmp.Compare(a.from, from) })
	for ; i < len(arcs) && arcs[i].from == from; i++ {
		targets = append(targets, arcs[i].to)
	}
	return targets
}

const (
	// eventBytes allows for an event's place in the timeline, its two arcs and the start of its tick.
	eventBytes = timeline.EventBytes + 2*12 + 4
	// nodeBytes allows for a node's range of ticks and its size, and workerNodeBytes for its state in one process.
	nodeBytes, workerNodeBytes = 16, 12
)

// Sizes returns the component sizes of the nodes from first up to, but without, end.
func Sizes(ctx context.Context, network *formats.Network, rules matrix.Rules, first, end int, resources formats.Resources) ([]int, error) {
	nodes := len(network.IDs)
	workers, err := budget.Workers(resources, eventBytes*int64(network.Len())+nodeBytes*int64(nodes), workerNodeBytes*int64(nodes))
	if err != nil {
		return nil, err
	}
	line, err := timeline.New(ctx, network, rules)
	if err != nil {
		return nil, err
	}
	course, sizes := newCourse(nodes, line, rules), make([]int, end-first)
	var next, done atomic.Int64
	var group errgroup.Group
	for range min(workers, len(sizes)) {
		group.Go(func() error {
			p := &process{course: course, until: make([]uint32, nodes)}
			for i := int(next.Add(1)) - 1; i < len(sizes) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				sizes[i] = p.spread(uint32(first + i))
				resources.Report("spreading", done.Add(1), int64(len(sizes)))
			}
			return ctx.Err()
		})
	}
	return sizes, group.Wait()
}
