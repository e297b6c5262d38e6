package main

import (
	"encoding/csv"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishview"
)

func folderBytes(t *testing.T, dir string) (total int64) {
	t.Helper()
	err := filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			total += info.Size()
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return total
}

func TestMinimalReleasesOfRealNetworksAreSmallAndRight(t *testing.T) {
	data := realData(t)
	for _, network := range []struct {
		name, file string
		percent    int
	}{
		{"sp-hospital", "hospital_lyon_contacts.dat.gz", 2}, {"sp-highschool2013", "HighSchool2013_proximity_net.csv.gz", 2},
		{"sp-infectious", "sciencegallery_infectious_contacts.tgz", 11}, {"collegemsg", "CollegeMsg.txt.gz", 45},
	} {
		t.Run(network.name, func(t *testing.T) {
			t.Parallel()
			file, key, dir := filepath.Join(data, network.file), filepath.Join(t.TempDir(), "key"), filepath.Join(t.TempDir(), "release")
			command(t, "", "keygen", "-o", key)
			var summary publishview.Published
			// With the default, two of the hospital's few nodes share all super-nodes once in 2,000 releases.
			out := command(t, "", "publish", file, "--key", key, "-o", dir, "--minimal", "--supernodes", "1.0", "--json")
			if err := json.Unmarshal([]byte(out), &summary); err != nil || 100*summary.Kept.KeptEvents > network.percent*summary.Kept.Events {
				t.Errorf("kept %+v, %v", summary.Kept, err)
			}
			table := command(t, command(t, "", "analyze", dir, "--sizes", "-"), "resolve", "-", "--release", dir, "--key", key, "--events", file)
			got, want := sizesIn(t, csv.NewReader(strings.NewReader(table))), expectedSizes(t, network.name, false)
			for id, size := range want {
				if 1000*max(got[id]-size, size-got[id]) > len(want) {
					t.Fatalf("a size is %d, want %d", got[id], size)
				}
			}
			if input, err := os.Stat(file); err != nil || network.name == "sp-highschool2013" && 10*folderBytes(t, dir) > input.Size() {
				t.Errorf("the release has %d bytes, %v", folderBytes(t, dir), err)
			}
		})
	}
}

func TestEvaluateGivesTheBytesThatPublishWrites(t *testing.T) {
	dir := t.TempDir()
	events, key := filepath.Join(dir, "events.csv"), filepath.Join(dir, "key")
	writeSampleEvents(t, dir)
	command(t, "", "keygen", "-o", key)
	command(t, "", "publish", events, "--key", key, "-o", filepath.Join(dir, "release"))
	var evaluation struct{ Rows []struct{ Bytes int64 } }
	err := json.Unmarshal([]byte(command(t, "", "evaluate", events, "--fusion", "joint", "--no-audit", "--json")), &evaluation)
	if err != nil {
		t.Fatal(err)
	}
	// Other hash functions pack a little differently.
	if got, want := evaluation.Rows[1].Bytes, folderBytes(t, filepath.Join(dir, "release")); got < want*95/100 || got > want*105/100 {
		t.Errorf("got %d bytes, want about %d", got, want)
	}
}
