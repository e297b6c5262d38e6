package matrix

import (
	"bytes"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

func compiled(t *testing.T, ids []string, events []formats.Event, rules oracle.Rules, allowance int64) *Program {
	t.Helper()
	network, err := formats.NewNetwork(ids, slices.Clone(events))
	if err != nil {
		t.Fatal(err)
	}
	program, err := Compile(t.Context(), len(ids), network, Rules{Directed: rules.Directed, In: rules.In, Chain: rules.Chain, MaxWait: rules.MaxWait}, allowance, formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { program.Close() })
	return program
}

func counted(t *testing.T, job Job) []int {
	t.Helper()
	counts, err := Count(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return counts.Sizes
}

func TestEveryKernelMatchesTheSearch(t *testing.T) {
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 1))
		ids, events := oracle.RandomEvents(random, 25, 60)
		rules := oracle.RandomRules(random)
		search, program := oracle.New(len(ids), events, rules), compiled(t, ids, events, rules, scratch.Unlimited)
		want := search.Sizes()
		for _, k := range kernel.All() {
			if got := counted(t, Job{Nodes: len(ids), Views: []View{{Program: program}}, Kernel: k}); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s, %+v: sizes %v, want %v", seed, k.Name, rules, got, want)
			}
		}
		node := random.IntN(len(ids))
		got, err := Members(t.Context(), len(ids), []View{{Program: program}}, uint32(node))
		members := search.Members(node)
		if err != nil || len(got) != want[node] || slices.ContainsFunc(got, func(u uint32) bool { return !members[u] }) {
			t.Fatalf("seed %d, %+v: members %v (%v), want %v", seed, rules, got, err, members)
		}
	}
}

// plainSizes sweeps every op over every stripe.
func plainSizes(t *testing.T, program *Program) []int {
	var stored bytes.Buffer
	if err := program.WriteMatrix(t.Context(), &stored, formats.Resources{}); err != nil {
		t.Fatal(err)
	}
	dense, ok := ReadMatrix(&stored, program.Nodes)
	if !ok {
		t.Fatal("the matrix cannot be read back")
	}
	sizes := make([]int, program.Nodes)
	for _, rows := range dense.stripes {
		for u, row := range rows {
			for _, word := range row {
				sizes[u] += bits.OnesCount64(word)
			}
		}
	}
	return sizes
}

// Networks of many bands are where ops are left out.
func TestSkippingShardingAndSpillingChangeNothing(t *testing.T) {
	seeds := uint64(40)
	if testing.Short() {
		seeds = 6
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 2))
		ids, events := oracle.RandomEvents(random, 8000, 40000)
		rules := oracle.RandomRules(random)
		program := compiled(t, ids, events, rules, random.Int64N(4*8*blockOps))
		want := plainSizes(t, program)
		if node := random.IntN(len(ids)); want[node] != oracle.New(len(ids), events, rules).Size(node) {
			t.Fatalf("seed %d, %+v: the plain sweep disagrees with the search", seed, rules)
		}
		job := Job{Nodes: len(ids), Views: []View{{Program: program}}, Kernel: kernel.All()[int(seed)%len(kernel.All())]}
		if !slices.Equal(counted(t, job), want) {
			t.Fatalf("seed %d, %+v: sizes differ from the plain sweep", seed, rules)
		}
		// The least memory that holds a stripe sends the lists of ops to disk.
		job.Shards, job.Resources = 3, formats.Resources{Memory: int64(program.Rows+1) * 128, Threads: 3}
		for job.Shard = range job.Shards {
			for u, size := range counted(t, job) {
				want[u] -= size
			}
		}
		if slices.Max(want) != 0 || slices.Min(want) != 0 {
			t.Fatalf("seed %d, %+v: the shards do not add up", seed, rules)
		}
	}
}

func TestViewsAreIntersected(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 3))
		ids, events := oracle.RandomEvents(random, 9000, 40000)
		rules, supernodes := oracle.RandomRules(random), 1+len(ids)/2
		job, mirrored := Job{Nodes: len(ids)}, rules
		mirrored.In = !rules.In
		var transposed []*Dense
		var images [][]uint32
		for range 3 {
			view, hashed := View{Rows: make([]uint32, len(ids))}, slices.Clone(events)
			for u := range view.Rows {
				view.Rows[u] = uint32(random.IntN(supernodes))
			}
			for i, e := range hashed {
				hashed[i].U, hashed[i].V = view.Rows[e.U], view.Rows[e.V]
			}
			view.Program = compiled(t, ids[:supernodes], hashed, rules, scratch.Unlimited)
			dense, err := compiled(t, ids[:supernodes], hashed, mirrored, scratch.Unlimited).Keep(t.Context(), 1<<30, formats.Resources{})
			if err != nil {
				t.Fatal(err)
			}
			job.Views, transposed, images = append(job.Views, view), append(transposed, dense), append(images, view.Rows)
		}
		sizes := counted(t, job)
		if whole, err := Intersect(t.Context(), transposed, images, formats.Resources{Threads: 3}); err != nil || !slices.Equal(whole, sizes) {
			t.Fatalf("seed %d: whole matrices give other sizes than stripes (%v)", seed, err)
		}
		for range 20 {
			node := uint32(random.IntN(len(ids)))
			members, err := Members(t.Context(), len(ids), job.Views, node)
			if err != nil || len(members) != sizes[node] {
				t.Fatalf("seed %d: size %d, but %d members (%v)", seed, sizes[node], len(members), err)
			}
		}
	}
}

func TestHubsLetMostOpsBeSkipped(t *testing.T) {
	const n, hubs = 20000, 5
	random := rand.New(rand.NewPCG(4, 4))
	var events []formats.Event
	for u := range uint32(n) {
		events = append(events,
			formats.Event{U: u, V: random.Uint32N(hubs), T: formats.IntTime(int64(2 * u))},
			formats.Event{U: random.Uint32N(hubs), V: random.Uint32N(hubs), T: formats.IntTime(int64(2*u + 1))})
	}
	program := compiled(t, make([]string, n), events, oracle.Rules{}, scratch.Unlimited)
	c := &counter{Job: Job{Nodes: n, Views: []View{{Program: program}}}}
	if err := c.plan(t.Context()); err != nil {
		t.Fatal(err)
	}
	needed := 0
	for _, count := range c.plans[0].counts {
		needed += count
	}
	if all := c.bands * program.Len(); needed > all/10 {
		t.Errorf("%d of %d ops are needed, want under a tenth", needed, all)
	}
}
