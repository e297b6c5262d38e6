package consumer

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
)

// enumerate returns each node's chance of each size, over all subsets of the events.
func enumerate(kind formats.Kind, n int, spans []formats.Span, rules oracle.Rules, p float64) [][]float64 {
	chances := make([][]float64, n)
	for u := range chances {
		chances[u] = make([]float64, n+1)
	}
	for subset := range uint(1) << len(spans) {
		var kept []formats.Span
		for i, s := range spans {
			if subset>>i&1 == 1 {
				kept = append(kept, s)
			}
		}
		chance := math.Pow(p, float64(len(kept))) * math.Pow(1-p, float64(len(spans)-bits.OnesCount(subset)))
		for u, size := range oracle.SpanSizes(kind, n, kept, rules) {
			chances[u][size] += chance
		}
	}
	return chances
}

func TestOutbreaksAgreeWithEnumeration(t *testing.T) {
	const networks, nodes, runs, share, falseAlarms = 10, 5, 1500, 0.5, 1e-6
	// Bernstein's inequality, for two values of each node, on both sides.
	logs := math.Log(4 * networks * nodes / falseAlarms)
	tolerance := func(variance, span float64) float64 { return math.Sqrt(2*variance*logs/runs) + 2*span*logs/(3*runs) }
	for seed, tried := uint64(0), uint64(0); tried < seedsToTry(networks); seed++ {
		random, kind := rand.New(rand.NewPCG(seed, 33)), []formats.Kind{formats.Instants, formats.Travel}[seed%2]
		network, spans := randomOfKind(t, random, kind, nodes, 9)
		if len(spans) < 6 || len(network.IDs) < 3 {
			continue
		}
		tried++
		rules, p := oracle.RandomRulesFor(random, kind), 0.1+0.8*random.Float64()
		options := optionsUnder(rules, Matrix)
		options.Transmission, options.Resources.Threads = &Transmission{Probability: p, Runs: runs, Seed: seed, Share: share}, 1
		got := mustReach(t, network, options).Outbreaks
		for u, chances := range enumerate(kind, len(network.IDs), spans, rules, p) {
			var mean, square, large float64
			for size, chance := range chances {
				mean, square = mean+chance*float64(size), square+chance*float64(size*size)
				if float64(size) > share*float64(len(network.IDs)) {
					large += chance
				}
			}
			variance := max(square-mean*mean, 0)
			if math.Abs(got.Sizes[u]-mean) > tolerance(variance, nodes-1) || math.Abs(got.Chances[u]-large) > tolerance(max(large*(1-large), 0), 1) {
				t.Errorf("seed %d, node %d: size %v and chance %v, want %v and %v", seed, u, got.Sizes[u], got.Chances[u], mean, large)
			}
			// Maurer and Pontil's bound on a sample's standard deviation.
			if deviation := got.StandardErrors[u] * math.Sqrt(runs); math.Abs(deviation-math.Sqrt(variance)) > (nodes-1)*math.Sqrt(2*logs/(runs-1)) {
				t.Errorf("seed %d, node %d: a deviation of %v, want %v", seed, u, deviation, math.Sqrt(variance))
			}
		}
	}
}

// With one event, all follows from the share of the runs that keep it.
func TestTheStandardErrorIsThatOfTheMean(t *testing.T) {
	network := networkFrom(t, numbered(2), []formats.Event{{U: 0, V: 1}})
	o := mustReach(t, network, ReachOptions{Transmission: &Transmission{Probability: 0.3, Runs: 50, Share: 0.5}}).Outbreaks
	want := math.Sqrt(o.Chance * (1 - o.Chance) / 49)
	for _, got := range []float64{o.StandardErrors[0], o.MeanError, o.ChanceError} {
		if want == 0 || math.Abs(got-want) > 1e-12 || math.Abs(o.Mean-1-o.Chance) > 1e-12 {
			t.Errorf("got %+v, want errors of %v", o, want)
		}
	}
}

func TestCertainTransmissionIsReach(t *testing.T) {
	for seed := range seedsToTry(100) {
		random := rand.New(rand.NewPCG(seed, 34))
		network, _ := randomOfKind(t, random, formats.Instants, 25, 80)
		options := optionsUnder(oracle.RandomRules(random), Matrix)
		want := mustReach(t, network, options).Sizes
		for _, p := range []float64{1, math.Nextafter(1, 0)} { // the second goes through the draws
			options.Transmission = &Transmission{Probability: p, Runs: 2}
			if got := mustReach(t, network, options); !slices.Equal(got.Sizes, want) || got.Outbreaks.MeanError != 0 || got.Outbreaks.Sizes[0] != float64(want[0]) {
				t.Fatalf("seed %d: at %v the sizes are %v, want %v", seed, p, got.Outbreaks.Sizes, want)
			}
		}
	}
}

func TestRunsDependOnlyOnTheSeed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 35))
	const nodes = 300
	var events, renamed []formats.Event
	for _, s := range crowd(random, nodes, 3000, 1) {
		s.T = formats.IntTime(s.T.Floor() / 20)
		events, renamed = append(events, s.Event), append(renamed, formats.Event{U: nodes - 1 - s.V, V: nodes - 1 - s.U, T: s.T})
	}
	ids := numbered(nodes)
	slices.Reverse(ids)
	slices.Reverse(renamed)
	run := func(network *formats.Network, seed uint64, resources formats.Resources) *Result {
		return mustReach(t, network, ReachOptions{Transmission: &Transmission{Probability: 0.3, Runs: 11, Seed: seed}, CurvePoints: 5, Resources: resources})
	}
	network := networkFrom(t, numbered(nodes), events)
	want := run(network, 1, formats.Resources{Threads: 1})
	for _, resources := range []formats.Resources{{Threads: 3}, {Threads: 2, Memory: 512 << 10}} {
		if !reflect.DeepEqual(run(network, 1, resources), want) {
			t.Errorf("%+v gives another result", resources)
		}
	}
	if got := run(networkFrom(t, ids, renamed), 1, formats.Resources{}); !reflect.DeepEqual(sizesByID(got), sizesByID(want)) || got.Outbreaks.Mean != want.Outbreaks.Mean {
		t.Error("the order of the rows matters")
	}
	if run(network, 2, formats.Resources{}).Outbreaks.Mean == want.Outbreaks.Mean {
		t.Error("the seed does not matter")
	}
	if last := want.Curve.Points[4]; math.Abs(last.Mean-want.Outbreaks.Mean) > 1e-9 || math.Abs(last.StandardError-want.Outbreaks.MeanError) > 1e-9 {
		t.Errorf("the curve ends at %+v, and the mean is %v", last, want.Outbreaks.Mean)
	}
}

func TestWhatCannotSpreadRefuses(t *testing.T) {
	half, network := &Transmission{Probability: 0.5}, networkFrom(t, numbered(2), nil)
	_, shard := ReachShard(t.Context(), network, Shard{0, 2}, ReachOptions{CurvePoints: 9})
	_, members := Members(t.Context(), network, "0", ReachOptions{Transmission: half})
	for says, err := range map[string]error{
		"--shard":        shard,
		"--members":      members,
		"--stream":       StreamOptions{ReachOptions: ReachOptions{Transmission: half}}.Check(),
		"--method hll":   ReachOptions{CurvePoints: 9, Method: HLL}.Check(),
		"--curve-points": ReachOptions{CurvePoints: 1}.Check(),
		"probability":    ReachOptions{Transmission: &Transmission{Probability: math.NaN()}}.Check(),
		"--runs":         ReachOptions{Transmission: &Transmission{Runs: -1}}.Check(),
		"--outbreak":     ReachOptions{Transmission: &Transmission{Share: 10}}.Check(),
		"time spent":     ReachOptions{Transmission: half}.CheckKind(formats.Stays),
		"each pair":      ReachOptions{Transmission: half}.CheckKind(formats.Meetings),
	} {
		if !errors.Is(err, ErrOption) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want an error about %s", err, says)
		}
	}
}
