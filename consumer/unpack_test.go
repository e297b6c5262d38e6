package consumer_test

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/publisher"
)

// published returns a release, and for each row of its node table the network's node.
func published(t *testing.T, network *formats.Network, options publisher.Options) (*release.Release, []int) {
	t.Helper()
	home := t.TempDir()
	owner, dir := &publisher.Owner{Key: hashing.NewKey(), Ledger: filepath.Join(home, "ledger")}, filepath.Join(home, "release")
	if _, err := publisher.Publish(t.Context(), owner, network, dir, options); err != nil {
		t.Fatal(err)
	}
	r, err := release.Open(dir, release.OpenOptions{})
	if err != nil {
		t.Fatal(err)
	}
	table, err := r.Nodes(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	behind, err := publisher.Resolve(owner, r.Manifest, network.IDs)
	if err != nil {
		t.Fatal(err)
	}
	index := map[string]int{}
	for u, id := range network.IDs {
		index[id] = u
	}
	var nodes []int
	for _, p := range table.Pseudonyms {
		nodes = append(nodes, index[behind[p]])
	}
	return r, nodes
}

func mustAnalyze(t *testing.T, r *release.Release, options consumer.AnalyzeOptions) *consumer.Result {
	t.Helper()
	result, err := consumer.Analyze(t.Context(), r, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Instants are among the kinds here for chained ties. To the search they are travel that takes no time.
func TestBoundsEncloseTheTruthOfEveryKind(t *testing.T) {
	for _, kind := range consumer.AllKinds {
		t.Run(kind.Words(), func(t *testing.T) {
			loose, exact := 0, 0
			for seed := range uint64(20) {
				random := rand.New(rand.NewPCG(seed, 26))
				network, spans := consumer.RandomOfKind(t, random, kind, 20, 45)
				options := publisher.Options{Hashes: 5, Supernodes: 500, Directed: !kind.Grouped() && random.IntN(2) == 0, Tick: formats.IntTime(random.Int64N(7))}
				if seed%3 == 0 {
					options.Hashes, options.Supernodes = 1+random.IntN(4), 1+random.IntN(12)
				}
				r, nodes := published(t, network, options)
				for question := range 6 {
					rules := oracle.RandomRulesFor(random, kind)
					if rules.Directed = options.Directed; r.Manifest.Tick == nil || kind == formats.Travel && !rules.Directed {
						rules.MaxWait = nil
					}
					ask := consumer.AnalyzeOptions{In: rules.In, Ties: consumer.OptionsUnder(rules, "").Ties, MaxWait: rules.MaxWait, Fusion: []consumer.Fusion{consumer.Joint, consumer.Joint, consumer.Intersect}[question%3]}
					truth, got := oracle.SpanSizes(kind, len(nodes), spans, rules), mustAnalyze(t, r, ask)
					sure := r.Manifest.ExactTimes && got.Fusion == consumer.Joint && got.Certain == got.Possible
					for row, u := range nodes {
						lower, size, upper := got.Lower[row], got.Sizes[row], got.Upper[row]
						if lower > min(truth[u], size) || upper < max(truth[u], size) || sure && lower != upper {
							t.Fatalf("seed %d, %+v: lower %d, size %d, upper %d, and the truth is %d", seed, ask, lower, size, upper, truth[u])
						}
						if sure {
							exact++
						} else if got.Fusion == consumer.Joint && 1 < lower && lower < upper {
							loose++
						}
					}
				}
			}
			if loose == 0 || exact == 0 {
				t.Errorf("%d bounds were loose and %d exact, so a case was not tried", loose, exact)
			}
		})
	}
}

// Contacts that span the start of a tick surely overlap, and those within one may not.
func TestTheLowerBoundKeepsWhatATickLeavesSure(t *testing.T) {
	spans := []formats.Span{consumer.SpanOf(0, 1, 1, 12), consumer.SpanOf(1, 2, 8, 15), consumer.SpanOf(2, 3, 21, 25), consumer.SpanOf(3, 4, 22, 26)}
	r, nodes := published(t, consumer.SpanNetwork(t, formats.Lasting, consumer.Numbered(5), spans), publisher.Options{Supernodes: 500, Tick: formats.IntTime(10)})
	got, row := mustAnalyze(t, r, consumer.AnalyzeOptions{}), slices.Index(nodes, 0)
	if got.Lower[row] != 4 || got.Upper[row] != 5 {
		t.Errorf("the bounds are %d and %d", got.Lower[row], got.Upper[row])
	}
}

func TestReleasesOfEveryKindSplitIntoShardsAndFiles(t *testing.T) {
	consumer.EachKind(t, func(t *testing.T, kind formats.Kind) {
		ids, spans := oracle.RandomSpans(rand.New(rand.NewPCG(5, 27)), kind, 700, 900)
		r, _ := published(t, consumer.SpanNetwork(t, kind, ids, spans), publisher.Options{Hashes: 3, Tick: formats.IntTime(3)})
		for _, fusion := range []consumer.Fusion{consumer.Joint, consumer.Intersect} {
			merger, options := consumer.Merger{Release: r}, consumer.AnalyzeOptions{Fusion: fusion, Ties: consumer.Chain}
			for i := range 3 {
				part, err := consumer.AnalyzeShard(t.Context(), r, consumer.Shard{Index: i, Count: 3}, options)
				if fusion == consumer.Intersect {
					part, err = consumer.AnalyzeHash(t.Context(), r, i, options)
				}
				if err != nil || merger.Add(part) != nil {
					t.Fatalf("part %d is refused: %v", i, err)
				}
			}
			got, err := merger.Result(t.Context())
			want := mustAnalyze(t, r, options)
			if err != nil || !slices.Equal(got.Sizes, want.Sizes) || !slices.Equal(got.Lower, want.Lower) || !slices.Equal(got.Upper, want.Upper) || slices.Max(got.Sizes) < 2 {
				t.Errorf("the parts of %s give another result, or %v", fusion, err)
			}
		}
	})
}

func TestAMeetingOfThousandsMakesASmallRelease(t *testing.T) {
	const people = 5000
	for _, kind := range []formats.Kind{formats.Meetings, formats.Stays} {
		var r *release.Release
		bytes := consumer.Allocated(func() { r, _ = published(t, consumer.Gathering(t, kind, people), publisher.Options{}) })
		if lower := slices.Min(mustAnalyze(t, r, consumer.AnalyzeOptions{}).Lower); r.Manifest.Rows(0) >= people || bytes > 100e6 || lower != people {
			t.Errorf("%s: %d bytes, %d rows, and a lower bound of %d", kind, bytes, r.Manifest.Rows(0), lower)
		}
	}
}
