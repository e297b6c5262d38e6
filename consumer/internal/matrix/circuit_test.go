package matrix

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// ways reduce every task, and then force one way to sweep its circuit.
var ways = []tuning{
	{reduceFrom: 1, laneGain: 0, splitStripes: math.MaxInt},       // lanes
	{reduceFrom: 1, laneGain: 1 << 20, splitStripes: math.MaxInt}, // gates
	{reduceFrom: 1, laneGain: 1 << 20, splitStripes: 1},           // a circuit for each stripe
}

func forced(job Job, way tuning) *counter {
	c := newCounter(job)
	c.tuning = way
	return c
}

func forcedSizes(t *testing.T, job Job, way tuning) []int {
	t.Helper()
	counts, err := forced(job, way).count(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return counts.Sizes
}

func TestCircuitsAndLanesMatchThePlainMatrix(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 5))
		nodes, count := 25, 60
		if seed%16 == 0 {
			nodes, count = 7000, 20000
		}
		ids, events := oracle.RandomEvents(random, nodes, count)
		rules := oracle.RandomRules(random)
		program := compiled(t, ids, events, rules, random.Int64N(4*8*blockOps))
		want := plainSizes(t, program)
		for _, way := range ways {
			job := Job{Nodes: len(ids), Views: []View{{Program: program}}, Kernel: kernel.All()[random.IntN(len(kernel.All()))]}
			if !slices.Equal(forcedSizes(t, job, way), want) {
				t.Fatalf("seed %d, %+v, %+v: sizes differ from the plain sweep", seed, way, rules)
			}
			// Each shard agrees with one that is not reduced, so shards with unequal memory add up.
			job.Shard, job.Shards = random.IntN(2), 2
			if !slices.Equal(forcedSizes(t, job, way), counted(t, job)) {
				t.Fatalf("seed %d, %+v, %+v: a shard differs", seed, way, rules)
			}
		}
	}
}

func TestCircuitsServeSeveralViewsAndKeptMatrices(t *testing.T) {
	for seed := range uint64(9) {
		random := rand.New(rand.NewPCG(seed, 6))
		ids, events := oracle.RandomEvents(random, 6000, 15000)
		rules, supernodes, way := oracle.RandomRules(random), 1+len(ids)/2, ways[seed%3]
		job := Job{Nodes: len(ids)}
		for range 3 {
			view, hashed := View{Rows: make([]uint32, len(ids))}, slices.Clone(events)
			for u := range view.Rows {
				view.Rows[u] = uint32(random.IntN(supernodes))
			}
			for i, e := range hashed {
				hashed[i].U, hashed[i].V = view.Rows[e.U], view.Rows[e.V]
			}
			view.Program = compiled(t, ids[:supernodes], hashed, rules, scratch.Unlimited)
			job.Views = append(job.Views, view)
		}
		if !slices.Equal(forcedSizes(t, job, way), counted(t, job)) {
			t.Fatalf("seed %d, %+v: the intersection differs", seed, rules)
		}
		// In a shard, an open row may hold only the columns of other shards.
		if job.Shards = 2; !slices.Equal(forcedSizes(t, job, way), counted(t, job)) {
			t.Fatalf("seed %d, %+v: a shard of the intersection differs", seed, rules)
		}
		program := job.Views[0].Program
		want, wantErr := program.Keep(t.Context(), 1<<30, formats.Resources{})
		got, err := forced(Job{Nodes: supernodes, Views: []View{{Program: program}}}, way).keep(t.Context(), 1<<30)
		if err != nil || wantErr != nil || !slices.EqualFunc(got.stripes, want.stripes, slices.Equal) {
			t.Fatalf("seed %d, %+v: the kept matrix differs (%v, %v)", seed, rules, err, wantErr)
		}
	}
}

// One band of many stripes needs several rounds of lanes, and ends in a stripe that is not whole.
func TestLanesGoInRounds(t *testing.T) {
	const n = (2*maxLanes+3)*kernel.Columns - 7
	random := rand.New(rand.NewPCG(7, 7))
	events := make([]formats.Event, n)
	for i := range events {
		events[i] = formats.Event{U: random.Uint32N(n), V: random.Uint32N(n), T: formats.IntTime(int64(i))}
	}
	job := Job{Nodes: n, Views: []View{{Program: compiled(t, make([]string, n), events, oracle.Rules{}, scratch.Unlimited)}}}
	want := counted(t, job)
	for _, way := range []tuning{ways[0], ways[1], {reduceFrom: 1, laneGain: 1 << 20, splitStripes: 40}} {
		c := forced(job, way)
		p := &plan{View: job.Views[0]}
		p.backbone, _ = findBackbone(t.Context(), p.Program)
		c.plans = []*plan{p}
		c.layout = newLayout(n, c.plans)
		c.bands = 1
		if err := p.mark(t.Context(), c.layout, scratch.Unlimited, func(int) {}); err != nil {
			t.Fatal(err)
		}
		sizes, s := c.settle(), newSweeper(c, scratch.Unlimited)
		if err := s.do(t.Context(), task{stripes: c.own(0)}); err != nil {
			t.Fatal(err)
		}
		for u, size := range s.sizes {
			sizes[u] += int(size)
		}
		if !slices.Equal(sizes, want) {
			t.Errorf("%+v: sizes differ", way)
		}
	}
}

// Sessions are checked against the search on small networks, and here against the queues
// that serve directed events: an undirected event is one each way, with a loop at each end.
func TestSessionsMatchQueues(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 8))
		ids, events := oracle.RandomEvents(random, 300, 1500)
		wait := formats.IntTime(random.Int64N(1+int64(len(events))>>random.IntN(8)) - 1)
		rules := Rules{In: random.IntN(2) == 0, Chain: random.IntN(2) == 0, Loops: random.IntN(2) == 0, MaxWait: &wait}
		var arcs []formats.Event
		for _, e := range events {
			if e.U != e.V || rules.Loops {
				arcs = append(arcs, e, formats.Event{U: e.V, V: e.U, T: e.T}, formats.Event{U: e.U, V: e.U, T: e.T}, formats.Event{U: e.V, V: e.V, T: e.T})
			}
		}
		sizes := func(events []formats.Event, rules Rules) []int {
			network, err := formats.NewNetwork(ids, events)
			if err != nil {
				t.Fatal(err)
			}
			program, err := Compile(t.Context(), len(ids), network, rules, scratch.Unlimited, formats.Resources{})
			if err != nil {
				t.Fatal(err)
			}
			return plainSizes(t, program)
		}
		directed := rules
		directed.Directed, directed.Loops = true, true
		if !slices.Equal(sizes(events, rules), sizes(arcs, directed)) {
			t.Fatalf("seed %d, %+v: sessions and queues differ", seed, rules)
		}
	}
}
