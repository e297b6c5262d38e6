package prune

import (
	"cmp"
	"context"
	"slices"
)

// A hunt says what a search tries, and how hard. Its limits count work, not time, so
// that every machine keeps the same events.
type hunt struct {
	// candidates returns the sets of a component's events to do without, in the order to try them.
	candidates func(events []Event) [][]uint32
	// effort is the number of ops that it may apply in all.
	effort int
	// maxSweep is the most events times stripes of a component that is searched. In a larger
	// one, the effort would pay for too few trials to matter.
	maxSweep int
}

var (
	// firstHunt runs before the passes, while a busy pair still has the many events that can
	// replace those of another pair. A trial then sweeps far more events, so it gets less effort.
	firstHunt = hunt{candidates: wholePairs, effort: 1 << 26, maxSweep: 1 << 15}
	// lastHunt runs on what the passes leave. Its effort is a second or two.
	lastHunt = hunt{candidates: pairsThenEvents, effort: 1 << 28, maxSweep: 1 << 17}
)

// minEffort is the number of ops that a search may apply for each event, however many there are.
const minEffort = 256

// A component is events that share no node with the others, and can be searched alone.
type component struct {
	events  []Event  // with nodes numbered from 0
	indices []uint32 // of each, in the set
	nodes   int
}

// search drops the candidates that trials show to be needless.
func (s *Set) search(ctx context.Context, h hunt) error {
	rootOf, sizes, err := s.components(ctx, h.maxSweep)
	if err != nil {
		return err
	}
	total := 0
	for _, size := range sizes {
		total += int(size)
	}
	needed, local, done := allMarked(s.events.Len()), make([]uint32, s.Nodes), 0
	for from, to := 0, 0; done < total; from = to {
		// A batch of components at a time bounds the memory.
		for held := 0; to < s.Nodes && held < h.maxSweep; to++ {
			held += int(sizes[to])
		}
		batch := map[uint32]*component{}
		err := s.each(ctx, func(index uint32, e Event) {
			if root := rootOf[e.U]; sizes[root] > 0 && from <= int(root) && int(root) < to {
				if batch[root] == nil {
					batch[root] = new(component)
				}
				batch[root].add(index, e, local)
			}
		})
		if err != nil {
			return err
		}
		for _, c := range batch {
			if err := c.search(ctx, s.Rules, h.candidates(c.events), len(c.events)*max(h.effort/total, minEffort), needed); err != nil {
				return err
			}
			done += len(c.events)
			s.Report("pruning pairs", int64(done), int64(total))
		}
	}
	return s.keep(ctx, needed)
}

// components returns the root of each node's component, and for each root its number
// of events, or zero if it is too large to search.
func (s *Set) components(ctx context.Context, maxSweep int) (rootOf, sizes []uint32, err error) {
	rootOf, sizes = make([]uint32, s.Nodes), make([]uint32, s.Nodes)
	for u := range rootOf {
		rootOf[u] = uint32(u)
	}
	find := func(u uint32) uint32 {
		for ; rootOf[u] != u; u = rootOf[u] {
			rootOf[u] = rootOf[rootOf[u]]
		}
		return u
	}
	err = s.each(ctx, func(_ uint32, e Event) {
		u, v := find(e.U), find(e.V)
		if u != v {
			rootOf[v], sizes[u], sizes[v] = u, sizes[u]+sizes[v], 0
		}
		sizes[u]++
	})
	nodes := make([]uint32, s.Nodes)
	for u := range rootOf {
		rootOf[u] = find(uint32(u))
		nodes[rootOf[u]]++
	}
	for root, size := range sizes {
		if stripes := (nodes[root] + columns - 1) / columns; int64(size)*int64(stripes) > int64(maxSweep) {
			sizes[root] = 0
		}
	}
	return rootOf, sizes, err
}

// add takes local to hold each node's number in its component, plus one.
func (c *component) add(index uint32, e Event, local []uint32) {
	for _, u := range [...]uint32{e.U, e.V} {
		if local[u] == 0 {
			c.nodes++
			local[u] = uint32(c.nodes)
		}
	}
	c.events, c.indices = append(c.events, Event{local[e.U] - 1, local[e.V] - 1, e.T}), append(c.indices, index)
}

// wholePairs has the least used first.
func wholePairs(events []Event) (sets [][]uint32) {
	setOf := map[uint64]int{}
	for i, e := range events {
		set, known := setOf[e.pair()]
		if !known {
			set, setOf[e.pair()], sets = len(sets), len(sets), append(sets, nil)
		}
		sets[set] = append(sets[set], uint32(i))
	}
	slices.SortStableFunc(sets, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })
	return sets
}

func pairsThenEvents(events []Event) [][]uint32 {
	pairs := wholePairs(events)
	sets := slices.Clone(pairs)
	for _, pair := range pairs {
		if len(pair) > 1 {
			sets = slices.AppendSeq(sets, slices.Chunk(pair, 1))
		}
	}
	return sets
}

// search tries to do without each set, until it has applied this many ops. Fewer events
// never reach more, so the matrix is the same if it has as many bits.
func (c *component) search(ctx context.Context, rules Rules, sets [][]uint32, allowance int, needed marks) error {
	compiler := newCompiler(c.nodes, rules, false)
	ops := compiler.compile(c.events, 0)
	stripe, unused := newStripe(compiler.rows()), allMarked(len(c.events))
	count := func(ops []op, number int) int {
		stripe.reset(number, c.nodes)
		stripe.sweep(ops, unused)
		allowance -= len(ops)
		return stripe.count(c.nodes)
	}
	counts := make([]int, len(compiler.starts))
	for i := range counts {
		counts[i] = count(ops, i)
	}
	without, trial := make([]bool, len(c.events)), make([]op, 0, len(ops))
	for _, set := range sets {
		if allowance <= 0 || ctx.Err() != nil {
			break
		}
		if without[set[0]] {
			continue
		}
		for _, event := range set {
			without[event] = true
		}
		trial = trial[:0]
		for _, o := range ops {
			if o.kind == save || !without[o.event] {
				trial = append(trial, o)
			}
		}
		same := true
		for i := 0; same && i < len(counts); i++ {
			same = count(trial, i) == counts[i]
		}
		if same {
			ops, trial = trial, ops
		}
		for _, event := range set {
			if without[event] = same; same {
				needed.unset(c.indices[event])
			}
		}
	}
	return ctx.Err()
}
