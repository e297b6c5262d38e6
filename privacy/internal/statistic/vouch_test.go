package statistic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// logOf shuffles the rows first.
func logOf(t testing.TB, w window.Window, list events, random *rand.Rand) *Log {
	t.Helper()
	list = slices.Clone(list)
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	l, err := logWindow(t.Context(), networkOf(t, list), w, formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func without(list events, person uint32) events {
	return slices.DeleteFunc(slices.Clone(list), func(e formats.Event) bool { return e.U == person || e.V == person })
}

// randomCrowd has hubs, ties, repeats, self-loops and events outside the window.
func randomCrowd(random *rand.Rand) (list events, nodes uint32) {
	nodes = 2 + random.Uint32N(uint32(4)<<random.IntN(4))
	times, stretch := []int64{1, 4, 30, 1000}[random.IntN(4)], int64(end+end/20)
	for range random.IntN(int(nodes) << random.IntN(4)) {
		u, v := random.Uint32N(1+random.Uint32N(1+random.Uint32N(nodes))), random.Uint32N(nodes)
		for range 1 << random.IntN(3) {
			if random.IntN(3) == 0 {
				u, v = v, u
			}
			list = append(list, meet(u, v, random.Int64N(times)*stretch/times)...)
		}
	}
	return list, nodes
}

// everyTally has each kind of tally, with a cap.
func everyTally(c Cap) map[string]Tally {
	cuts := []float64{0, 1, end / 4, end / 2, end * 4 / 5, math.Inf(1)}
	all := map[string]Tally{
		"partners": Partners(c, Bond{}), "lasting partners": Partners(c, Bond{Lasting: end / 8}), "mutual partners": Partners(c, Bond{Mutual: true}),
		"everyone": Everyone(c.Vouches), "instants": Visits(c, 0), "visits": Visits(c, end/6),
	}
	for side, name := range map[Side]string{Either: "", Sender: " of senders", Receiver: " of receivers"} {
		all["arrivals"+name], all["departures"+name] = Arrivals(side, c.Vouches, cuts), Departures(side, c.Vouches, cuts)
	}
	return all
}

func TestRemovingAnyPersonKeepsEveryBoundAndSomeReachIt(t *testing.T) {
	random, trials := rand.New(rand.NewPCG(1, 2)), 1200
	if testing.Short() {
		trials = 240
	}
	caps, reached := []Cap{{1, 1}, {2, 1}, {1, 3}, {2, 2}, {3, 5}, {8, 2}, {3, -1}}, map[string]bool{}
	for trial := range trials {
		list, nodes := randomCrowd(random)
		c, w := caps[trial%len(caps)], windows[trial%len(windows)]
		all, tallies := logOf(t, w, list, random), everyTally(c)
		for person := range nodes {
			rest := logOf(t, w, without(list, person), random)
			for name, tally := range tallies {
				fewer := tally.count(rest)
				for i, count := range tally.count(all) {
					fall := count - fewer[i]
					if fall < 0 || fall > tally.bound {
						t.Fatalf("trial %d: %s with %+v falls by %d without node %d", trial, name, c, fall, person)
					}
					reached[name] = reached[name] || fall == tally.bound && c != Cap{1, 1}
				}
			}
		}
	}
	for name, ok := range reached {
		if !ok {
			t.Errorf("no person reached the bound of %s", name)
		}
	}
}

func TestTalliesCountWhatTheySay(t *testing.T) {
	// Node 0 writes to five others at time 10. Node 1 answers at 500, 6 and 7 meet twice at once, and 8 is alone.
	l := logOf(t, testWindow, slices.Concat(star(0, 1, 5, 10), meet(1, 0, 500), meet(6, 7, 20, 20), meet(8, 8, 30)), rand.New(rand.NewPCG(1, 2)))
	for name, c := range map[string]struct {
		tally Tally
		want  []float64
	}{
		"nodes":               {Partners(Cap{1, 9}, Bond{}), []float64{8}},
		"a hub at its cap":    {Partners(Cap{1, 2}, Bond{}), []float64{5}},
		"degrees up to three": {Partners(Cap{3, 9}, Bond{}), []float64{10}},
		"lasting":             {Partners(Cap{9, 9}, Bond{Lasting: 490}), []float64{2}},
		"mutual":              {Partners(Cap{9, 9}, Bond{Mutual: true}), []float64{2}},
		"with self-loops":     {Everyone(9), []float64{9}},
		"arrivals":            {Arrivals(Either, 9, []float64{10, 11, 21}), []float64{0, 6, 8}},
		"first sending":       {Arrivals(Sender, 9, []float64{11, 21, 501}), []float64{1, 2, 3}},
		"last receiving":      {Departures(Receiver, 9, []float64{10, 20, 500, 501}), []float64{7, 2, 1, 0}},
		"visits":              {Visits(Cap{9, 9}, 100), []float64{10}},
		"in one block":        {Visits(Cap{9, 9}, 1000), []float64{8}},
	} {
		if got := c.tally.Of(l); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
