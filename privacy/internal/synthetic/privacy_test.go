package synthetic

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

const end = 1_000_000

// trials is n, or fewer for the race detector.
func trials(n int) int {
	if testing.Short() {
		return n / 5
	}
	return n
}

func within(directed bool) window.Window {
	return window.Window{To: formats.IntTime(end), Directed: directed}
}

func network(t testing.TB, nodes int, events []formats.Event) *formats.Network {
	t.Helper()
	n, err := formats.NewNetwork(make([]string, nodes), slices.Clone(events))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func summarize(t testing.TB, nodes int, events []formats.Event, w window.Window) *Summary {
	t.Helper()
	s, err := Summarize(t.Context(), network(t, nodes, events), w)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func event(u, v uint32, at int64) formats.Event {
	return formats.Event{U: u, V: v, T: formats.IntTime(at)}
}

// neighbours returns a random network without the pair {0, v}, and twice with
// different events of it. v may be 0 too. There are hubs, self-loops, ties,
// bursts and events outside the window.
func neighbours(random *rand.Rand) (nodes int, versions [3][]formats.Event) {
	nodes = 2 << random.IntN(8)
	v, stretch := random.Uint32N(2), []int64{3, 1000, end + end/10}[random.IntN(3)]
	var rest []formats.Event
	for range random.IntN(nodes << random.IntN(4)) {
		a, b := random.Uint32N(1+random.Uint32N(uint32(nodes))), random.Uint32N(uint32(nodes))
		for range 1 << random.IntN(3) {
			if min(a, b) != 0 || max(a, b) != v {
				rest = append(rest, event(a, b, random.Int64N(stretch)))
			}
		}
	}
	for i := range versions {
		versions[i] = slices.Clone(rest)
		for range min(i, 1) << random.IntN(10) {
			side := random.Uint32N(2)
			versions[i] = append(versions[i], event(side*v, (1-side)*v, random.Int64N(1+random.Int64N(end))))
		}
	}
	return nodes, versions
}

func distance(a, b []int64) (sum int64) {
	for i := range a {
		sum += max(a[i]-b[i], b[i]-a[i])
	}
	return sum
}

// Each claimed bound must hold, and be met or nearly so by some neighbours.
func TestSensitivities(t *testing.T) {
	c := clock{[]float64{0, 0.001, 0.3, 0.6, 1}, []float64{0, 0.4, 0.5, 0.5, 1}}
	grid := table{axes: []axis{{byFirst, evenKnots(9)}, {byLast, evenKnots(7)}, {byLifetime, lifetimeKnots(c, 8)}, {byDegree, []float64{0, 1, 4}}, {byRole, evenKnots(3)}}}
	statistics := map[string]struct {
		claim sensitivity
		count func(*Summary) []int64
	}{
		"degrees": {ofDegrees, (*Summary).countDegrees},
		"mixing":  {ofMixing, func(s *Summary) []int64 { return []int64{s.countMixing()} }},
		"times":   {ofPairTable, func(s *Summary) []int64 { return s.countTimes(evenKnots(50)) }},
		"repeats": {ofPairTable, func(s *Summary) []int64 { return s.countRepeats(c, true) }},
		"nodes":   {ofNodeTable, func(s *Summary) []int64 { return append(grid.count(s.nodes, c), int64(s.alone)*unit) }},
	}
	random, worst := rand.New(rand.NewPCG(1, 2)), map[string]sensitivity{}
	for range trials(1500) {
		nodes, versions := neighbours(random)
		var s [3]*Summary
		for i, events := range versions {
			s[i] = summarize(t, nodes, events, within(true))
		}
		for name, statistic := range statistics {
			with := statistic.count(s[1])
			worst[name] = sensitivity{
				max(worst[name].appear, noise.Rate(distance(with, statistic.count(s[0])))),
				max(worst[name].replace, noise.Rate(distance(with, statistic.count(s[2])))),
			}
		}
	}
	for name, statistic := range statistics {
		if want := (sensitivity{statistic.claim.appear * unit, statistic.claim.replace * unit}); worst[name] != want {
			t.Errorf("%s changed by up to %v, but the claim is %v", name, worst[name], want)
		}
	}
}

// The proof for the Randić index needs this of every degree.
func TestLeafWeightFallsSlowly(t *testing.T) {
	for degree := 1; degree < 1000; degree++ {
		fall := leafWeight(degree) - leafWeight(degree+1)
		if leafWeight(degree) > 1024 || fall < 0 || int64(degree)*fall > 512 {
			t.Fatalf("the weight falls by %d after degree %d", fall, degree)
		}
	}
}

// This follows the proof on the real code. Given the same noisy answers, a
// neighbour must be asked the same questions, yield the same model, and have
// answers whose likelihood differs by at most exp(ε).
func TestWholeRunStaysWithinEpsilon(t *testing.T) {
	type question struct {
		count, answer int64
		rate          noise.Rate
	}
	random, sampler, worst := rand.New(rand.NewPCG(3, 4)), noise.New(rand.NewPCG(5, 6)), 0.0
	for trial := range trials(1000) {
		budget, directed := noise.RateOf([]float64{0.05, 1, 8, 100, 3000}[trial%5]), trial%2 == 0
		nodes, versions := neighbours(random)
		random.Shuffle(3, func(i, j int) { versions[i], versions[j] = versions[j], versions[i] })
		var asked []question
		model := measure(summarize(t, nodes, versions[0], within(directed)), directed, &meter{budget: budget, perturb: func(count int64, rate noise.Rate) int64 {
			asked = append(asked, question{count, count + sampler.Laplace(rate), rate})
			return asked[len(asked)-1].answer
		}})
		var loss noise.Rate
		twin := measure(summarize(t, nodes, versions[1], within(directed)), directed, &meter{budget: budget, perturb: func(count int64, rate noise.Rate) int64 {
			if len(asked) == 0 || asked[0].rate != rate {
				t.Fatal("the questions depend on the raw data")
			}
			q := asked[0]
			asked, loss = asked[1:], loss+rate*noise.Rate(max(count-q.count, q.count-count))
			return q.answer
		}})
		if len(asked) > 0 || !reflect.DeepEqual(model, twin) {
			t.Fatal("the model depends on more than the noisy answers")
		}
		worst = max(worst, float64(loss)/float64(budget))
	}
	if worst > 1 || worst < 0.8 {
		t.Errorf("the worst loss is %v of the budget, want just under all of it", worst)
	}
}

func TestMeterNeverOverspends(t *testing.T) {
	for _, s := range []sensitivity{ofDegrees, ofMixing, ofPairTable, ofNodeTable} {
		var spent noise.Rate
		m := meter{budget: noise.One, perturb: func(_ int64, rate noise.Rate) int64 {
			spent += rate * unit * max(s.appear, s.replace)
			return 0
		}}
		for range 5 {
			m.read([]int64{0}, s, 0.3)
		}
		if spent > noise.One || spent < noise.One*99/100 {
			t.Errorf("%v: spent %d of %d", s, spent, noise.One)
		}
	}
}

func TestNoiseIsAddedAtTheMeteredRate(t *testing.T) {
	s, squares := summarize(t, 2000, turnover(2000, 1, rand.New(rand.NewPCG(1, 1))), within(false)), 0.0
	const runs = 100
	sampler := noise.New(rand.NewPCG(7, 8))
	for range runs {
		mixing := Measure(s, false, 1, sampler).mixing
		squares += square(mixing.values[0]-float64(s.countMixing())/unit) / mixing.variance()
	}
	if mean := squares / runs; mean < 0.5 || mean > 2 {
		t.Errorf("the noise has %v of the variance that was paid for", mean)
	}
}

func TestOutputIgnoresRowOrderAndNames(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, directed := range []bool{false, true} {
		events := turnover(300, 2, random)
		want := run(t, network(t, 300, events), within(directed), 4, 1)
		names := random.Perm(400) // with nodes that have no events in the window
		for i, e := range events {
			events[i].U, events[i].V = uint32(names[e.U]), uint32(names[e.V])
		}
		events = append(events, event(uint32(names[398]), uint32(names[399]), end+1), event(0, 1, -1))
		random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
		if got := run(t, network(t, 400, events), within(directed), 4, 1); len(got.events) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("directed = %v: the same noise gave another network", directed)
		}
	}
}
