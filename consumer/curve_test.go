package consumer

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
)

var allKinds = append([]formats.Kind{formats.Instants}, oracle.Kinds...)

// randomOfKind also returns the events as spans: instants are travel that takes no time.
func randomOfKind(t testing.TB, random *rand.Rand, kind formats.Kind, nodes, events int) (*formats.Network, []formats.Span) {
	if kind != formats.Instants {
		ids, spans := oracle.RandomSpans(random, kind, nodes, events)
		return spanNetwork(t, kind, ids, spans), spans
	}
	ids, instants := oracle.RandomEvents(random, nodes, events)
	var spans []formats.Span
	for _, e := range instants {
		spans = append(spans, formats.Span{Event: e, End: e.T})
	}
	return networkFrom(t, ids, instants), spans
}

// pairsUpTo is what reach --to finds, less the nodes themselves.
func pairsUpTo(t *testing.T, network *formats.Network, options ReachOptions, to formats.Time) int64 {
	within, err := network.Window(t.Context(), nil, &to)
	if err != nil {
		t.Fatal(err)
	}
	options.CurvePoints = 0
	return NewDistribution(mustReach(t, within, options).Sizes).Sum() - int64(len(within.IDs))
}

func checkCurveAgainstReach(t *testing.T, seed uint64, network *formats.Network, options ReachOptions) {
	result, n := mustReach(t, network, options), int64(len(network.IDs))
	points, final := result.Curve.Points, NewDistribution(result.Sizes).Sum()-n
	for i, p := range points {
		if want := float64(pairsUpTo(t, network, options, p.Time)+n) / float64(n); p.Mean != want || i > 0 && !points[i-1].Time.Before(p.Time) {
			t.Fatalf("seed %d, %+v: the mean at %v is %v, want %v", seed, options, p.Time, p.Mean, want)
		}
	}
	half := result.Curve.Half
	if (half == nil) != (final == 0) || len(points) > 1 && len(points) != options.CurvePoints {
		t.Fatalf("seed %d: %d points, and half of %d pairs at %v", seed, len(points), final, half)
	}
	if half == nil {
		return
	}
	if last := points[len(points)-1]; last.Mean != NewDistribution(result.Sizes).Mean() {
		t.Fatalf("seed %d: the curve ends at %+v", seed, last)
	}
	if 2*pairsUpTo(t, network, options, *half) < final || 2*pairsUpTo(t, network, options, half.Sub(formats.IntTime(1))) >= final {
		t.Fatalf("seed %d, %+v: half of the pairs are not first connected at %v", seed, options, half)
	}
}

func TestEachPointOfACurveIsReachUpToItsTime(t *testing.T) {
	for _, kind := range allKinds {
		t.Run(kind.Words(), func(t *testing.T) {
			for seed := range seedsToTry(150) {
				random := rand.New(rand.NewPCG(seed, 31))
				network, _ := randomOfKind(t, random, kind, 25, 90)
				options := optionsUnder(oracle.RandomRulesFor(random, kind), Matrix)
				options.CurvePoints = 2 + random.IntN(9)
				checkCurveAgainstReach(t, seed, network, options)
			}
		})
	}
}

// These have several bands and blocks of ops, and more times in a step than one search takes.
func TestCurvesOfLargeNetworks(t *testing.T) {
	const nodes, events = 2600, 40000
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 32))
		spans := crowd(random, nodes/4, events, 30)
		var instants []formats.Event
		for i := range spans {
			shift := uint32(i * (nodes - nodes/4) / events)
			spans[i].U, spans[i].V = spans[i].U+shift, spans[i].V+shift
			instants = append(instants, spans[i].Event)
		}
		network, options := networkFrom(t, numbered(nodes), instants), ReachOptions{Directed: seed%2 == 1, CurvePoints: 2 + 3*int(seed)}
		switch seed {
		case 1:
			options.MaxWait, options.Resources.Memory = new(formats.IntTime(900)), 4<<20
		case 2:
			network = spanNetwork(t, formats.Lasting, network.IDs, spans)
		}
		checkCurveAgainstReach(t, seed, network, options)
	}
}

func TestCurvesSpanAnyTimes(t *testing.T) {
	for _, ends := range [][2]string{{"-9000000000000000000", "9000000000000000000"}, {"0.000000000000000001", "0.000000000000000003"}, {"5", "5"}} {
		first, errFirst := formats.ParseTime(ends[0])
		last, errLast := formats.ParseTime(ends[1])
		if err := errors.Join(errFirst, errLast); err != nil {
			t.Fatal(err)
		}
		network := networkFrom(t, numbered(4), []formats.Event{{U: 0, V: 1, T: first}, {U: 2, V: 3, T: last}})
		points := mustReach(t, network, ReachOptions{CurvePoints: 100}).Curve.Points
		if points[0].Time != first || points[len(points)-1] != (CurvePoint{Time: last, Mean: 2}) ||
			!slices.IsSortedFunc(points, func(a, b CurvePoint) int { return a.Time.Compare(b.Time) }) {
			t.Errorf("from %v to %v the curve is %v", first, last, points)
		}
	}
}
