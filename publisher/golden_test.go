package publisher_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aead.dev/minisign"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

// The golden releases are of events0.csv and events1.csv, from `tempohash generate`,
// under keys that protect nothing. Never make them afresh: they stand for what
// users have stored.
const goldenFolder = "testdata/golden/"

func goldenOpenOptions() release.OpenOptions {
	return release.OpenOptions{
		Signer:     new(surely(minisign.PublicKeyFromFile(goldenFolder + "owner.key.pub"))),
		Identities: surely(release.ParseIdentities(surely(os.ReadFile(goldenFolder+"identity.txt")), nil)),
	}
}

func goldenEvents(t *testing.T, pieces ...int) *formats.Network {
	var paths []string
	for _, piece := range pieces {
		paths = append(paths, fmt.Sprintf("%sevents%d.csv", goldenFolder, piece))
	}
	return surely(formats.Read(t.Context(), paths, formats.ReadOptions{}))
}

func TestGoldenReleasesGiveTheSameAnswers(t *testing.T) {
	owner, ids := surely(publisher.OpenOwner(goldenFolder+"owner.key", nil)), goldenEvents(t, 0, 1).IDs
	for _, name := range []string{"plain", "appended", "encrypted", "noisy"} {
		r := surely(release.Open(goldenFolder+name, goldenOpenOptions()))
		result, behind := surely(consumer.Analyze(t.Context(), r, consumer.AnalyzeOptions{})), surely(publisher.Resolve(owner, r.Manifest, ids))
		table := string(surely(os.ReadFile(goldenFolder + name + ".csv")))
		if len(result.Nodes) != strings.Count(table, "\np") {
			t.Errorf("%s has %d nodes", name, len(result.Nodes))
		}
		for u, node := range result.Nodes {
			pseudonym, _ := release.ParsePseudonym(node)
			if row := fmt.Sprintf("%s,%d,%d,%d\n", node, result.Sizes[u], result.Lower[u], result.Upper[u]); !strings.Contains(table, row) || behind[pseudonym] == "" {
				t.Errorf("%s gives %q, for the ID %q", name, row, behind[pseudonym])
			}
		}
	}
}

func TestGoldenReleasesTakeAnAppend(t *testing.T) {
	all, identities := goldenEvents(t, 0, 1, 2), goldenOpenOptions().Identities
	for _, name := range []string{"plain", "appended", "encrypted"} {
		owner, dir := surely(publisher.OpenOwner(goldenFolder+"owner.key", nil)), filepath.Join(t.TempDir(), "release")
		owner = &publisher.Owner{Key: owner.Key.StoredAt(""), Ledger: throwawayOwner(t).Ledger} // writes nothing beside the golden key
		surely(0, os.CopyFS(dir, os.DirFS(goldenFolder+name)))
		options := publisher.Options{Identities: identities}
		if name == "encrypted" {
			_, public, _ := strings.Cut(string(surely(os.ReadFile(goldenFolder+"identity.txt"))), "# public key: ")
			options.Recipients = surely(release.ParseRecipients(strings.Fields(public)[0]))
		}
		if _, err := publisher.Append(t.Context(), owner, goldenEvents(t, 1), dir, options); err == nil {
			t.Errorf("%s has forgotten its last time", name)
		}
		m := surely(publisher.Append(t.Context(), owner, goldenEvents(t, 2), dir, options)).Manifest
		bounds := appendBounds(t, owner, dir, all.IDs, identities, consumer.AnalyzeOptions{})
		truth := surely(consumer.Reach(t.Context(), all, consumer.ReachOptions{Directed: m.Directed}))
		for u, id := range truth.Nodes {
			if b, size := bounds[id], truth.Sizes[u]; size < b[0] || size > b[1] || m.Nodes != len(truth.Nodes) {
				t.Errorf("%s gives the bounds %v for a size of %d", name, b, size)
			}
		}
	}
}

// All are of events0.csv and events1.csv. The first is of version 1, which had no margins.
func TestGoldenSyntheticReleasesOpen(t *testing.T) {
	for name, version := range map[string]int{"synthetic1": 1, "synthetic2": 2, "person": 2} {
		r := surely(release.Open(goldenFolder+name, goldenOpenOptions()))
		result := surely(consumer.Analyze(t.Context(), r, consumer.AnalyzeOptions{}))
		sizes, u := consumer.NewDistribution(result.Sizes), result.Uncertainty()
		got := fmt.Sprintf("%d nodes, sum %d", sizes.Nodes(), sizes.Sum())
		if u != nil {
			got += fmt.Sprintf(", mean %.2f to %.2f", u.Mean.Low, u.Mean.High)
		}
		if want := strings.TrimSpace(string(surely(os.ReadFile(goldenFolder + name + ".txt")))); got != want || r.Manifest.Version != version {
			t.Errorf("%s has version %d and %s, want %s", name, r.Manifest.Version, got, want)
		}
	}
}
