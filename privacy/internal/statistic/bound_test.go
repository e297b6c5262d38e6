package statistic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// The test networks last from 0 to end, in steps of one. Neighbours differ in the pair {0, 1}.
const end = 1 << 20

var testWindow = window.Window{To: formats.IntTime(end), Tick: formats.IntTime(1)}

// windows hold the same times: mostly in ticks of one, but also without a tick, and in too many.
var windows = []window.Window{testWindow, testWindow, testWindow, {To: testWindow.To}, {From: formats.IntTime(-1 << 40), To: testWindow.To, Tick: testWindow.Tick}}

type events = []formats.Event

// meet returns an event from u to v at each time.
func meet(u, v uint32, times ...int64) (list events) {
	for _, at := range times {
		list = append(list, formats.Event{U: u, V: v, T: formats.IntTime(at)})
	}
	return list
}

// star has a node send to so many others, which are numbered from first, at one time.
func star(hub, first, partners uint32, at int64) (list events) {
	for i := range partners {
		list = append(list, meet(hub, first+i, at)...)
	}
	return list
}

// every returns so many times, a gap apart.
func every(gap int64, count int) (times []int64) {
	for i := range count {
		times = append(times, int64(i)*gap)
	}
	return times
}

func summarize(t testing.TB, lists ...events) *Summary {
	t.Helper()
	return summarizeIn(t, testWindow, lists...)
}

func summarizeIn(t testing.TB, w window.Window, lists ...events) *Summary {
	t.Helper()
	s, err := summarizeWindow(t.Context(), networkOf(t, slices.Concat(lists...)), w, formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// networkOf takes over the list. It has only the nodes that the events name, indexed as a reader
// would: in the order of the rows. So leaving out a pair or a person renumbers the others.
func networkOf(t testing.TB, list events) *formats.Network {
	t.Helper()
	var ids []string
	index := map[uint32]uint32{}
	for i := range list {
		for _, node := range []*uint32{&list[i].U, &list[i].V} {
			if _, known := index[*node]; !known {
				index[*node], ids = uint32(len(ids)), append(ids, strconv.Itoa(int(*node)))
			}
			*node = index[*node]
		}
	}
	raw, err := formats.NewNetwork(ids, list)
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

// Neighbours are a network without the pair, and two sets of events for it.
type neighbours struct{ rest, one, other events }

// randomNeighbours has hubs, self-loops, ties, bursts, times between steps, and events
// outside the window. The pair may be {0, 0}.
func randomNeighbours(random *rand.Rand) (n neighbours) {
	nodes, v := uint32(2)<<random.IntN(7), min(random.Uint32N(8), 1)
	stretch := []float64{3, 40, 1000, end * 1.1}[random.IntN(4)]
	draw := func(a, b uint32, count int) (list events) {
		for range count {
			at, _ := formats.ParseTime(strconv.FormatFloat(random.Float64()*random.Float64()*stretch, 'f', random.IntN(2), 64))
			if list = append(list, formats.Event{U: a, V: b, T: at}); random.IntN(3) == 0 {
				a, b = b, a
			}
		}
		return list
	}
	for range random.IntN(int(nodes) << random.IntN(4)) {
		if a, b := random.Uint32N(1+random.Uint32N(nodes)), random.Uint32N(nodes); min(a, b) != 0 || max(a, b) != v {
			n.rest = append(n.rest, draw(a, b, 1<<random.IntN(3))...)
		}
	}
	n.one, n.other = draw(0, v, 1<<random.IntN(7)), draw(v, 0, 1<<random.IntN(7))
	// A pair with no event in the window would be absent, not replaced.
	for _, list := range []events{n.one, n.other} {
		if !testWindow.Holds(list[0].T) {
			list[0].T = testWindow.To
		}
	}
	return n
}

func distance(a, b []int64) (sum int64) {
	if len(a) != len(b) {
		return math.MaxInt64 / 64
	}
	for i := range a {
		sum += max(a[i]-b[i], b[i]-a[i])
	}
	return sum
}

// changes returns how far a statistic moves when the pair appears, and when it is replaced.
func (n neighbours) changes(t *testing.T, s Statistic, w window.Window) (appear, replace int64) {
	with := s.count(summarizeIn(t, w, n.rest, n.one))
	return distance(with, s.count(summarizeIn(t, w, n.rest))), distance(with, s.count(summarizeIn(t, w, n.rest, n.other)))
}

// checkBound checks that no random neighbours pass either bound of a statistic, and
// that one of the given ones comes within 2% of each.
func checkBound(t *testing.T, s Statistic, worst ...neighbours) {
	t.Helper()
	var appear, replace int64
	for _, n := range worst {
		a, r := n.changes(t, s, testWindow)
		appear, replace = max(appear, a), max(replace, r)
	}
	if 50*appear < 49*s.appear || 50*replace < 49*s.replace {
		t.Errorf("the worst cases reach only %d and %d of the bounds %d and %d", appear, replace, s.appear, s.replace)
	}
	random, trials := rand.New(rand.NewPCG(1, 2)), 600
	if testing.Short() {
		trials = 100
	}
	for trial := range trials {
		a, r := randomNeighbours(random).changes(t, s, windows[trial%len(windows)])
		appear, replace = max(appear, a), max(replace, r)
	}
	if appear > s.appear || replace > s.replace {
		t.Errorf("it changed by %d and %d, beyond the bounds %d and %d", appear, replace, s.appear, s.replace)
	}
}

func checkValues(t *testing.T, s Statistic, network events, want ...float64) {
	t.Helper()
	if got := s.Of(summarize(t, network)); !slices.Equal(got[:len(want)], want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
