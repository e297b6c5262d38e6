package consumer

import (
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/hll"
	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/testdata/realdata"
)

func optionsUnder(rules oracle.Rules, method Method) ReachOptions {
	options := ReachOptions{Directed: rules.Directed, In: rules.In, MaxWait: rules.MaxWait, Method: method}
	if rules.Chain {
		options.Ties = Chain
	}
	return options
}

func networkFrom(t testing.TB, ids []string, events []formats.Event) *formats.Network {
	t.Helper()
	network, err := formats.NewNetwork(ids, slices.Clone(events))
	if err != nil {
		t.Fatal(err)
	}
	return network
}

func mustReach(t testing.TB, network *formats.Network, options ReachOptions) *Result {
	t.Helper()
	result, err := Reach(t.Context(), network, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func sizesByID(result *Result) map[string]int {
	sizes := map[string]int{}
	for u, id := range result.Nodes {
		sizes[id] = result.Sizes[u]
	}
	return sizes
}

func seedsToTry(seeds uint64) uint64 {
	if testing.Short() {
		return seeds / 5
	}
	return seeds
}

func TestExactMethodsMatchTheSearch(t *testing.T) {
	for seed := range seedsToTry(2500) {
		random := rand.New(rand.NewPCG(seed, 11))
		ids, events := oracle.RandomEvents(random, 25, 80)
		rules, network := oracle.RandomRules(random), networkFrom(t, ids, events)
		want := oracle.New(len(ids), events, rules).Sizes()
		for _, method := range []Method{Matrix, Sparse, SI} {
			options := optionsUnder(rules, method)
			options.Resources.Threads = 1 + random.IntN(3)
			if got := mustReach(t, network, options); !slices.Equal(got.Sizes, want) || got.Estimate {
				t.Fatalf("seed %d, %s, %+v: sizes %v, want %v", seed, method, rules, got.Sizes, want)
			}
		}
		options, node := optionsUnder(rules, SI), random.IntN(len(ids))
		options.SeedNode = ids[node]
		if got := sizesByID(mustReach(t, network, options)); len(got) != 1 || got[ids[node]] != want[node] {
			t.Fatalf("seed %d, %+v: from one node %v, want %d", seed, rules, got, want[node])
		}
	}
}

// sketchOf returns the estimate for a set, which no order of nodes or merges may change.
func sketchOf(ids []string, members []bool, precision int) int {
	layout, words := hll.NewLayout(precision), []uint64(nil)
	for u, id := range slices.Backward(ids) {
		if !members[u] {
			continue
		}
		for _, column := range layout.Add(id) {
			if int(column/64) == len(words) {
				words = append(words, 0)
			}
			words[column/64] |= 1 << (column % 64)
		}
	}
	return layout.Size(0, words, len(ids))
}

func TestEstimatesAreSketchesOfTheTrueComponents(t *testing.T) {
	for seed := range seedsToTry(1500) {
		random := rand.New(rand.NewPCG(seed, 12))
		ids, events := oracle.RandomEvents(random, 30, 120)
		if seed%100 == 0 { // several stripes, and several rounds of the event graph
			ids, events = oracle.RandomEvents(random, 600, 2500)
		}
		rules, network, precision := oracle.RandomRules(random), networkFrom(t, ids, events), 4+random.IntN(17)
		for _, method := range []Method{HLL, EventGraph} {
			rules.Chain = rules.Chain && method == HLL
			options, search := optionsUnder(rules, method), oracle.New(len(ids), events, rules)
			options.Precision = precision
			got := mustReach(t, network, options)
			if !got.Estimate || got.Precision != precision {
				t.Fatalf("%s is not marked as an estimate: %+v", method, got.Run)
			}
			for u := 0; u < len(ids); u += 1 + len(ids)/31 {
				if want := sketchOf(ids, search.Members(u), precision); got.Sizes[u] != want {
					t.Fatalf("seed %d, %s, %+v: node %d has %d, want %d", seed, method, rules, u, got.Sizes[u], want)
				}
			}
		}
	}
}

// eventMembers follows adjacent events from one, by the definition.
func eventMembers(nodes int, events []formats.Event, start formats.Event, rules oracle.Rules) []bool {
	members, seen := make([]bool, nodes), map[formats.Event]bool{}
	for queue := []formats.Event{start}; len(queue) > 0; queue = queue[1:] {
		members[queue[0].U], members[queue[0].V] = true, true
		for _, other := range events {
			a, b := queue[0], other
			if rules.In {
				a, b = b, a
			}
			joined := a.V == b.U || !rules.Directed && (a.U == b.U || a.U == b.V || a.V == b.V)
			timely := a.T.Before(b.T) && (rules.MaxWait == nil || !rules.MaxWait.Before(b.T.Sub(a.T)))
			if joined && timely && a.U != a.V && b.U != b.V && !seen[other] {
				seen[other], queue = true, append(queue, other)
			}
		}
	}
	return members
}

func TestEachEventHasTheSketchOfItsComponent(t *testing.T) {
	for seed := range seedsToTry(400) {
		random := rand.New(rand.NewPCG(seed, 13))
		ids, events := oracle.RandomEvents(random, 25, 50)
		if seed%100 == 0 {
			ids, events = oracle.RandomEvents(random, 2000, 3000)
		}
		rules := oracle.RandomRules(random)
		rules.Chain = false
		options := optionsUnder(rules, EventGraph)
		options.EventSizes = true
		got := mustReach(t, networkFrom(t, ids, events), options).EventSizes
		slices.Reverse(events)
		if again := mustReach(t, networkFrom(t, ids, events), options).EventSizes; len(got) != len(events) || !slices.Equal(got, again) {
			t.Fatalf("seed %d: %d sizes for %d events, or they depend on the rows' order", seed, len(got), len(events))
		}
		for i := 0; i < len(got); i += 1 + len(got)/51*5 {
			if want := sketchOf(ids, eventMembers(len(ids), events, got[i].Event, rules), DefaultPrecision); got[i].Size != want {
				t.Fatalf("seed %d, %+v: event %+v, want size %d", seed, rules, got[i], want)
			}
		}
	}
}

func TestMethodsRefuseWhatTheyCannotHonour(t *testing.T) {
	for _, options := range []ReachOptions{
		{Method: "guess"}, {Precision: 12}, {Method: Sparse, Precision: 12}, {Method: SI, Precision: 12},
		{Method: HLL, Precision: 3}, {Method: EventGraph, Precision: 21}, {SeedNode: "a"},
		{Method: HLL, EventSizes: true}, {Method: EventGraph, Ties: Chain},
	} {
		if _, err := Reach(t.Context(), networkFrom(t, nil, nil), options); !errors.Is(err, ErrOption) {
			t.Errorf("%+v: error %v, want ErrOption", options, err)
		}
	}
}

// mixingEvents returns events at distinct times among random pairs.
func mixingEvents(nodes, count int) (ids []string, events []formats.Event) {
	random := rand.New(rand.NewPCG(1, 14))
	for u := range nodes {
		ids = append(ids, strconv.Itoa(u))
	}
	for i := range count {
		events = append(events, formats.Event{U: uint32(random.IntN(nodes)), V: uint32(random.IntN(nodes)), T: formats.IntTime(int64(i))})
	}
	return ids, events
}

func TestMethodsRespectResources(t *testing.T) {
	ids, events := mixingEvents(1500, 6000)
	network := networkFrom(t, ids, events)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, method := range []Method{Sparse, HLL, EventGraph, SI} {
		if got := mustReach(t, networkFrom(t, nil, nil), ReachOptions{Method: method}); len(got.Sizes) != 0 {
			t.Errorf("%s gives sizes without nodes", method)
		}
		if _, err := Reach(stopped, network, ReachOptions{Method: method}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s after cancelling: error %v", method, err)
		}
		options := ReachOptions{Method: method, Resources: formats.Resources{Memory: 150_000}}
		if _, err := Reach(t.Context(), network, options); err == nil || !strings.Contains(err.Error(), "--memory") {
			t.Errorf("%s in little memory: error %v", method, err)
		}
		var reports atomic.Int64
		options.Resources = formats.Resources{Progress: func(stage string, _, _ int64) {
			if stage != "preparing" {
				reports.Add(1)
			}
		}}
		if mustReach(t, network, options); reports.Load() == 0 {
			t.Errorf("%s reports no progress", method)
		}
	}
}

func TestSparseSplitsColumnsThatOutgrowTheMemory(t *testing.T) {
	ids, events := mixingEvents(1500, 9000)
	network := networkFrom(t, ids, events)
	// Whole rows would take about 7 MB, and a quarter of the columns 2 MB.
	got := mustReach(t, network, ReachOptions{Method: Sparse, Resources: formats.Resources{Threads: 1, Memory: 6e6}})
	if !slices.Equal(got.Sizes, mustReach(t, network, ReachOptions{}).Sizes) {
		t.Error("the sizes differ from the matrix's")
	}
}

func realNetwork(t testing.TB, file string) *formats.Network {
	t.Helper()
	network, err := formats.Read(t.Context(), []string{realdata.Path(t, file)}, formats.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return network
}

func realSizes(t testing.TB, name string, directed bool) map[string]int {
	t.Helper()
	kind := map[bool]string{false: "undirected", true: "directed"}[directed]
	file, err := os.Open(realdata.Path(t, "expected", fmt.Sprintf("%s.%s.csv.gz", name, kind)))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(text).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	sizes := map[string]int{}
	for _, row := range rows[1:] {
		if sizes[row[0]], err = strconv.Atoi(row[1]); err != nil {
			t.Fatal(err)
		}
	}
	return sizes
}

func TestMethodsOnRealNetworks(t *testing.T) {
	hour := formats.IntTime(3600)
	cases := []struct {
		name, file string
		wait       *formats.Time
	}{
		{"cns-calls", "calls.csv", nil},
		{"sp-workplace2013", "workplace_InVS_tij.dat.zip", nil},
		{"sp-hospital", "hospital_lyon_contacts.dat.gz", nil},
		{"manufacturing-email", "communication.csv", nil},
		{"collegemsg", "CollegeMsg.txt.gz", nil},
		{"collegemsg.wait3600", "CollegeMsg.txt.gz", &hour},
	}
	if testing.Short() {
		cases = cases[:2]
	}
	for _, c := range cases {
		network := realNetwork(t, c.file)
		for _, directed := range []bool{false, true} {
			want := realSizes(t, c.name, directed)
			for method := range methods {
				result := mustReach(t, network, ReachOptions{Method: method, Directed: directed, MaxWait: c.wait})
				got, relative := sizesByID(result), 0.0
				for id, size := range want {
					relative += math.Abs(float64(got[id])/float64(size)-1) / float64(len(want))
				}
				if result.Estimate && relative > 0.01 || !result.Estimate && !maps.Equal(got, want) {
					t.Errorf("%s, %s, directed %v: mean relative error %g", c.name, method, directed, relative)
				}
			}
		}
	}
}

// BenchmarkMeanError reports the error of the mean size over hashes, which it varies
// by renaming the nodes. Give the number of hashes as -benchtime 100x.
func BenchmarkMeanError(b *testing.B) {
	for _, file := range []string{"CollegeMsg.txt.gz", "sx-mathoverflow.txt.gz"} {
		network := realNetwork(b, file)
		events, err := network.Events()
		if err != nil {
			b.Fatal(err)
		}
		exact := NewDistribution(mustReach(b, network, ReachOptions{}).Sizes).Mean()
		for _, precision := range []int{12, 14, DefaultPrecision} {
			b.Run(fmt.Sprint(file, "/", precision), func(b *testing.B) {
				var squares, worst, hashes float64
				for b.Loop() {
					ids := slices.Clone(network.IDs)
					for u := range ids {
						ids[u] += fmt.Sprint("/", hashes)
					}
					sizes := mustReach(b, networkFrom(b, ids, events), ReachOptions{Method: HLL, Precision: precision}).Sizes
					percent := 100 * math.Abs(NewDistribution(sizes).Mean()/exact-1)
					squares, worst, hashes = squares+percent*percent, max(worst, percent), hashes+1
				}
				b.ReportMetric(math.Sqrt(squares/hashes), "rms-%")
				b.ReportMetric(worst, "worst-%")
			})
		}
	}
}

func BenchmarkMethods(b *testing.B) {
	ids, events := mixingEvents(5000, 50000)
	network := networkFrom(b, ids, events)
	for _, method := range slices.Sorted(maps.Keys(methods)) {
		b.Run(string(method), func(b *testing.B) {
			for b.Loop() {
				mustReach(b, network, ReachOptions{Method: method})
			}
		})
	}
}
