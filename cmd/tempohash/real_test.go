package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/formats/testdata/realdata"
	"github.com/tempohash/tempohash/publisher"
)

// realData returns the folder of real networks, for a test that is too long for -short.
func realData(tb testing.TB) string {
	tb.Helper()
	if testing.Short() {
		tb.Skip("skipped: the real networks take too long for -short")
	}
	return realdata.Path(tb)
}

// command runs tempohash in this process, and returns its stdout.
func command(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	a := &app{stdin: strings.NewReader(stdin), stdout: &stdout, stderr: &stderr, cancel: cancel}
	if err := a.run(ctx, args); err != nil {
		t.Fatalf("tempohash %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return stdout.String()
}

func sizesIn(t *testing.T, table *csv.Reader) map[string]int {
	t.Helper()
	records, err := table.ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%d rows, %v", len(records), err)
	}
	sizes := map[string]int{}
	for _, record := range records[1:] {
		if sizes[record[0]], err = strconv.Atoi(record[1]); err != nil {
			t.Fatal(err)
		}
	}
	return sizes
}

func expectedSizes(t *testing.T, name string, directed bool) map[string]int {
	t.Helper()
	packed, err := os.ReadFile(realdata.Path(t, "expected", name+"."+releaseview.Direction(directed)+".csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	return sizesIn(t, csv.NewReader(text))
}

func TestReachOnEveryRealNetworkWithoutColumnFlags(t *testing.T) {
	data := realData(t)
	summary, err := os.ReadFile(realdata.Path(t, "expected", "summary.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(summary)), "\n")[1:] {
		name, file := strings.Fields(line)[0], filepath.Join(data, strings.Fields(line)[1])
		for _, directed := range []bool{false, true} {
			t.Run(name+"/"+releaseview.Direction(directed), func(t *testing.T) {
				t.Parallel()
				out := command(t, "", "reach", file, "--sizes", "-", "--directed="+strconv.FormatBool(directed), "--skip-bad-rows="+strconv.FormatBool(name == "baboons"))
				if !maps.Equal(sizesIn(t, csv.NewReader(strings.NewReader(out))), expectedSizes(t, name, directed)) {
					t.Error("the sizes are not the expected ones")
				}
			})
		}
	}
}

// throughRelease publishes, analyses and resolves.
func throughRelease(t *testing.T, file string, publish, analyze []string) map[string]int {
	t.Helper()
	key, dir := filepath.Join(t.TempDir(), "key"), filepath.Join(t.TempDir(), "release")
	command(t, "", "keygen", "-o", key)
	command(t, "", append([]string{"publish", file, "--key", key, "-o", dir}, publish...)...)
	table := command(t, "", append([]string{"analyze", dir, "--sizes", "-"}, analyze...)...)
	return sizesIn(t, csv.NewReader(strings.NewReader(command(t, table, "resolve", "-", "--release", dir, "--key", key, "--events", file))))
}

func TestReleasesOfRealNetworksAreNearExact(t *testing.T) {
	data := realData(t)
	for name, file := range map[string]string{
		"collegemsg": "CollegeMsg.txt.gz", "bitcoin-otc": "soc-sign-bitcoinotc.csv.gz", "sx-mathoverflow": "sx-mathoverflow.txt.gz",
		"collegemsg.wait3600": "CollegeMsg.txt.gz",
	} {
		for _, directed := range []bool{false, true} {
			t.Run(name+"/"+releaseview.Direction(directed), func(t *testing.T) {
				t.Parallel()
				publish, analyze := []string{"--directed=" + strconv.FormatBool(directed)}, []string(nil)
				if strings.HasSuffix(name, "wait3600") {
					publish, analyze = append(publish, "--tick", "1s"), []string{"--max-wait", "1h"}
				}
				got, want := throughRelease(t, filepath.Join(data, file), publish, analyze), expectedSizes(t, name, directed)
				accuracy := publisher.Compare(slices.Collect(maps.Values(want)), slices.Collect(maps.Values(got)))
				wrong := 0
				for id, size := range want {
					if got[id] != size {
						wrong++
					}
				}
				if accuracy.EMDPercent > 0.1 || wrong > len(want)/100 {
					t.Errorf("EMD is %.3f%% of n, and %d nodes are wrong", accuracy.EMDPercent, wrong)
				}
			})
		}
	}
}
