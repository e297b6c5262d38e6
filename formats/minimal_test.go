package formats_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tempohash/tempohash/formats"
)

// A pruning is a network, and how to prune it.
type pruning struct {
	events []formats.Event
	formats.MinimalOptions
}

// randomPruning has hubs, self-loops and repeats, and from no ties to one time for all.
func randomPruning(random *rand.Rand, nodes, events int) pruning {
	p := pruning{MinimalOptions: formats.MinimalOptions{Directed: random.IntN(2) == 0, Chain: random.IntN(2) == 0}}
	for range nodes {
		p.Lots = append(p.Lots, random.Uint64())
	}
	times := 1 + int64(3*events)>>random.IntN(10)
	for range events {
		p.events = append(p.events, formats.Event{U: uint32(random.IntN(nodes)), V: uint32(random.IntN(1 + random.IntN(nodes))), T: formats.IntTime(random.Int64N(times) - 3)})
	}
	return p
}

func (p pruning) try(ctx context.Context) ([]formats.Event, formats.Kept, error) {
	network, err := formats.NewNetwork(make([]string, len(p.Lots)), slices.Clone(p.events))
	if err != nil {
		return nil, formats.Kept{}, err
	}
	pruned, kept, err := network.Minimal(ctx, p.MinimalOptions)
	if err != nil {
		return nil, kept, err
	}
	defer pruned.Close()
	if len(pruned.IDs) != len(p.Lots) {
		return nil, kept, errors.New("nodes were lost")
	}
	var events []formats.Event
	err = pruned.Forward(ctx, func(block []formats.Event) error {
		events = append(events, block...)
		return nil
	})
	return events, kept, err
}

func (p pruning) run(t *testing.T) ([]formats.Event, formats.Kept) {
	t.Helper()
	events, kept, err := p.try(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return events, kept
}

// reachedBy follows the definition, and shares nothing with the pruning.
func (p pruning) reachedBy(events []formats.Event) []*big.Int {
	rows, ties := make([]*big.Int, len(p.Lots)), map[formats.Time][][2]uint32{}
	for u := range rows {
		rows[u] = new(big.Int).SetBit(new(big.Int), u, 1)
	}
	for _, e := range events {
		if ties[e.T] = append(ties[e.T], [2]uint32{e.U, e.V}); !p.Directed {
			ties[e.T] = append(ties[e.T], [2]uint32{e.V, e.U})
		}
	}
	for _, time := range slices.SortedFunc(maps.Keys(ties), formats.Time.Compare) {
		for again := true; again; {
			var sent []*big.Int
			for _, arc := range ties[time] {
				sent = append(sent, rows[arc[0]])
			}
			again = false
			for i, arc := range ties[time] {
				union := new(big.Int).Or(rows[arc[1]], sent[i])
				again, rows[arc[1]] = again || p.Chain && union.Cmp(rows[arc[1]]) != 0, union
			}
		}
	}
	return rows
}

func (p pruning) sameReach(a, b []formats.Event) bool {
	return slices.EqualFunc(p.reachedBy(a), p.reachedBy(b), func(x, y *big.Int) bool { return x.Cmp(y) == 0 })
}

func pairsOf(events []formats.Event) int {
	pairs := map[[2]uint32]bool{}
	for _, e := range events {
		if e.U != e.V {
			pairs[[2]uint32{min(e.U, e.V), max(e.U, e.V)}] = true
		}
	}
	return len(pairs)
}

func (p pruning) check(t *testing.T) []formats.Event {
	t.Helper()
	events, kept := p.run(t)
	given := map[formats.Event]bool{}
	for _, e := range p.events {
		if given[e] = true; !p.Directed {
			given[formats.Event{U: e.V, V: e.U, T: e.T}] = true
		}
	}
	if slices.ContainsFunc(events, func(e formats.Event) bool { return !given[e] || e.U == e.V }) || !p.sameReach(p.events, events) {
		t.Fatalf("%d nodes, directed %v, chain %v: the events are no subset with the same components", len(p.Lots), p.Directed, p.Chain)
	}
	if want := (formats.Kept{Events: len(p.events), KeptEvents: len(events), Pairs: pairsOf(p.events), KeptPairs: pairsOf(events)}); kept != want {
		t.Fatalf("got %+v, want %+v", kept, want)
	}
	return events
}

func TestMinimalKeepsEveryComponent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		randomPruning(random, 1+random.IntN(30), random.IntN(120)).check(t)
	}
	for rules := range 4 { // with several stripes
		p := randomPruning(random, 1100, 1200)
		p.Directed, p.Chain = rules&1 != 0, rules&2 != 0
		p.check(t)
	}
}

// Within the search's effort, and under strict ties, not one more event could go.
func TestMinimalLeavesNoNeedlessEventInASmallNetwork(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		p := randomPruning(random, 12, 100)
		p.Chain = false
		events, _ := p.run(t)
		for i := range events {
			if p.sameReach(events, slices.Delete(slices.Clone(events), i, i+1)) {
				t.Fatalf("event %d of %v is needless", i, events)
			}
		}
	}
}

func TestMinimalPrefersToDropWholePairs(t *testing.T) {
	// At time 2, node 2 can hear of node 3 from 0, whom it has met, or from 1, whom it has not.
	p := pruning{MinimalOptions: formats.MinimalOptions{Directed: true}}
	for _, e := range [][3]uint32{{2, 0, 0}, {3, 0, 1}, {3, 1, 1}, {0, 1, 0}, {1, 0, 0}, {0, 2, 2}, {1, 2, 2}} {
		p.events = append(p.events, formats.Event{U: e[0], V: e[1], T: formats.IntTime(int64(e[2]))})
	}
	random := rand.New(rand.NewPCG(3, 3))
	for range 50 {
		p.Lots = []uint64{random.Uint64(), random.Uint64(), random.Uint64(), random.Uint64()}
		if events := p.check(t); pairsOf(events) != 4 {
			t.Fatalf("kept %v", events)
		}
		// A triangle serves with three events, and so does a line that uses one pair twice.
		line := pruning{MinimalOptions: formats.MinimalOptions{Lots: p.Lots[:3]}}
		for _, e := range [][3]uint32{{0, 1, 1}, {1, 2, 2}, {0, 2, 2}, {0, 1, 3}} {
			line.events = append(line.events, formats.Event{U: e[0], V: e[1], T: formats.IntTime(int64(e[2]))})
		}
		if events := line.check(t); pairsOf(events) != 2 {
			t.Fatalf("kept %v", events)
		}
	}
}

func TestMinimalDependsOnlyOnTheEventsAndTheLots(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for round := range 200 {
		p := randomPruning(random, 20, 150)
		other := p
		if round < 2 { // too large to search, and for the memory
			p = randomPruning(random, 3000, 40_000)
			p.Directed, p.Chain = false, round == 0
			other = p
			other.Resources = formats.Resources{Threads: 3, Memory: 1 << 20}
		}
		renamed := random.Perm(len(p.Lots))
		rename := func(events []formats.Event) (out []formats.Event) {
			for _, e := range events {
				out = append(out, formats.Event{U: uint32(renamed[e.U]), V: uint32(renamed[e.V]), T: e.T})
			}
			return out
		}
		other.events, other.Lots = rename(append(slices.Clone(p.events), p.events[:10]...)), make([]uint64, len(p.Lots))
		random.Shuffle(len(other.events), func(i, j int) { other.events[i], other.events[j] = other.events[j], other.events[i] })
		for u, lot := range p.Lots {
			other.Lots[renamed[u]] = lot
		}
		want, counts := p.run(t)
		got, otherCounts := other.run(t)
		if !slices.Equal(got, rename(want)) || counts.Pairs != otherCounts.Pairs || round < 2 && !p.sameReach(p.events, want) {
			t.Fatalf("round %d keeps %+v, and then %+v", round, counts, otherCounts)
		}
	}
}

// Passing along such a tie one step at a time would take the square of its length.
func TestMinimalChainsALongTie(t *testing.T) {
	const nodes = 10_000
	p := randomPruning(rand.New(rand.NewPCG(5, 5)), nodes, 0)
	for u := range uint32(nodes) {
		p.events = append(p.events, formats.Event{U: u, V: (u + 1) % nodes})
	}
	for directed, want := range map[bool]int{true: nodes, false: nodes - 1} {
		p.Directed, p.Chain = directed, true
		if events, _ := p.run(t); len(events) != want {
			t.Errorf("directed %v: %d events of a ring are kept, want %d", directed, len(events), want)
		}
	}
}

func TestMinimalReportsStopsAndRefuses(t *testing.T) {
	p := randomPruning(rand.New(rand.NewPCG(6, 6)), 2000, 40_000)
	p.Directed = true
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stage atomic.Value
	p.Resources.Progress = func(name string, done, total int64) {
		stage.CompareAndSwap(nil, fmt.Sprint(name, ", of ", total, done <= total))
		cancel()
	}
	if _, _, err := p.try(ctx); !errors.Is(err, context.Canceled) || stage.Load() != "pruning, pass 1, of 4 true" {
		t.Errorf("got %v at %v", err, stage.Load())
	}
	p.Resources = formats.Resources{Memory: 100_000}
	if _, _, err := p.try(t.Context()); err == nil || !strings.Contains(err.Error(), "raise --memory") {
		t.Errorf("too little memory gives %v", err)
	}
	spans, _ := formats.NewSpanNetwork(formats.Travel, []string{"a"}, nil)
	if _, _, err := spans.Minimal(t.Context(), formats.MinimalOptions{Lots: []uint64{1}}); !errors.Is(err, formats.ErrKind) {
		t.Errorf("travel gives %v", err)
	}
	if _, _, err := spans.Minimal(t.Context(), formats.MinimalOptions{}); err == nil || !strings.Contains(err.Error(), "one lot") {
		t.Errorf("no lots give %v", err)
	}
}
