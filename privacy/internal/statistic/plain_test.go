package statistic

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A summary and a log are built for speed and little memory. These tests hold them to the plain
// definitions that the proofs use.

func forEachNetwork(t *testing.T, test func(*formats.Network, window.Window)) {
	random := rand.New(rand.NewPCG(1, 2))
	late := window.Window{From: formats.IntTime(end / 1000), To: testWindow.To, Tick: testWindow.Tick} // with events before it
	test(networkOf(t, largeCrowd(random)), late)
	for trial := range 100 {
		list, _ := randomCrowd(random)
		n := randomNeighbours(random)
		test(networkOf(t, list), windows[trial%len(windows)])
		test(networkOf(t, slices.Concat(n.rest, n.one)), windows[trial%len(windows)])
	}
}

func eventsIn(t *testing.T, raw *formats.Network, w window.Window) events {
	all, err := raw.Events()
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(all, func(e formats.Event) bool { return !w.Holds(e.T) })
}

func plainPairs(list events, ids []string, w window.Window) (pairs []Pair) {
	index, lucks := map[[2]uint32]int{}, lucksOf(ids)
	for _, e := range list {
		at, key := w.Place(e.T), [2]uint32{min(e.U, e.V), max(e.U, e.V)}
		if i, known := index[key]; known {
			if pairs[i].Add(e.U, at); at == pairs[i].first && precedes(e.U, e.V, lucks, ids) {
				pairs[i].from, pairs[i].to = e.U, e.V
			}
		} else if e.U != e.V {
			index[key], pairs = len(pairs), append(pairs, NewPair(e.U, e.V, at, uint32(bulk.Mix(lucks[e.U]+lucks[e.V]))))
		}
	}
	return pairs
}

func TestASummaryIsThePlainOne(t *testing.T) {
	forEachNetwork(t, func(raw *formats.Network, w window.Window) {
		s, err := summarizeWindow(t.Context(), raw, w, formats.Resources{Threads: 3})
		if err != nil || !slices.Equal(s.pairs, plainPairs(eventsIn(t, raw, w), raw.IDs, w)) {
			t.Fatalf("the pairs differ (%v)", err)
		}
		own := make([][]stub, len(raw.IDs))
		for i, p := range s.pairs {
			own[p.from], own[p.to] = append(own[p.from], stub{p.mark, uint32(i), p.from}), append(own[p.to], stub{p.mark, uint32(i), p.from})
		}
		for u, got := range s.stubsOf(0, len(own)) {
			var want Profile
			for i, stub := range own[u] {
				p := s.pairs[stub.pair]
				if want.Degree++; i == 0 {
					want.First = p.first // the pairs are in the order of their first events
				}
				if want.Last, want.TwoWay = max(want.Last, p.last), want.TwoWay || p.mutual; int(p.from) == u {
					want.Outs++
				}
			}
			want.TwoWay = want.TwoWay || want.Outs != 0 && want.Outs != want.Degree
			slices.SortStableFunc(own[u], func(a, b stub) int { return cmp.Compare(a.mark, b.mark) })
			if !slices.Equal(got, own[u]) || s.nodes[u] != want || s.degrees[u] != want.Degree {
				t.Fatalf("node %d differs", u)
			}
			own[u] = nil
		}
		if slices.ContainsFunc(own, func(stubs []stub) bool { return stubs != nil }) {
			t.Fatal("a node was left out")
		}
	})
}

func TestThePairIndexGrowsIfItsRoomWasTooSmall(t *testing.T) {
	index, random, want := newPairIndex(), rand.New(rand.NewPCG(1, 2)), map[[2]uint32]bool{}
	for range 5000 {
		u, v := random.Uint32N(70), random.Uint32N(70)
		key := [2]uint32{min(u, v), max(u, v)}
		if p := index.findOrAdd(NewPair(u, v, 0, 0)); (p != nil) != want[key] || p != nil && key != [2]uint32{min(p.from, p.to), max(p.from, p.to)} {
			t.Fatalf("looking for %v gave %+v", key, p)
		}
		want[key] = true
	}
}

func TestThePairIndexTellsApartPairsOfOneHash(t *testing.T) {
	index := newPairIndex()
	index.findOrAdd(NewPair(0, 1, 0, 0))
	index.reserve(2)
	// Make it look as if the listed pair had the hash of {0, 2}.
	hash := index.hash(0, 2)
	index.slots[index.home(hash)] = hash<<32 | 1
	if p := index.findOrAdd(NewPair(0, 2, 0, 0)); p != nil {
		t.Errorf("looking for a new pair gave %+v", p)
	}
}

func TestMorePairsThanCanBeNumberedAreRefused(t *testing.T) {
	defer func(most uint64) { maxPairs = most }(maxPairs)
	maxPairs = 5
	for _, pairs := range []uint32{5, 6} {
		_, err := summarizeWindow(t.Context(), networkOf(t, star(0, 1, pairs, 0)), testWindow, formats.Resources{})
		if (err != nil) != (pairs == 6) {
			t.Errorf("%d pairs gave the error %v", pairs, err)
		}
	}
}

// The few lucks make different pairs share one.
func TestALogIsThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	forEachNetwork(t, func(raw *formats.Network, w window.Window) {
		lucks := lucksOf(raw.IDs)
		for u := 0; u < len(lucks) && len(lucks)%2 == 0 && len(lucks) < 1000; u++ {
			lucks[u] %= 4
		}
		var list []Event
		for _, e := range eventsIn(t, raw, w) {
			list = append(list, Event{e.U, e.V, w.Place(e.T)})
		}
		if random.IntN(2) == 0 {
			slices.Reverse(list)
		}
		got := NewLog(lucks, slices.Clone(list), 3)
		slices.SortFunc(list, func(a, b Event) int {
			return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
		})
		var want Log
		firsts, bonds := map[[2]uint32]Event{}, map[[2]uint32]bond{}
		for _, e := range slices.Compact(list) {
			if e.From == e.To {
				want.looped = append(want.looped, e.From)
				continue
			}
			key := [2]uint32{min(e.From, e.To), max(e.From, e.To)}
			first := cmp.Or(firsts[key], e)
			want.events, firsts[key], bonds[key] = append(want.events, e), first, bond{first.From, first.To, e.At - first.At, bonds[key].mutual || e.From != first.From}
		}
		want.bonds = slices.SortedFunc(maps.Values(bonds), func(a, b bond) int {
			return cmp.Or(cmp.Compare(bulk.Mix(lucks[a.from]+lucks[a.to]), bulk.Mix(lucks[b.from]+lucks[b.to])), cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
		})
		if !slices.Equal(got.events, want.events) || !slices.Equal(got.bonds, want.bonds) || !slices.Equal(got.looped, want.looped) {
			t.Fatalf("the log of %d events differs", len(list))
		}
	})
}

// Nodes are indexed in the order of the rows, which one person can change for all others.
func TestALogIgnoresTheOrderOfRowsAndNodes(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 100 {
		list, _ := randomCrowd(random)
		if !reflect.DeepEqual(logOf(t, testWindow, list, random), logOf(t, testWindow, list, random)) {
			t.Fatalf("trial %d: two orders give different logs", trial)
		}
	}
}

func TestNodesOfOneLuckAreOrderedByID(t *testing.T) {
	const low, high = "8yn0iYCKYHlIj4-BwPqk", "GReLUrM4wMqfg9yzV3KQ"
	for _, ids := range [][]string{{low, high}, {high, low}} {
		if lucks := lucksOf(ids); lucks[0] != lucks[1] {
			t.Fatal("the test needs two IDs with one hash")
		}
		// They begin both ways at once, and the lower ID has the last word.
		u := uint32(slices.Index(ids, low))
		raw, err := formats.NewNetwork(ids, slices.Concat(meet(0, 1, 5), meet(1, 0, 5), meet(u, 1-u, 9)))
		if err != nil {
			t.Fatal(err)
		}
		s, err := NewSubject(t.Context(), raw, testWindow)
		if err != nil {
			t.Fatal(err)
		}
		if s.summary.pairs[0].from != u || s.log.events[2].From != 0 {
			t.Errorf("the IDs %v gave the pair %+v and the events %v", ids, s.summary.pairs[0], s.log.events)
		}
	}
}

// Copies of a network that share no node are counted in many ranges, and one copy in a single one.
func TestCountsAddUpAcrossThreads(t *testing.T) {
	const copies = 700
	one := summarize(t, star(0, 1, 40, 5), star(3, 20, 30, 900), meet(1, 2, every(7, 30)...), meet(2, 1, 4), meet(2, 3, 7))
	var pairs []Pair
	for c := range uint32(copies) {
		for _, p := range one.pairs {
			p.from, p.to = p.from+c*uint32(len(one.nodes)), p.to+c*uint32(len(one.nodes))
			pairs = append(pairs, p)
		}
	}
	all := NewSummary(copies*len(one.nodes), pairs, 3)
	for _, s := range []Statistic{
		Mixing(3, true), Bursts(3, Levels{0, 8}), Repeats(Grid{{0, 9}, {1, 4}, {0, 1}}), Relays(9), Haste(6, 3),
		Strengths(3, Ramp{1, 5}), Times([]float64{0, 6, 1000}), Rhythm(100, 0),
	} {
		want := s.count(one)
		for cell := range want {
			want[cell] *= copies
		}
		if got := s.count(all); !slices.Equal(got, want) || slices.Max(got) == 0 {
			t.Errorf("%s is %v, want %v", s.name, got, want)
		}
	}
}

func TestAStoppedMeterCountsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	const epsilon = 1e6 // which leaves no noise to speak of
	raw, sampler := networkOf(t, star(0, 1, 9, 5)), noise.New(rand.NewPCG(1, 2))
	pair, err := NewMeter(ctx, raw, testWindow, epsilon, sampler, formats.Resources{})
	person, personErr := NewPersonMeter(ctx, raw, testWindow, epsilon, sampler, formats.Resources{})
	if err := cmp.Or(err, personErr); err != nil {
		t.Fatal(err)
	}
	for _, want := range []int{10, 0} {
		a, b := pair.Read(Degrees(), 0.5).Values[0], person.Survey(0.5, Partners(Cap{1, 9}, Bond{}))[0].Values[0]
		if cancel(); int(a+0.5) != want || int(b+0.5) != want {
			t.Errorf("the meters counted %v and %v nodes, want %d", a, b, want)
		}
	}
}
