package synthetic

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/testdata/realdata"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A question is asked of one network. limit is the error allowed, in percent of the true mean size.
type question struct {
	wait  int64 // 0 for none
	limit float64
}

func sizesOf(t *testing.T, n *formats.Network, directed bool, wait int64) consumer.Distribution {
	t.Helper()
	options := consumer.ReachOptions{Directed: directed}
	if wait > 0 {
		options.MaxWait = new(formats.IntTime(wait))
	}
	result, err := consumer.Reach(t.Context(), n, options)
	if err != nil {
		t.Fatal(err)
	}
	return consumer.NewDistribution(result.Sizes)
}

// ask makes seeded releases at ε = 1, and holds their median error to the limits. One alone is
// now and then off by several times that.
func ask(t *testing.T, raw *formats.Network, w window.Window, questions ...question) {
	t.Helper()
	const runs = 3
	var releases []*formats.Network
	for seed := range uint64(runs) {
		out, _ := run(t, Run, raw, w, 1, seed+1)
		releases = append(releases, out.Network)
	}
	for _, q := range questions {
		truth := sizesOf(t, raw, w.Directed, q.wait)
		var percents []float64
		for _, released := range releases {
			percents = append(percents, 100*truth.EMD(sizesOf(t, released, w.Directed, q.wait/w.Tick.Floor()))/truth.Mean())
		}
		if t.Logf("wait %d: the true mean is %.1f, and the errors are %.1f%%", q.wait, truth.Mean(), percents); quantile(percents, 0.5) > q.limit {
			t.Errorf("wait %d: the median error is above %v%%", q.wait, q.limit)
		}
	}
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
	for _, shape := range []struct {
		name      string
		events    []formats.Event
		directed  bool
		questions []question
	}{
		{"turnover", turnover(nodes, 1, random), false, []question{{0, 12}}},
		{"uniform", draw(5*nodes, 1, anyone), false, []question{{0, 8}}},
		{"few close friends", draw(3*nodes/2, 10, anyone), false, []question{{0, 12}}},
		{"bursts", bursty(nodes, random), false, []question{{0, 10}, {100, 45}}},
		{"separate days", draw(10*nodes, 1, func() (uint32, uint32, int64, int64) {
			day := random.Uint32N(20)
			return 100*day + random.Uint32N(100), 100*day + random.Uint32N(100), int64(day) * end / 20, end / 200
		}), false, []question{{0, 25}}},
		{"a wide window", draw(5*nodes, 1, func() (uint32, uint32, int64, int64) {
			at := random.Uint32N(nodes - 200)
			return at + random.Uint32N(200), at + random.Uint32N(200), end/2 + 10*int64(at), 1
		}), false, []question{{0, 15}}},
		{"hubs", draw(3*nodes/2, 1, func() (uint32, uint32, int64, int64) {
			return random.Uint32N(40), random.Uint32N(nodes), 0, end
		}), false, []question{{0, 15}}},
		{"groups", draw(4*nodes, 1, func() (uint32, uint32, int64, int64) {
			u := random.Uint32N(nodes)
			return u, u/25*25 + random.Uint32N(25), 0, end
		}), false, []question{{0, 300}}},
		{"half only receive", draw(15*nodes, 1, func() (uint32, uint32, int64, int64) {
			return random.Uint32N(nodes / 2), random.Uint32N(nodes), 0, end
		}), true, []question{{0, 14}}}, // without roles it would be 100
	} {
		t.Run(shape.name, func(t *testing.T) {
			t.Parallel()
			ask(t, networkOf(t, shape.events), within(shape.directed), shape.questions...)
		})
	}
}

func TestRealNetworks(t *testing.T) {
	const hour, day = 3600, 86400
	if testing.Short() {
		t.Skip("skipped: it takes too long for -short")
	}
	for _, c := range []struct {
		file, time     string
		from, to, tick int64
		questions      []question
	}{
		{"CollegeMsg.txt.gz", "3", 1080000000, 1100000000, 60, []question{{0, 10}, {day, 20}, {hour, 55}}},
		{"soc-sign-bitcoinotc.csv.gz", "4", 1280000000, 1460000000, 60, []question{{0, 10}, {30 * day, 20}}},
		{"cattle-transfers.csv.gz", "3", 1122854400, 1130803200, day, []question{{0, 150}}},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			raw, err := formats.Read(t.Context(), []string{realdata.Path(t, c.file)}, formats.ReadOptions{Source: "1", Target: "2", Time: c.time})
			if err != nil {
				t.Fatal(err)
			}
			ask(t, raw, window.Window{From: formats.IntTime(c.from), To: formats.IntTime(c.to), Tick: formats.IntTime(c.tick)}, c.questions...)
		})
	}
}

// The probe follows every source of a small network, so without a limit it must be exact.
func TestProbeAgreesWithTheMatrix(t *testing.T) {
	raw := networkOf(t, turnover(300, 1, rand.New(rand.NewPCG(2, 3))))
	events, _ := raw.Events()
	drawn := network{nodes: len(raw.IDs)}
	for _, e := range events {
		if e.U != e.V {
			drawn.events = append(drawn.events, link{e.U, e.V, e.T.Float64()})
		}
	}
	for _, directed := range []bool{false, true} {
		const wait = 6000
		means := (&Model{window: within(directed)}).newProbe(drawn).means([]float64{math.Inf(1), wait})
		if want := sizesOf(t, raw, directed, 0).Mean(); math.Abs(math.Exp(means[0])/want-1) > 1e-9 {
			t.Errorf("directed = %v: the mean is %v, want %v", directed, math.Exp(means[0]), want)
		}
		// With a limit, it passes on for at least two thirds of that, and at most four thirds.
		if low, high := sizesOf(t, raw, directed, wait*2/3).Mean(), sizesOf(t, raw, directed, wait*4/3).Mean(); math.Exp(means[1]) < low || math.Exp(means[1]) > high {
			t.Errorf("directed = %v: the mean with a limit is %v, want %v to %v", directed, math.Exp(means[1]), low, high)
		}
	}
}
