package publisher

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// everythingIn returns the names and bytes of a folder's files, and every value
// in its Parquet files as the library decodes them.
func everythingIn(t *testing.T, dir string) []byte {
	t.Helper()
	var all []byte
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		if all = append(append(all, name...), data...); err != nil || filepath.Ext(name) != ".parquet" {
			return err
		}
		rows, err := parquet.Read[any](bytes.NewReader(data), int64(len(data)))
		all = fmt.Append(all, rows)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestNothingOfTheInputIsInARelease(t *testing.T) {
	text := "source,target,time,diagnosis\n"
	for i := range 2000 {
		text += fmt.Sprintf("patient-%d,9876543%d,%d,influenza\n", i%50, i%7, 1234567000+i/4)
	}
	input := filepath.Join(t.TempDir(), "ward-seven.csv")
	if err := os.WriteFile(input, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	network, err := formats.Read(t.Context(), []string{input}, formats.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	from, to := formats.IntTime(1_000_000_000), formats.IntTime(2_000_000_000)
	for name, options := range map[string]Options{
		"ranks":     {},
		"ticks":     {Tick: formats.IntTime(1)},
		"synthetic": {Noise: &Noise{Epsilon: 4, From: &from, To: &to}},
		"select":    {Tick: formats.IntTime(1000), Noise: &Noise{Mechanism: privacy.Select, Epsilon: 8, Delta: 1e-3, From: &from, To: &to}},
	} {
		tr := publishTrial(t, network, options)
		var keyFile bytes.Buffer
		if err := tr.owner.Key.Write(&keyFile, ""); err != nil {
			t.Fatal(err)
		}
		keyHex := regexp.MustCompile(`[0-9a-f]{64}`).FindString(keyFile.String())
		key, _ := hex.DecodeString(keyHex)
		all := everythingIn(t, tr.dir)
		if tr.release.Manifest.Nodes > 0 && !bytes.Contains(all, []byte("pseudonym:p")) {
			t.Fatalf("%s: the pages were not decoded", name)
		}
		for i, secret := range append([]string{"patient", "ward-seven", "diagnosis", "influenza", "1234567000", "1234567499", keyHex, string(key)}, network.IDs...) {
			if bytes.Contains(all, []byte(secret)) {
				t.Errorf("%s: the release holds secret %d", name, i)
			}
		}
	}
}

func TestTwoReleasesUnderOneKeyShareNoPseudonyms(t *testing.T) {
	first := publishTrial(t, awkwardNetwork(t, rand.New(rand.NewPCG(1, 1)), 500, 900), Options{})
	dir := filepath.Join(t.TempDir(), "second")
	if _, err := Publish(t.Context(), first.owner, first.network, dir, Options{}); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, dir := range []string{first.dir, dir} {
		result, err := analyzeAt(t.Context(), dir, consumer.AnalyzeOptions{})
		if err != nil {
			t.Fatal(err)
		}
		names = append(names, result.Nodes...)
	}
	if slices.Sort(names); len(slices.Compact(names)) != 1000 {
		t.Error("the releases share pseudonyms")
	}
}

func TestAReleaseReplacesNothing(t *testing.T) {
	tr := publishTrial(t, awkwardNetwork(t, rand.New(rand.NewPCG(2, 2)), 20, 40), Options{})
	before := sha256.Sum256(everythingIn(t, tr.dir))
	if _, err := Publish(t.Context(), tr.owner, tr.network, tr.dir, Options{}); !errors.Is(err, fs.ErrExist) {
		t.Errorf("error = %v", err)
	}
	if ledger, err := tr.owner.Spent(); err != nil || len(ledger.Entries) != 1 || sha256.Sum256(everythingIn(t, tr.dir)) != before {
		t.Errorf("the refused release changed the folder or the ledger (%v)", err)
	}
}

// With a tiny δ, select keeps a cell of 200 events and drops a lone one, so the two
// inputs have one output. Nothing else of them may show.
func TestWhatTheMechanismDropsLeavesNoTrace(t *testing.T) {
	common := slices.Repeat([]formats.Event{{U: 0, V: 1, T: formats.IntTime(55)}}, 200)
	extra := []formats.Event{{U: 2, V: 3, T: formats.IntTime(3)}, {U: 4, V: 4, T: formats.IntTime(70)}, {U: 0, V: 5, T: formats.IntTime(500)}}
	from, to := formats.IntTime(0), formats.IntTime(100)
	options := Options{Tick: formats.IntTime(10), Noise: &Noise{Mechanism: privacy.Select, Epsilon: 2, Delta: 1e-12, From: &from, To: &to}}
	var manifests []string
	for _, events := range [][]formats.Event{slices.Clone(common), slices.Concat(extra, common)} {
		ids := strings.Fields("a b c d e f")[:2+4*len(manifests)]
		network, err := formats.NewNetwork(ids, events)
		if err != nil {
			t.Fatal(err)
		}
		tr := publishTrial(t, network, options)
		m := *tr.release.Manifest
		if result := tr.analyze(consumer.AnalyzeOptions{}); !slices.Equal(result.Sizes, []int{2, 2}) || m.Sealed != nil {
			t.Errorf("sizes = %v, sealed = %v", result.Sizes, m.Sealed)
		}
		err = tr.release.Events(t.Context(), 0, func(rows []release.Row) error {
			manifests = append(manifests, fmt.Sprint(m.Nodes, m.Supernodes, m.ExactTimes, m.Tick, m.Protection.From, m.Protection.To, rows))
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if want := "2 1 false 10 0 100 [{0 0 5}]"; !slices.Equal(manifests, []string{want, want}) {
		t.Errorf("releases = %q, want twice %q", manifests, want)
	}
}

func TestAnEmptyNoisyNetworkIsAValidRelease(t *testing.T) {
	from, to := formats.IntTime(1000), formats.IntTime(2000)
	noise := &Noise{Mechanism: privacy.Select, Epsilon: 1, Delta: 1e-9, From: &from, To: &to}
	tr := publishTrial(t, awkwardNetwork(t, rand.New(rand.NewPCG(3, 3)), 20, 40), Options{Tick: formats.IntTime(10), Noise: noise})
	for _, fusion := range []consumer.Fusion{consumer.Joint, consumer.Intersect} {
		if result := tr.analyze(consumer.AnalyzeOptions{Fusion: fusion}); len(result.Nodes)+len(result.Sizes) != 0 {
			t.Errorf("%s finds %d nodes", fusion, len(result.Nodes))
		}
	}
}

func analyzeAt(ctx context.Context, dir string, options consumer.AnalyzeOptions) (*consumer.Result, error) {
	r, err := release.Open(dir, release.OpenOptions{Resources: options.Resources})
	if err != nil {
		return nil, err
	}
	return consumer.Analyze(ctx, r, options)
}
