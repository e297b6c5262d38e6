package statistic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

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
	random := rand.New(rand.NewPCG(1, 2))
	caps, reached := []Cap{{1, 1}, {2, 1}, {1, 3}, {2, 2}, {3, 5}, {8, 2}, {3, -1}}, map[string]bool{}
	for trial := range trials(1200, 240) {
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
