package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// The roster keeps a pair in one of three places, by the degrees of its nodes.
func TestTheRosterKnowsWhoHasMet(t *testing.T) {
	const each = mostHubs/2 + 100 // so the busy nodes are too many to be hubs all
	var members []member
	var stubs []stub
	for node := range 3 * each {
		degree := []int32{busyDegree, busyDegree + 1, 2*busyDegree + 1}[node%3]
		members = append(members, member{Profile: statistic.Profile{Degree: degree}})
		stubs = append(stubs, slices.Repeat([]stub{{node: uint32(node)}}, int(degree))...)
	}
	r, met, random := newRoster(members, stubs, 1), map[uint64]bool{}, rand.New(rand.NewPCG(1, 2))
	if !r.hubPairs.covers(2, 5) || r.hubPairs.covers(1, 2) {
		t.Fatal("the hubs are not the busiest third")
	}
	again := 0
	for range 300_000 {
		u := random.Uint32N(3 * each)
		v := (u + 1 + random.Uint32N(300)) % (3 * each)
		if want := met[bulk.PairKey(u, v)]; r.haveMet(u, v) != want || r.haveMet(v, u) != want {
			t.Fatalf("nodes of degree %d and %d: that they have met is %v, but the roster differs", r.degree(u), r.degree(v), want)
		} else if want {
			again++
		} else if r.nextStub(u) != none && r.nextStub(v) != none {
			r.take(u, r.nextStub(u))
			r.take(v, r.nextStub(v))
			r.meet(u, v)
			met[bulk.PairKey(u, v)] = true
		}
	}
	if again < 1000 {
		t.Errorf("only %d pairs came up again", again)
	}
}

// The network is large enough for its draw to be shared out among threads.
func TestADrawHasEachPairOnceWhateverTheThreads(t *testing.T) {
	const nodes = 40_000
	random, w := rand.New(rand.NewPCG(1, 2)), within(true)
	var events []formats.Event
	for i := range uint32(nodes) {
		events = append(events, event(i, random.Uint32N(1+random.Uint32N(1+random.Uint32N(nodes))), random.Int64N(end)))
	}
	meter, err := statistic.NewMeter(t.Context(), networkOf(t, events), w, 1, noise.New(random), formats.Resources{})
	if err != nil {
		t.Fatal(err)
	}
	d := Measure(meter, w).newDrawer(random, 1)
	d.sample(wholeStubs)
	drawWith := func(threads int) []link {
		d.random, d.watch.Threads = rand.New(rand.NewPCG(3, 4)), threads
		return d.draw().events
	}
	drawn, seen := drawWith(1), map[uint64]bool{}
	if !slices.Equal(drawWith(4), drawn) {
		t.Error("four threads drew another network than one")
	}
	for i, e := range drawn {
		if e.from == e.to || seen[bulk.PairKey(e.from, e.to)] && !samePair(e, drawn[i-1]) {
			t.Fatalf("event %d is a self-loop, or of a pair that was made before", i)
		}
		seen[bulk.PairKey(e.from, e.to)] = true
	}
	if len(seen) < nodes*9/10 {
		t.Errorf("about %d pairs became %d", nodes, len(seen))
	}
}

func TestQuickLog2IsNearTheLogarithm(t *testing.T) {
	for x := 1e-6; x < 1e12; x *= 1.01 {
		if got := quickLog2(x); math.Abs(got-math.Log2(x)) > 0.002 {
			t.Fatalf("quickLog2(%v) = %v", x, got)
		}
	}
}
