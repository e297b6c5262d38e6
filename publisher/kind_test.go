package publisher_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

// goldenKinds says how spans.csv was read for the golden release of each kind.
var goldenKinds = map[formats.Kind]formats.ReadOptions{
	formats.Lasting:  {Target: "target", End: "end"},
	formats.Travel:   {Target: "target", Arrival: "end", SkipBadRows: true},
	formats.Meetings: {Group: "place"},
	formats.Stays:    {Group: "place", End: "end"},
}

func goldenSpans(t *testing.T, kind formats.Kind) *formats.Network {
	options := goldenKinds[kind]
	options.Source, options.Time = "source", "time"
	return surely(formats.Read(t.Context(), []string{goldenFolder + "spans.csv"}, options))
}

// checkGoldenTable is for a release of version 2.
func checkGoldenTable(t *testing.T, r *release.Release, dir string) *consumer.Result {
	result, table := surely(consumer.Analyze(t.Context(), r, consumer.AnalyzeOptions{})), "node,size,lower,upper\n"
	for u, node := range result.Nodes {
		table += fmt.Sprintf("%s,%d,%d,%d\n", node, result.Sizes[u], result.Lower[u], result.Upper[u])
	}
	if table != string(surely(os.ReadFile(dir+".csv"))) || r.Manifest.Version != 2 {
		t.Errorf("%s has version %d, and gives\n%s", dir, r.Manifest.Version, table)
	}
	return result
}

func TestGoldenReleasesOfEveryKindGiveTheSameAnswers(t *testing.T) {
	owner := surely(publisher.OpenOwner(goldenFolder+"owner.key", nil))
	for kind := range goldenKinds {
		dir := goldenFolder + string(kind)
		r := surely(release.Open(dir, goldenOpenOptions()))
		if result := checkGoldenTable(t, r, dir); result.Kind != kind {
			t.Errorf("%s is taken for %s", kind, result.Kind)
		}
		// The audit packs the events again, and compares every row.
		if report, err := audit.Run(t.Context(), dir, audit.Options{Events: goldenSpans(t, kind), Key: owner.Key}); err != nil || len(report.Violations) > 0 {
			t.Errorf("%s is not what its events give: %v", kind, err)
		}
	}
}

func TestAManifestWithAnImpossibleKindIsRefused(t *testing.T) {
	text := string(surely(os.ReadFile(goldenFolder + "meetings/manifest.json")))
	for _, edit := range [][2]string{
		{`"version": 2`, `"version": 1`}, {`"meetings"`, `"parties"`}, {`"kind": "meetings",`, ``}, {`"directed": false`, `"directed": true`},
		{`"stride": 10,`, ``}, {`"stride": 10`, `"stride": -10`}, {`"stride": 10`, `"stride": 9000000000000000000`},
	} {
		if _, err := release.ParseManifest([]byte(strings.Replace(text, edit[0], edit[1], 1))); !errors.Is(err, release.ErrDamaged) {
			t.Errorf("%q gives %v", edit, err)
		}
	}
}

func TestNoiseAndAppendsRefuseOtherKindsThanInstants(t *testing.T) {
	for kind := range goldenKinds {
		owner, network, dir := throwawayOwner(t), goldenSpans(t, kind), filepath.Join(t.TempDir(), "release")
		noise := &publisher.Noise{Epsilon: 1, From: new(formats.IntTime(0)), To: new(formats.IntTime(99))}
		if _, err := publisher.Publish(t.Context(), owner, network, dir, publisher.Options{Noise: noise}); !errors.Is(err, publisher.ErrOption) || len(surely(owner.Spent()).Entries) > 0 {
			t.Errorf("%s with noise: %v", kind, err)
		}
		surely(publisher.Publish(t.Context(), owner, goldenEvents(t, 0), dir, publisher.Options{}))
		if _, err := publisher.Append(t.Context(), owner, network, dir, publisher.Options{}); err == nil || !strings.Contains(err.Error(), "only instants") {
			t.Errorf("appending %s: %v", kind, err)
		}
	}
}

func TestTheOwnerCanMeasureAnEncryptedReleaseOfSpans(t *testing.T) {
	_, public, _ := strings.Cut(string(surely(os.ReadFile(goldenFolder+"identity.txt"))), "# public key: ")
	network, options := goldenSpans(t, formats.Stays), publisher.Options{Recipients: surely(release.ParseRecipients(strings.Fields(public)[0]))}
	published := surely(publisher.Publish(t.Context(), throwawayOwner(t), network, filepath.Join(t.TempDir(), "release"), options))
	if accuracy := surely(published.Accuracy(t.Context(), network, formats.Resources{})); accuracy.EMDPercent != 0 || accuracy.TrueMean < 2 {
		t.Errorf("got %+v", accuracy)
	}
}
