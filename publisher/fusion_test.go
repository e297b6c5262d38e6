package publisher

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
)

// A trial is a network and its release.
type trial struct {
	*testing.T
	owner   *Owner
	network *formats.Network
	dir     string
	release *release.Release
}

func publishTrial(t *testing.T, network *formats.Network, options Options) trial {
	t.Helper()
	home := t.TempDir()
	tr := trial{T: t, owner: &Owner{hashing.NewKey(), filepath.Join(home, "ledger")}, network: network, dir: filepath.Join(home, "release")}
	_, err := Publish(t.Context(), tr.owner, network, tr.dir, options)
	if err == nil {
		tr.release, err = release.Open(tr.dir, release.OpenOptions{Resources: options.Resources})
	}
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

// analyze returns the result with real IDs for its nodes.
func (tr trial) analyze(options consumer.AnalyzeOptions) *consumer.Result {
	tr.Helper()
	result, err := consumer.Analyze(tr.Context(), tr.release, options)
	if err != nil {
		tr.Fatal(err)
	}
	result.Nodes = tr.resolve(result.Nodes)
	return result
}

func (tr trial) resolve(pseudonyms []string) []string {
	behind, err := Resolve(tr.owner, tr.release.Manifest, tr.network.IDs)
	if err != nil {
		tr.Fatal(err)
	}
	var ids []string
	for _, name := range pseudonyms {
		p, _ := release.ParsePseudonym(name)
		ids = append(ids, behind[p])
	}
	return ids
}

// awkwardNetwork has ties, self-loops and duplicates.
func awkwardNetwork(t *testing.T, random *rand.Rand, nodes, events int) *formats.Network {
	t.Helper()
	ids, list, times := make([]string, nodes), make([]formats.Event, events), 1+random.Int64N(int64(3*events+1))
	for u := range ids {
		ids[u] = fmt.Sprint("node", u)
	}
	for i := range list {
		list[i] = formats.Event{U: random.Uint32N(uint32(nodes)), V: random.Uint32N(uint32(nodes)), T: formats.IntTime(random.Int64N(times) - 7)}
		if i > 0 && random.IntN(10) == 0 {
			list[i] = list[random.IntN(i)]
		}
	}
	network, err := formats.NewNetwork(ids, list)
	if err != nil {
		t.Fatal(err)
	}
	return network
}

// searchComponent marks events until no more can follow a marked one.
func searchComponent(network *formats.Network, id string, directed, in bool, wait *formats.Time) []string {
	events, _ := network.Events()
	var steps []formats.Event
	for _, e := range events {
		if in {
			e = formats.Event{U: e.V, V: e.U, T: formats.Time{}.Sub(e.T)}
		}
		if e.U != e.V {
			steps = append(steps, e)
		}
	}
	leaves := func(e formats.Event, node uint32) bool { return e.U == node || !directed && e.V == node }
	source, members := uint32(slices.Index(network.IDs, id)), []string{id}
	var taken []formats.Event
	for grew := true; grew; {
		grew = false
		for i, e := range steps {
			follows := func(p formats.Event) bool {
				return (leaves(e, p.V) || !directed && leaves(e, p.U)) && p.T.Before(e.T) && (wait == nil || !wait.Before(e.T.Sub(p.T)))
			}
			if leaves(e, source) || slices.ContainsFunc(taken, follows) {
				taken, members, grew = append(taken, e), append(members, network.IDs[e.U], network.IDs[e.V]), true
				steps = slices.Delete(steps, i, i+1)
				break
			}
		}
	}
	slices.Sort(members)
	return slices.Compact(members)
}

func TestBoundsEncloseTheTruth(t *testing.T) {
	seeds, loose := uint64(300), 0
	if testing.Short() {
		seeds = 40
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 1))
		network := awkwardNetwork(t, random, 1+random.IntN(20), random.IntN(45))
		options := Options{Hashes: 1 + random.IntN(5), Supernodes: 1 + random.IntN(12), Directed: random.IntN(2) == 0}
		ask := consumer.AnalyzeOptions{In: random.IntN(2) == 0}
		if random.IntN(2) == 0 {
			options.Tick = formats.IntTime(1 + random.Int64N(6))
			if wait := formats.IntTime(random.Int64N(25)); random.IntN(2) == 0 {
				ask.MaxWait = &wait
			}
		}
		tr := publishTrial(t, network, options)
		for _, ask.Fusion = range []consumer.Fusion{consumer.Joint, consumer.Intersect} {
			result := tr.analyze(ask)
			if !slices.Equal(slices.Sorted(slices.Values(result.Nodes)), slices.Sorted(slices.Values(network.IDs))) {
				t.Fatalf("seed %d: the release has other nodes", seed)
			}
			for u, id := range result.Nodes {
				truth := len(searchComponent(network, id, options.Directed, ask.In, ask.MaxWait))
				lower, size, upper := result.Lower[u], result.Sizes[u], result.Upper[u]
				if lower > truth || truth > upper || lower > size || size > upper {
					t.Fatalf("seed %d, %s: lower %d, size %d, upper %d, but the truth is %d", seed, ask.Fusion, lower, size, upper, truth)
				}
				if ask.Fusion == consumer.Joint && lower < upper {
					loose++
				}
			}
			tr.checkMembers(ask, result, options.Directed)
		}
	}
	if loose == 0 {
		t.Error("no release was ambiguous, so the bounds were not tested")
	}
}

// checkMembers checks that the first node's members are as many as its size, and
// under intersect include the true ones.
func (tr trial) checkMembers(ask consumer.AnalyzeOptions, result *consumer.Result, directed bool) {
	nodes, err := tr.release.Nodes(tr.Context())
	if err != nil {
		tr.Fatal(err)
	}
	members, err := consumer.ReleaseMembers(tr.Context(), tr.release, nodes.Names()[0], ask)
	if members = tr.resolve(members); err != nil || len(members) != result.Sizes[0] {
		tr.Fatalf("%d members for size %d (%v)", len(members), result.Sizes[0], err)
	}
	for _, id := range searchComponent(tr.network, result.Nodes[0], directed, ask.In, ask.MaxWait) {
		if ask.Fusion == consumer.Intersect && !slices.Contains(members, id) {
			tr.Fatal("intersect misses a true member")
		}
	}
}

func sizesByID(result *consumer.Result) map[string]int {
	sizes := map[string]int{}
	for u, id := range result.Nodes {
		sizes[id] = result.Sizes[u]
	}
	return sizes
}

// Several row groups and batches, and with a budget, every list on disk.
func TestJointIsExactOnALargerNetworkWithinAnyMemory(t *testing.T) {
	network := awkwardNetwork(t, rand.New(rand.NewPCG(5, 5)), 40000, 140000)
	wait := formats.IntTime(20000)
	for _, resources := range []formats.Resources{{}, {Memory: 40 << 20, Threads: 3}} {
		directed, ask := resources.Memory > 0, consumer.AnalyzeOptions{Resources: resources}
		options := Options{Directed: directed, Resources: resources}
		if !directed && !testing.Short() {
			options.Tick, ask.MaxWait = formats.IntTime(1), &wait
		}
		truth, err := consumer.Reach(t.Context(), network, consumer.ReachOptions{Directed: directed, MaxWait: ask.MaxWait})
		if err != nil {
			t.Fatal(err)
		}
		result, want := publishTrial(t, network, options).analyze(ask), sizesByID(truth)
		for u, id := range result.Nodes {
			if result.Lower[u] != want[id] || result.Sizes[u] != want[id] || result.Upper[u] != want[id] {
				t.Fatalf("%+v: %d ≤ %d ≤ %d, want all %d", resources, result.Lower[u], result.Sizes[u], result.Upper[u], want[id])
			}
		}
	}
}

func TestJointGivesUpWhenPairsExplode(t *testing.T) {
	network := awkwardNetwork(t, rand.New(rand.NewPCG(6, 6)), 3000, 3000)
	tr := publishTrial(t, network, Options{Hashes: 1, Supernodes: 10})
	result, paper := tr.analyze(consumer.AnalyzeOptions{}), tr.analyze(consumer.AnalyzeOptions{Fusion: consumer.Intersect})
	if !result.GaveUp || result.Fusion != consumer.Intersect || paper.GaveUp || !slices.Equal(result.Sizes, paper.Sizes) {
		t.Errorf("joint gave %+v, and intersect %+v", result.Run, paper.Run)
	}
}

func TestShardsOfAReleaseAddUp(t *testing.T) {
	tr := publishTrial(t, awkwardNetwork(t, rand.New(rand.NewPCG(7, 7)), 3000, 6000), Options{Tick: formats.IntTime(50)})
	for _, fusion := range []consumer.Fusion{consumer.Joint, consumer.Intersect} {
		ask := consumer.AnalyzeOptions{Fusion: fusion}
		var merger consumer.Merger
		for index := range 4 {
			part, err := consumer.AnalyzeShard(t.Context(), tr.release, consumer.Shard{Index: 3 - index, Count: 4}, ask)
			if err == nil {
				err = merger.Add(part)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		got, err := merger.Result(t.Context())
		want := tr.analyze(ask)
		if err != nil || !slices.Equal(got.Sizes, want.Sizes) || !slices.Equal(got.Lower, want.Lower) || !slices.Equal(got.Upper, want.Upper) {
			t.Errorf("%s: merged shards differ from one run (%v)", fusion, err)
		}
	}
}

// If b and c collide, their row is all that restarts the wait on the way from a to
// d. That happens, with a and d apart, under one hash function in seven.
func TestARowOfTwoNodesThatCollideRestartsTheWait(t *testing.T) {
	network, err := formats.NewNetwork([]string{"a", "b", "c", "d"},
		[]formats.Event{{U: 0, V: 1, T: formats.IntTime(0)}, {U: 1, V: 2, T: formats.IntTime(10)}, {U: 2, V: 3, T: formats.IntTime(20)}})
	if err != nil {
		t.Fatal(err)
	}
	wait := formats.IntTime(10)
	for range 3 {
		tr := publishTrial(t, network, Options{Hashes: release.MaxHashes, Supernodes: 3, Directed: true, Tick: formats.IntTime(1)})
		if size := sizesByID(tr.analyze(consumer.AnalyzeOptions{Fusion: consumer.Intersect, MaxWait: &wait}))["a"]; size != 4 {
			t.Fatalf("a reaches %d nodes, want 4", size)
		}
	}
}

// A mail to nearly everyone fills its rows, so that no one contact is certain.
func TestAMassMailingIsNotThinnedOut(t *testing.T) {
	const n, silent = 200, 20
	ids, events := make([]string, n), []formats.Event(nil)
	for u := range uint32(n) {
		ids[u] = fmt.Sprint("node", u)
		if u >= n-silent { // these only ever send
			events = append(events, formats.Event{U: u, V: 0, T: formats.IntTime(int64(u))})
		} else if u > 0 {
			events = append(events, formats.Event{U: 0, V: u, T: formats.IntTime(0)})
		}
	}
	network, err := formats.NewNetwork(ids, events)
	if err != nil {
		t.Fatal(err)
	}
	result := publishTrial(t, network, Options{Directed: true}).analyze(consumer.AnalyzeOptions{})
	// A few of the senders may be as ambiguous as the mail.
	if size := sizesByID(result)["node0"]; size < n-silent || size > n-silent+3 {
		t.Errorf("the sender reaches %d nodes, want %d", size, n-silent)
	}
}
