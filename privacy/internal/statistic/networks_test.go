package statistic

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// This file makes the networks for the tests of both kinds of neighbour.

// The test networks last from 0 to end, in steps of one.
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

// without returns the events that do not name a person.
func without(list events, person uint32) events {
	return slices.DeleteFunc(slices.Clone(list), func(e formats.Event) bool { return e.U == person || e.V == person })
}

// shuffled returns the events in a random order.
func shuffled(list events, random *rand.Rand) events {
	list = slices.Clone(list)
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	return list
}

// A crowd draws events between its nodes, at the times that when gives.
type crowd struct {
	random *rand.Rand
	nodes  uint32
	when   func() formats.Time
}

// talk returns so many events of one pair. The first is from u, and the direction changes now and then.
func (c crowd) talk(u, v uint32, count int) (list events) {
	for range count {
		if list = append(list, formats.Event{U: u, V: v, T: c.when()}); c.random.IntN(3) == 0 {
			u, v = v, u
		}
	}
	return list
}

// talks returns so many short talks. The low nodes are hubs, and some talks are self-loops.
func (c crowd) talks(count int) (list events) {
	for range count {
		u, v := c.random.Uint32N(1+c.random.Uint32N(1+c.random.Uint32N(c.nodes))), c.random.Uint32N(c.nodes)
		if c.random.IntN(3) == 0 {
			u, v = v, u
		}
		list = append(list, c.talk(u, v, 1<<c.random.IntN(3))...)
	}
	return list
}

// pastEnd puts some random times outside the window.
const pastEnd = end + end/20

// randomCrowd is small, and has many ties.
func randomCrowd(random *rand.Rand) (list events, nodes uint32) {
	nodes, times := 2+random.Uint32N(uint32(4)<<random.IntN(4)), []int64{1, 4, 30, 1000}[random.IntN(4)]
	c := crowd{random, nodes, func() formats.Time { return formats.IntTime(random.Int64N(times) * pastEnd / times) }}
	return c.talks(random.IntN(int(nodes) << random.IntN(4))), nodes
}

// largeCrowd has enough nodes and pairs for several threads.
func largeCrowd(random *rand.Rand) events {
	const nodes = 40_000
	return crowd{random, nodes, func() formats.Time { return formats.IntTime(random.Int64N(pastEnd) >> random.IntN(12)) }}.talks(2 * nodes)
}

// Neighbours are a network without the pair {0, 1}, and two sets of events for that pair.
type neighbours struct{ rest, one, other events }

// randomNeighbours has ties, bursts and times between steps. The pair may be {0, 0} instead.
func randomNeighbours(random *rand.Rand) (n neighbours) {
	nodes, v := uint32(2)<<random.IntN(7), min(random.Uint32N(8), 1)
	stretch := []float64{3, 40, 1000, pastEnd}[random.IntN(4)]
	c := crowd{random, nodes, func() formats.Time {
		at, _ := formats.ParseTime(strconv.FormatFloat(random.Float64()*random.Float64()*stretch, 'f', random.IntN(2), 64))
		return at
	}}
	n.rest = slices.DeleteFunc(c.talks(random.IntN(int(nodes)<<random.IntN(4))), func(e formats.Event) bool { return min(e.U, e.V) == 0 && max(e.U, e.V) == v })
	n.one, n.other = c.talk(0, v, 1<<random.IntN(7)), c.talk(v, 0, 1<<random.IntN(7))
	// A pair with no event in the window would be absent, not replaced.
	for _, list := range []events{n.one, n.other} {
		if !testWindow.Holds(list[0].T) {
			list[0].T = testWindow.To
		}
	}
	return n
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

// logOf shuffles the rows first.
func logOf(t testing.TB, w window.Window, list events, random *rand.Rand) *Log {
	t.Helper()
	l, err := logWindow(t.Context(), networkOf(t, shuffled(list, random)), w, formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// trials returns how many random trials a test makes: all, or few under -short.
func trials(all, few int) int {
	if testing.Short() {
		return few
	}
	return all
}
