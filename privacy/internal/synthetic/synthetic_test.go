package synthetic

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

const end = 1_000_000

func within(directed bool) window.Window {
	return window.Window{To: formats.IntTime(end), Tick: formats.IntTime(10), Directed: directed}
}

func event(u, v uint32, at int64) formats.Event {
	return formats.Event{U: u, V: v, T: formats.IntTime(at)}
}

// networkOf has just the nodes that the events name.
func networkOf(t testing.TB, events []formats.Event) *formats.Network {
	t.Helper()
	var ids []string
	index, events := map[uint32]uint32{}, slices.Clone(events)
	for i := range events {
		for _, node := range []*uint32{&events[i].U, &events[i].V} {
			if _, known := index[*node]; !known {
				index[*node], ids = uint32(len(ids)), append(ids, strconv.Itoa(int(*node)))
			}
			*node = index[*node]
		}
	}
	n, err := formats.NewNetwork(ids, events)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// A mechanism is [Run] or [RunPerson].
type mechanism func(context.Context, *formats.Network, window.Window, float64, noise.Sampler, formats.Resources) (Output, error)

func forEachUnit(t *testing.T, test func(*testing.T, mechanism)) {
	for unit, m := range map[string]mechanism{"pair": Run, "person": RunPerson} {
		t.Run(unit, func(t *testing.T) {
			t.Parallel()
			test(t, m)
		})
	}
}

func run(t testing.TB, m mechanism, raw *formats.Network, w window.Window, epsilon float64, seed uint64) (Output, []formats.Event) {
	t.Helper()
	out, err := m(t.Context(), raw, w, epsilon, noise.New(rand.NewPCG(seed, 0)), formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	events, err := out.Network.Events()
	if err != nil {
		t.Fatal(err)
	}
	return out, events
}

// turnover has each node present for a tenth of the time.
func turnover(nodes, repeats int, random *rand.Rand) (events []formats.Event) {
	for range 6 * nodes {
		at := random.Int64N(end - 100)
		pick := func() uint32 { return uint32(at*int64(nodes)*9/10/end + random.Int64N(int64(nodes)/10)) }
		u, v := pick(), pick()
		for range repeats {
			events = append(events, event(u, v, at+random.Int64N(100)))
		}
	}
	return events
}

func TestOutputIgnoresRowOrderAndWhatIsOutsideTheWindow(t *testing.T) { forEachUnit(t, ignoresOrder) }

func ignoresOrder(t *testing.T, m mechanism) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, directed := range []bool{false, true} {
		events := turnover(120, 2, random)
		want, wantEvents := run(t, m, networkOf(t, events), within(directed), 4, 1)
		events = append(events, event(398, 399, end+1), event(0, 1, -1))
		random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
		got, gotEvents := run(t, m, networkOf(t, events), within(directed), 4, 1)
		if len(gotEvents) == 0 || !slices.Equal(gotEvents, wantEvents) || !reflect.DeepEqual(got.Margins, want.Margins) {
			t.Errorf("directed = %v: the same noise gave another network", directed)
		}
	}
}

// Noise makes all sorts of models of a tiny network, and each must give a sound one.
func TestAnyModelGenerates(t *testing.T) { forEachUnit(t, generatesAnything) }

func generatesAnything(t *testing.T, m mechanism) {
	random, trials := rand.New(rand.NewPCG(3, 4)), uint64(140)
	if testing.Short() {
		trials = 14
	}
	for trial := range trials {
		nodes, stretch := uint32(2)<<random.IntN(6), []int64{1, 3, 1000, end + end/10}[random.IntN(4)]
		var events []formats.Event
		for range random.IntN(int(nodes) << random.IntN(4)) {
			u, v := random.Uint32N(1+random.Uint32N(nodes)), random.Uint32N(nodes)
			for range 1 << random.IntN(4) {
				events = append(events, event(u, v, random.Int64N(stretch)))
			}
		}
		w, epsilon := within(trial%2 == 0), []float64{1e-9, 0.05, 0.3, 1, 10, 1e3, 1e9}[trial%7]
		w.Tick, w.To = formats.IntTime([]int64{0, 1, 1000, 2 * end}[random.IntN(4)]), formats.IntTime([]int64{0, end, end, 1 << 60}[random.IntN(4)])
		out, drawn := run(t, m, networkOf(t, events), w, epsilon, trial)
		named := map[uint32]bool{}
		for _, e := range drawn {
			if named[e.U], named[e.V] = true, true; e.T.Floor() < 0 || w.HasTick() && e.T.Floor() > w.TickOf(w.To) {
				t.Fatalf("trial %d: an event is in tick %v", trial, e.T)
			}
		}
		if count := len(out.Network.IDs); len(named) != count || count > int(nodes)+5000 || count < out.Margins.NodesLow || count > out.Margins.NodesHigh {
			t.Fatalf("trial %d: %d nodes became %d, of which %d have events, with the margins %+v", trial, nodes, count, len(named), out.Margins)
		}
		for _, wait := range out.Margins.Waits {
			if !(wait.Low > 0 && wait.Low <= 1 && wait.High >= 1 && wait.High < 1e3 && wait.Ticks > 0) {
				t.Fatalf("trial %d: a margin is %+v", trial, wait)
			}
		}
		if m := out.Margins; !(m.Uncounted >= 0 && m.Uncounted <= 1 && m.Misfit >= 0 && m.Misfit <= 1) || m.Unlimited != nil && !(m.Unlimited.Low > 0 && m.Unlimited.High < 1e3) {
			t.Fatalf("trial %d: the margins are %+v and %+v", trial, m, m.Unlimited)
		}
	}
}

func TestTiesAreKeptOnlyIfTheyAreReal(t *testing.T) {
	for _, tied := range []bool{false, true} {
		events, w := turnover(300, 1, rand.New(rand.NewPCG(5, 6))), within(false)
		for i := 0; i < len(events) && tied; i++ {
			events[i].T = formats.IntTime(events[i].T.Floor() / 50000 * 50000)
		}
		w.Tick = formats.IntTime(50000)
		if out, _ := run(t, Run, networkOf(t, events), w, 2, 1); out.ExactTimes != tied {
			t.Errorf("real ties = %v, but exact times = %v", tied, out.ExactTimes)
		}
	}
}

// bursty has nodes that write to several others in a row, and pairs that go on for a while.
func bursty(nodes uint32, random *rand.Rand) (events []formats.Event) {
	for range nodes {
		u, at := random.Uint32N(1+random.Uint32N(nodes)), random.Int64N(end*9/10)
		for range 1 + random.IntN(8) {
			v := random.Uint32N(nodes)
			at += random.Int64N(200)
			for i := range int64(1 + random.IntN(2)*random.IntN(20)) {
				events = append(events, event(u, v, at+i*i*50))
			}
		}
	}
	return events
}

func TestFittingBringsTheDrawToTheReadings(t *testing.T) {
	random, w := rand.New(rand.NewPCG(7, 8)), within(false)
	meter, err := statistic.NewMeter(t.Context(), networkOf(t, bursty(1500, random)), w, 8, noise.New(random), formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	d := Measure(meter, w).newDrawer(random, weighRounds)
	before := d.misfit(d.newTrial(d.draw()))
	if err := d.fit(t.Context()); err != nil {
		t.Fatal(err)
	}
	if after := d.misfit(d.newTrial(d.draw())); before < 0.25 || after > 0.1 {
		t.Errorf("the misfit went from %.2f to %.2f", before, after)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if cancel(); !errors.Is(d.fit(ctx), context.Canceled) {
		t.Error("the fit went on after its context had ended")
	}
}

func TestARunReportsProgressAndStopsInAnyStage(t *testing.T) { forEachUnit(t, stopsAnywhere) }

func stopsAnywhere(t *testing.T, m mechanism) {
	raw := networkOf(t, turnover(500, 1, rand.New(rand.NewPCG(1, 2))))
	for _, last := range []string{"measuring", "fitting", "finding the margins"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := m(ctx, raw, within(false), 1, noise.New(rand.NewPCG(3, 4)), formats.Resources{Progress: func(stage string, _, _ int64) {
			if stage == last {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("stopped while %s, the run gave the error %v", last, err)
		}
	}
}

// A fit goes on to the end of its round, so it must bear draws that were cut short.
func TestAStoppedDrawEndsEarly(t *testing.T) {
	random, w, done := rand.New(rand.NewPCG(7, 8)), within(false), make(chan struct{})
	meter, err := statistic.NewMeter(t.Context(), networkOf(t, turnover(1500, 1, random)), w, 4, noise.New(random), formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	d := Measure(meter, w).newDrawer(random, 1)
	whole := len(d.draw().events)
	d.watch.done = done
	if close(done); len(d.draw().events) > whole*2/3 {
		t.Error("the draw went on")
	}
	if err := d.fit(t.Context()); err != nil {
		t.Error(err)
	}
}

func BenchmarkRun(b *testing.B) {
	for name, events := range map[string][]formats.Event{
		"tiny":  {event(0, 1, 5), event(1, 2, 9)},
		"large": turnover(100_000, 2, rand.New(rand.NewPCG(1, 2))),
	} {
		b.Run(name, func(b *testing.B) {
			raw := networkOf(b, events)
			for b.Loop() {
				if _, err := Run(b.Context(), raw, within(false), 1, noise.System(), formats.Resources{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAGiantHubDoesNotStopAHugeNetworkFromBeingSampled(t *testing.T) {
	const hub, others = 400_000, 20_000
	d := &drawer{Model: &Model{clock: newClock([]float64{0, end}, []float64{1})}}
	d.setDegrees(append([]int{hub}, slices.Repeat([]int{80}, others)...))
	for _, degree := range d.degrees {
		d.population = append(d.population, member{Profile: statistic.Profile{Degree: int32(degree)}})
	}
	d.sample(quickStubs)
	if d.stride != 8 || !slices.ContainsFunc(d.chosen, func(n member) bool { return n.Degree == hub/8 }) {
		t.Errorf("%d nodes were chosen, each for %v", len(d.chosen), d.stride)
	}
	if d.sample(d.stubs); d.stride != 1 || len(d.chosen) != 1+others {
		t.Errorf("a whole draw has %d nodes, each for %v", len(d.chosen), d.stride)
	}
}
