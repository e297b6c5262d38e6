package publisher_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"filippo.io/age"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/testdata/realdata"
	"github.com/tempohash/tempohash/publisher"
)

// appendBounds analyses a release, and returns each ID's lower and upper bound.
func appendBounds(t *testing.T, owner *publisher.Owner, dir string, ids []string, identities []age.Identity, options consumer.AnalyzeOptions) map[string][2]int {
	r := surely(release.Open(dir, release.OpenOptions{Signer: new(owner.Key.PublicKey()), Identities: identities}))
	result, behind := surely(consumer.Analyze(t.Context(), r, options)), surely(publisher.Resolve(owner, r.Manifest, ids))
	bounds := map[string][2]int{}
	for u, name := range result.Nodes {
		pseudonym, _ := release.ParsePseudonym(name)
		bounds[behind[pseudonym]] = [2]int{result.Lower[u], result.Upper[u]}
	}
	return bounds
}

// appendLikeWhole needs so many super-nodes that the salt does not matter.
func appendLikeWhole(t *testing.T, events []formats.Event, ids []string, cuts [2]int, options publisher.Options, analyze consumer.AnalyzeOptions) {
	t.Helper()
	owner, root, all := throwawayOwner(t), t.TempDir(), networkNaming(t, events, ids)
	whole, pieces := filepath.Join(root, "whole"), filepath.Join(root, "pieces")
	surely(publisher.Publish(t.Context(), owner, all, whole, options))
	for _, piece := range [][]formats.Event{events[:cuts[0]], events[cuts[0]:cuts[1]], events[cuts[1]:]} {
		surely(publisher.Append(t.Context(), owner, networkNaming(t, piece, ids), pieces, options))
	}
	got := appendBounds(t, owner, pieces, all.IDs, options.Identities, analyze)
	if !maps.Equal(got, appendBounds(t, owner, whole, all.IDs, options.Identities, analyze)) {
		t.Fatalf("cuts at %v change the sizes", cuts)
	}
	truth := surely(consumer.Reach(t.Context(), all, consumer.ReachOptions{Directed: options.Directed, In: analyze.In, MaxWait: analyze.MaxWait}))
	for u, id := range truth.Nodes {
		if b, size := got[id], truth.Sizes[u]; size < b[0] || size > b[1] || options.Tick == (formats.Time{}) && b[0] != b[1] {
			t.Fatalf("cuts at %v give the bounds %v for a size of %d", cuts, b, size)
		}
	}
}

func TestAppendInThreePiecesEqualsOneRun(t *testing.T) {
	identity, tiesCut := surely(age.GenerateX25519Identity()), 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(6, seed))
		events := tiedEvents(random, 1+random.IntN(30), 3+random.IntN(90))
		first := random.IntN(len(events))
		cuts := [2]int{first, first + random.IntN(len(events)-first)>>random.IntN(5)}
		if first > 0 && events[first-1].T == events[first].T {
			tiesCut++
		}
		options := publisher.Options{Hashes: 4, Supernodes: 5000, Directed: random.IntN(2) == 0, Tick: formats.IntTime([]int64{0, 0, 1, 5}[seed%4])}
		analyze := consumer.AnalyzeOptions{In: random.IntN(2) == 0}
		if seed%8 >= 6 {
			analyze.MaxWait = new(formats.IntTime(7))
		}
		if seed%5 == 0 {
			options.Recipients, options.Identities = []age.Recipient{identity.Recipient()}, []age.Identity{identity}
		}
		appendLikeWhole(t, events, nil, cuts, options, analyze)
	}
	if tiesCut < 10 {
		t.Errorf("only %d cuts go through a tie", tiesCut)
	}
}

func TestAppendCollegeMsgInThreePieces(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: it takes too long for -short")
	}
	path := realdata.Path(t, "CollegeMsg.txt.gz")
	network := surely(formats.Read(t.Context(), []string{path}, formats.ReadOptions{}))
	defer network.Close()
	events := surely(network.Events())
	for _, directed := range []bool{false, true} {
		options := publisher.Options{Supernodes: 5000, Directed: directed}
		appendLikeWhole(t, events, network.IDs, [2]int{len(events) / 3, 2 * len(events) / 3}, options, consumer.AnalyzeOptions{})
	}
}

func TestAppendRefusalsLeaveTheReleaseAsItWas(t *testing.T) {
	events, identity := tiedEvents(rand.New(rand.NewPCG(6, 6)), 20, 60), surely(age.GenerateX25519Identity())
	early, late := networkNaming(t, events[:30], nil), networkNaming(t, events[30:], nil)
	noise := &publisher.Noise{Mechanism: "synthetic", Epsilon: 1, From: &events[0].T, To: &events[59].T}
	locked, ticked := publisher.Options{Recipients: []age.Recipient{identity.Recipient()}}, publisher.Options{Tick: formats.IntTime(2)}
	for _, c := range []struct {
		want        string
		first, then publisher.Options
		again       bool
		meddle      func(owner *publisher.Owner, dir string)
	}{
		{want: "noise was drawn once", first: publisher.Options{Noise: noise}},
		{want: "noise was drawn once", then: publisher.Options{Noise: noise}},
		{want: "earlier than the release's last", again: true},
		{want: "earlier than the release's last", again: true, first: ticked},
		{want: "wrong key", meddle: func(owner *publisher.Owner, _ string) { *owner = *throwawayOwner(t) }},
		{want: "keeps the release's", then: publisher.Options{Hashes: 4}},
		{want: "keeps the release's", then: publisher.Options{Supernodes: 99}},
		{want: "keeps the release's", then: publisher.Options{Directed: true}},
		{want: "keeps the release's", then: ticked},
		{want: "--identity", first: locked, then: locked},
		{want: "all its files or in none", first: locked, then: publisher.Options{Identities: []age.Identity{identity}}},
		{want: "all its files or in none", then: locked},
		{want: "move it out", meddle: func(_ *publisher.Owner, dir string) { surely(0, os.WriteFile(dir+"/nodes/notes.txt", nil, 0o600)) }},
		{want: "damaged", meddle: func(_ *publisher.Owner, dir string) {
			surely(0, os.Truncate(dir+"/events/hash=2/part-00000.parquet", 9))
		}},
	} {
		owner, dir, network := throwawayOwner(t), filepath.Join(t.TempDir(), "release"), late
		charged := *owner
		surely(publisher.Publish(t.Context(), owner, early, dir, c.first))
		if c.meddle != nil {
			c.meddle(owner, dir)
		}
		if c.again {
			network = early
		}
		if _, err := publisher.Append(t.Context(), owner, network, dir, c.then); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if surely(release.Open(dir, release.OpenOptions{})).Manifest.Parts() != 1 || len(surely(charged.Spent()).Entries) != 1 {
			t.Errorf("%q comes after the release or the ledger was changed", c.want)
		}
	}
}

func TestAppendsAtOnceLoseNoPart(t *testing.T) {
	owner, root := throwawayOwner(t), t.TempDir()
	dir := filepath.Join(root, "release")
	add := func(owner *publisher.Owner, node uint32, observer func(step, path string) error) error {
		network := networkNaming(t, []formats.Event{{U: 0, V: node}}, nil)
		_, err := publisher.Append(durable.Observe(t.Context(), observer), owner, network, dir, publisher.Options{Supernodes: 50})
		return err
	}
	unobserved, failures := func(_, _ string) error { return nil }, make([]error, 4)
	var runs sync.WaitGroup
	for i := range failures {
		runs.Go(func() { failures[i] = add(owner, uint32(1+i), unobserved) })
	}
	if runs.Wait(); errors.Join(failures...) != nil || crashParts(t, root) != 4 {
		t.Fatalf("under one ledger: %v", failures)
	}

	// Under another ledger, one overtakes the other just before its last step.
	other := &publisher.Owner{Key: owner.Key, Ledger: throwawayOwner(t).Ledger}
	err := add(owner, 5, func(step, path string) error {
		if step == "rename" && filepath.Base(path) == "release" {
			return add(other, 6, unobserved)
		}
		return nil
	})
	ids := slices.Sorted(maps.Keys(appendBounds(t, owner, dir, []string{"n0", "n1", "n2", "n3", "n4", "n5", "n6"}, nil, consumer.AnalyzeOptions{})))
	if err == nil || strings.Join(ids, " ") != "n0 n1 n2 n3 n4 n6" {
		t.Errorf("under two ledgers: %v, and the nodes are %v", err, ids)
	}
}
