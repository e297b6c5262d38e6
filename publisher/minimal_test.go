package publisher_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

// crowdedEvents has 30 nodes that meet at 25 times, and one with only a self-loop.
func crowdedEvents(random *rand.Rand) (ids []string, events []formats.Event) {
	for u := range 31 {
		ids = append(ids, "n"+strconv.Itoa(u))
	}
	for range 40 + random.IntN(200) {
		events = append(events, formats.Event{U: random.Uint32N(30), V: random.Uint32N(30), T: formats.IntTime(7 * random.Int64N(25))})
	}
	return ids, append(events, formats.Event{U: 30, V: 30, T: formats.IntTime(3)})
}

// publishMinimal has so many super-nodes that hashing leaves no doubt.
func publishMinimal(t *testing.T, owner *publisher.Owner, ids []string, events []formats.Event, options publisher.Options) (*release.Release, map[release.Pseudonym]string) {
	dir := filepath.Join(t.TempDir(), "release")
	options.Minimal, options.Hashes, options.Supernodes = true, 3, 1<<14
	m := surely(publisher.Publish(t.Context(), owner, surely(formats.NewNetwork(ids, slices.Clone(events))), dir, options)).Manifest
	return surely(release.Open(dir, release.OpenOptions{})), surely(publisher.Resolve(owner, m, ids))
}

func TestAMinimalReleaseGivesEveryComponent(t *testing.T) {
	random, owner := rand.New(rand.NewPCG(1, 1)), throwawayOwner(t)
	for round := range 12 {
		ids, events := crowdedEvents(random)
		options := publisher.Options{Directed: round%2 == 0, Ties: []consumer.Ties{"", consumer.Strict, consumer.Chain}[round%3]}
		r, behind := publishMinimal(t, owner, ids, events, options)
		network := surely(formats.NewNetwork(ids, events))
		for _, in := range []bool{false, true} {
			truth := surely(consumer.Reach(t.Context(), network, consumer.ReachOptions{Directed: options.Directed, Ties: options.Ties, In: in}))
			result := surely(consumer.Analyze(t.Context(), r, consumer.AnalyzeOptions{In: in}))
			if len(result.Nodes) != len(ids) || (result.Ties == consumer.Chain) != (options.Ties == consumer.Chain) {
				t.Fatalf("%d nodes, ties %q", len(result.Nodes), result.Ties)
			}
			for u, name := range result.Nodes {
				pseudonym, _ := release.ParsePseudonym(name)
				if want := truth.Sizes[slices.Index(ids, behind[pseudonym])]; result.Sizes[u] != want || result.Lower[u] != want || result.Upper[u] != want {
					t.Fatalf("%+v, in %v: a size is %d, want %d", options, in, result.Sizes[u], want)
				}
			}
			if members := surely(consumer.ReleaseMembers(t.Context(), r, result.Nodes[0], consumer.AnalyzeOptions{In: in})); len(members) != result.Sizes[0] {
				t.Errorf("%d members, for a size of %d", len(members), result.Sizes[0])
			}
		}
	}
}

// publishedContacts names the contacts of an undirected release by ID, and checks that its ranks have no gap.
func publishedContacts(t *testing.T, r *release.Release, behind map[release.Pseudonym]string) (contacts []string) {
	nodes, last := surely(r.Nodes(t.Context())), int64(-1)
	surely(0, consumer.Rebuild(t.Context(), r, nodes, formats.Resources{}, func(block []consumer.Contact) error {
		for _, c := range block {
			if c.T > last+1 {
				t.Errorf("rank %d follows %d", c.T, last)
			}
			u, v := behind[nodes.Pseudonyms[c.U]], behind[nodes.Pseudonyms[c.V]]
			contacts, last = append(contacts, fmt.Sprint(min(u, v), " ", max(u, v), " ", c.T)), c.T
		}
		return nil
	}))
	slices.Sort(contacts)
	return contacts
}

func TestAMinimalReleaseHidesTheOrderOfRowsAndWhatWasDropped(t *testing.T) {
	random, owner := rand.New(rand.NewPCG(2, 2)), throwawayOwner(t)
	ids, events := crowdedEvents(random)
	for i := range int64(300) { // times that no kept event has
		events = append(events, formats.Event{U: 0, V: 1, T: formats.IntTime(i)})
	}
	r, behind := publishMinimal(t, owner, ids, events, publisher.Options{})
	want := publishedContacts(t, r, behind)
	slices.Reverse(ids)
	slices.Reverse(events)
	for i, e := range events {
		events[i].U, events[i].V = 30-e.V, 30-e.U
	}
	r, behind = publishMinimal(t, owner, ids, events, publisher.Options{})
	if got := publishedContacts(t, r, behind); !slices.Equal(got, want) || r.Manifest.Sealed != nil {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Any two sides of a triangle serve, so which one goes must be up to the key alone.
func TestTheChoiceOfEventsSaysNothingOfTheIDs(t *testing.T) {
	network := surely(formats.NewNetwork([]string{"a", "b", "c"}, []formats.Event{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}}))
	var dropped [4]int
	const keys = 900
	for range keys {
		pruned, _, err := network.Minimal(t.Context(), formats.MinimalOptions{Chain: true, Lots: hashing.NewKey().Lots(network.IDs)})
		kept := surely(surely(pruned, err).Events())
		dropped[6-kept[0].U-kept[0].V-kept[1].U-kept[1].V]++
	}
	// 100 is 7 standard deviations, which chance passes less than once in 10¹⁰ runs.
	if slices.Min(dropped[1:]) < keys/3-100 || slices.Max(dropped[1:]) > keys/3+100 {
		t.Errorf("the sides were dropped %v times", dropped[1:])
	}
}

func TestWhatCannotBeMinimalIsRefused(t *testing.T) {
	owner, dir := throwawayOwner(t), filepath.Join(t.TempDir(), "release")
	noise := &publisher.Noise{Epsilon: 1, From: new(formats.IntTime(0)), To: new(formats.IntTime(99))}
	for _, options := range []publisher.Options{{Minimal: true, Noise: noise}, {Minimal: true, Tick: formats.IntTime(1)}, {Minimal: true, Ties: "loose"}, {Ties: consumer.Chain}} {
		if _, err := publisher.Publish(t.Context(), owner, goldenEvents(t, 0), dir, options); !errors.Is(err, publisher.ErrOption) {
			t.Errorf("%+v gives %v", options, err)
		}
	}
	minimal := publisher.Options{Minimal: true}
	for kind := range goldenKinds {
		if _, err := publisher.Publish(t.Context(), owner, goldenSpans(t, kind), dir, minimal); !errors.Is(err, publisher.ErrOption) {
			t.Errorf("%s give %v", kind, err)
		}
	}
	if _, err := publisher.Append(t.Context(), owner, goldenEvents(t, 0), dir, minimal); !errors.Is(err, publisher.ErrOption) {
		t.Errorf("a minimal append gives %v", err)
	}
	surely(publisher.Publish(t.Context(), owner, goldenEvents(t, 0), dir, minimal))
	if _, err := publisher.Append(t.Context(), owner, goldenEvents(t, 1), dir, publisher.Options{}); err == nil || !strings.Contains(err.Error(), "minimal") {
		t.Errorf("appending to a minimal release gives %v", err)
	}
	if entries := surely(owner.Spent()).Entries; len(entries) != 1 {
		t.Errorf("the ledger has %d entries", len(entries))
	}
}

func TestAMinimalReleaseRefusesWhatItCannotAnswer(t *testing.T) {
	ids, events := crowdedEvents(rand.New(rand.NewPCG(4, 4)))
	r, _ := publishMinimal(t, throwawayOwner(t), ids, events, publisher.Options{})
	node, time := surely(r.Nodes(t.Context())).Names()[0], new(formats.IntTime(5))
	refused := func(err error) bool {
		return errors.Is(err, consumer.ErrOption) && strings.Contains(err.Error(), "is minimal")
	}
	for i, options := range []consumer.AnalyzeOptions{
		{MaxWait: time}, {From: time}, {To: time}, {CurvePoints: 10}, {Transmission: &consumer.Transmission{Probability: 1}}, {Ties: consumer.Chain},
	} {
		_, sizes := consumer.Analyze(t.Context(), r, options)
		_, members := consumer.ReleaseMembers(t.Context(), r, node, options)
		_, shard := consumer.AnalyzeShard(t.Context(), r, consumer.Shard{Count: 2}, options)
		_, hash := consumer.AnalyzeHash(t.Context(), r, 0, options)
		if !refused(sizes) || !refused(members) || !refused(options.Check(r.Manifest)) || !errors.Is(shard, consumer.ErrOption) || !errors.Is(hash, consumer.ErrOption) {
			t.Errorf("question %d gives %v", i, errors.Join(sizes, members, shard, hash))
		}
	}
	if _, err := consumer.Trace(t.Context(), r, consumer.TraceOptions{}); !refused(err) {
		t.Errorf("a trace gives %v", err)
	}
}

func TestTheOwnerCanMeasureAMinimalRelease(t *testing.T) {
	network := surely(formats.NewNetwork(crowdedEvents(rand.New(rand.NewPCG(3, 3)))))
	truth := consumer.NewDistribution(surely(consumer.Reach(t.Context(), network, consumer.ReachOptions{Directed: true, Ties: consumer.Chain})).Sizes)
	for _, recipients := range [][]age.Recipient{nil, {surely(age.GenerateX25519Identity()).Recipient()}} {
		options := publisher.Options{Minimal: true, Directed: true, Ties: consumer.Chain, Supernodes: 1000, Recipients: recipients}
		published := surely(publisher.Publish(t.Context(), throwawayOwner(t), network, filepath.Join(t.TempDir(), "release"), options))
		if a := surely(published.Accuracy(t.Context(), network, formats.Resources{})); a.EMDPercent != 0 || a.TrueMean != truth.Mean() || published.Kept.Events != network.Len() {
			t.Errorf("got %+v, %+v", a, published.Kept)
		}
	}
}

// The golden ones are of spans.csv with its starts alone, and of events0.csv and events1.csv.
func TestGoldenMinimalReleasesGiveTheSameAnswers(t *testing.T) {
	owner := surely(publisher.OpenOwner(goldenFolder+"owner.key", nil))
	starts := surely(formats.Read(t.Context(), []string{goldenFolder + "spans.csv"}, formats.ReadOptions{Source: "source", Target: "target", Time: "time"}))
	for name, events := range map[string]*formats.Network{"minimal-chain": starts, "minimal": goldenEvents(t, 0, 1)} {
		r := surely(release.Open(goldenFolder+name, goldenOpenOptions()))
		checkGoldenTable(t, r, goldenFolder+name)
		// The audit prunes again and compares every row, so this pins the choice of events.
		if report, err := audit.Run(t.Context(), goldenFolder+name, audit.Options{Events: events, Key: owner.Key}); err != nil || len(report.Violations) > 0 {
			t.Errorf("%s is not what its events give: %v", name, err)
		}
	}
}

func TestAManifestThatCannotBeMinimalIsRefused(t *testing.T) {
	text := string(surely(os.ReadFile(goldenFolder + "minimal/manifest.json")))
	for _, edit := range [][2]string{
		{`"version": 2`, `"version": 1`}, {`"reachability"`, `"everything"`}, {`"strict"`, `"loose"`}, {`"intact": "reachability",`, ``},
		{`"minimal"`, `"tick": "60", "minimal"`}, {`"minimal"`, `"sealed": "AAAA", "minimal"`}, {`"minimal"`, `"kind": "travel", "stride": 10, "minimal"`},
	} {
		if _, err := release.ParseManifest([]byte(strings.Replace(text, edit[0], edit[1], 1))); !errors.Is(err, release.ErrDamaged) {
			t.Errorf("%q gives %v", edit, err)
		}
	}
}
