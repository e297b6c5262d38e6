package synthetic

import (
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

type sample struct {
	nodes  int
	events []formats.Event
}

func contents(t testing.TB, n *formats.Network) sample {
	t.Helper()
	events, err := n.Events()
	if err != nil {
		t.Fatal(err)
	}
	return sample{len(n.IDs), events}
}

func run(t testing.TB, raw *formats.Network, w window.Window, epsilon float64, seed uint64) sample {
	t.Helper()
	out, err := Run(t.Context(), raw, w, epsilon, noise.New(rand.NewPCG(seed, 0)))
	if err != nil {
		t.Fatal(err)
	}
	return contents(t, out)
}

// sizes returns the sorted out-component sizes. It chains equal times in their
// stored order, which matters little in the networks used here.
func (s sample) sizes(directed bool) []int {
	reach, sizes := make([]big.Int, s.nodes), make([]int, s.nodes)
	for node := range reach {
		reach[node].SetBit(&reach[node], node, 1)
	}
	for _, e := range slices.Backward(s.events) {
		if reach[e.U].Or(&reach[e.U], &reach[e.V]); !directed {
			reach[e.V].Set(&reach[e.U])
		}
	}
	for node := range reach {
		for _, word := range reach[node].Bits() {
			sizes[node] += bits.OnesCount(uint(word))
		}
	}
	slices.Sort(sizes)
	return sizes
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

// Each shape needs another part of the model.
func TestSizesSurviveTheNoise(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for -short")
	}
	const nodes = 2000
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(pairs, repeats int, next func() (u, v uint32, from, length int64)) (events []formats.Event) {
		for range pairs {
			u, v, from, length := next()
			for range repeats {
				events = append(events, event(u, v, from+random.Int64N(length)))
			}
		}
		return events
	}
	anyone := func() (uint32, uint32, int64, int64) { return random.Uint32N(nodes), random.Uint32N(nodes), 0, end }
	shapes := map[string]struct {
		events   []formats.Event
		directed bool
	}{
		"turnover":          {events: turnover(nodes, 1, random)},
		"uniform":           {events: draw(5*nodes, 1, anyone)},
		"few close friends": {events: draw(3*nodes/2, 10, anyone)},
		"separate days": {events: draw(10*nodes, 1, func() (uint32, uint32, int64, int64) {
			day := random.Uint32N(20)
			return 100*day + random.Uint32N(100), 100*day + random.Uint32N(100), int64(day) * end / 20, end / 200
		})},
		"a wide window": {events: draw(5*nodes, 1, func() (uint32, uint32, int64, int64) {
			at := random.Uint32N(nodes - 200)
			return at + random.Uint32N(200), at + random.Uint32N(200), end/2 + int64(at), 1
		})},
		"hubs": {events: draw(3*nodes/2, 1, func() (uint32, uint32, int64, int64) {
			return random.Uint32N(40), random.Uint32N(nodes), 0, end
		})},
		"half only receive": {directed: true, events: draw(15*nodes, 1, func() (uint32, uint32, int64, int64) {
			return random.Uint32N(nodes / 2), random.Uint32N(nodes), 0, end
		})},
	}
	for name, shape := range shapes {
		raw := network(t, nodes, shape.events)
		present := map[uint32]bool{}
		for _, e := range shape.events {
			present[e.U], present[e.V] = true, true
		}
		truth := contents(t, raw).sizes(shape.directed)[nodes-len(present):]
		if got := medianError(t, raw, within(shape.directed), truth); got > 7 {
			t.Errorf("%s: the sizes are off by %.1f%% of the nodes", name, got)
		}
	}
}

// medianError returns the earth mover's distance from the sorted true sizes at
// ε = 1, in percent of the nodes.
func medianError(t *testing.T, raw *formats.Network, w window.Window, truth []int) float64 {
	t.Helper()
	var errors []float64
	for seed := range uint64(3) {
		got, moved := run(t, raw, w, 1, seed).sizes(w.Directed), 0.0
		for i, size := range truth {
			moved += math.Abs(float64(size - got[i*len(got)/len(truth)]))
		}
		errors = append(errors, 100*moved/square(float64(len(truth))))
	}
	slices.Sort(errors)
	return errors[1]
}

func TestRealNetworks(t *testing.T) {
	const folder = "../../../../shared/data/"
	if _, err := os.Stat(folder); err != nil || testing.Short() {
		t.Skip("needs the real networks in ../shared, and no -short")
	}
	for file, c := range map[string]struct {
		source, target, time string
		limit                float64
	}{
		"CollegeMsg.txt.gz":                      {"1", "2", "3", 5},
		"soc-sign-bitcoinotc.csv.gz":             {"1", "2", "4", 5},
		"calls.csv":                              {"2", "3", "1", 20},
		"sciencegallery_infectious_contacts.tgz": {"2", "3", "1", 5},
	} {
		raw, err := formats.Read(t.Context(), []string{folder + file}, formats.ReadOptions{Source: c.source, Target: c.target, Time: c.time})
		if err != nil {
			t.Fatal(err)
		}
		all := contents(t, raw)
		w := window.Window{From: all.events[0].T, To: all.events[len(all.events)-1].T}
		if got := medianError(t, raw, w, all.sizes(false)); got > c.limit {
			t.Errorf("%s: the sizes are off by %.1f%% of the nodes", file, got)
		}
	}
}

// Noise makes all sorts of models of a tiny network, and each must give a sound one.
func TestAnyModelGenerates(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range uint64(trials(400)) {
		nodes, versions := neighbours(random)
		w, epsilon := within(trial%2 == 0), []float64{1e-9, 0.05, 0.3, 1, 10, 1e3, 1e9}[trial%7]
		w.Tick = formats.IntTime(1000)
		out := run(t, network(t, nodes, versions[1]), w, epsilon, trial)
		named := map[uint32]bool{}
		for _, e := range out.events {
			if named[e.U], named[e.V] = true, true; e.T.Floor() < 0 || e.T.Floor() > end/1000 {
				t.Fatalf("ε = %v: an event is in tick %v", epsilon, e.T)
			}
		}
		if len(named) != out.nodes || out.nodes > nodes+5000 {
			t.Fatalf("ε = %v: %d nodes became %d, of which %d have events", epsilon, nodes, out.nodes, len(named))
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for name, raw := range map[string]*formats.Network{
		"tiny":  network(b, 3, []formats.Event{event(0, 1, 5), event(1, 2, 9)}),
		"large": network(b, 100_000, turnover(100_000, 2, rand.New(rand.NewPCG(1, 2)))),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Run(b.Context(), raw, within(false), 1, noise.System()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
