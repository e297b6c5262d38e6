package consumer_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
)

// The golden parts are of events from `tempohash generate`, and each table is from
// one whole run. Never make them afresh: they stand for what users have stored.
const partFolder = "testdata/parts/"

var partKinds = []string{"reach", "analyze", "matrix", "lasting"}

func partFile(t testing.TB, name string) []byte {
	data, err := os.ReadFile(partFolder + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func partRelease(t testing.TB) *release.Release {
	r, err := release.Open(partFolder+"release", release.OpenOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// partMerge takes nil for no release.
func partMerge(t *testing.T, r *release.Release, files ...[]byte) (*consumer.Result, error) {
	merger := consumer.Merger{Release: r}
	for _, file := range files {
		part, err := consumer.ReadPart(bytes.NewReader(file))
		if err == nil {
			err = merger.Add(part)
		}
		if err != nil {
			return nil, err
		}
	}
	return merger.Result(t.Context())
}

func partContent(file []byte) []byte { return bytes.Clone(file[:len(file)-sha256.Size]) }

func partWithChecksum(content []byte) []byte {
	sum := sha256.Sum256(content)
	return slices.Concat(content, sum[:])
}

func TestGoldenPartsGiveTheSameAnswers(t *testing.T) {
	for i, kind := range partKinds {
		result, err := partMerge(t, []*release.Release{nil, nil, partRelease(t), nil}[i], partFile(t, kind+"1.part"), partFile(t, kind+"0.part"))
		table := string(partFile(t, kind+".csv"))
		if err != nil || len(result.Nodes) != strings.Count(table, "\n")-1 {
			t.Fatalf("%s: %v", kind, err)
		}
		for u, node := range result.Nodes {
			row := fmt.Sprintf("\n%s,%d", node, result.Sizes[u])
			if result.Release != nil {
				row += fmt.Sprintf(",%d,%d", result.Lower[u], result.Upper[u])
			}
			if !strings.Contains(table, row+"\n") {
				t.Errorf("%s gives %q", kind, row)
			}
		}
	}
}

func TestPartsWithAnyByteChangedOrCutAreRefused(t *testing.T) {
	for _, kind := range partKinds {
		file := partFile(t, kind+"0.part")
		for at := range file {
			changed := bytes.Clone(file)
			changed[at] ^= 1 << (at % 8)
			for _, damaged := range [][]byte{changed, file[:at]} {
				if _, err := consumer.ReadPart(bytes.NewReader(damaged)); err == nil {
					t.Fatalf("%s passes with damage at byte %d", kind, at)
				}
			}
		}
	}
}

func TestPartsThatDoNotBelongAreRefusedInLittleMemory(t *testing.T) {
	r, file := partRelease(t), func(name string) []byte { return partFile(t, name+".part") }
	edited := func(name, old, fresh string) []byte {
		return partWithChecksum(bytes.Replace(partContent(file(name)), []byte(old), []byte(fresh), 1))
	}
	other := *r
	other.Digest, other.Manifest = "another", new(*r.Manifest)
	other.Manifest.Salt = "another"
	packer, _ := zstd.NewWriter(nil)
	bomb := packer.EncodeAll(make([]byte, 64<<20), partContent(file("matrix1")))
	for i, c := range []struct {
		want    string
		release *release.Release
		files   [][]byte
	}{
		{"no parts", nil, nil},
		{"not a tempohash part", nil, [][]byte{partFile(t, "reach.csv")}},
		{"upgrade", nil, [][]byte{edited("reach0", "part 1", "part 2")}},
		{"part 1 of 2 is missing", nil, [][]byte{file("reach0")}},
		{"part 0 of 2 is missing", r, [][]byte{file("matrix1")}},
		{"twice", r, [][]byte{file("matrix0"), file("matrix0")}},
		{"another run", nil, [][]byte{file("reach0"), file("analyze1")}},
		{"another run", r, [][]byte{file("matrix0"), file("analyze1")}},
		{"another run", nil, [][]byte{file("reach0"), edited("reach1", `"in":false`, `"in":true`)}},
		{"another run", nil, [][]byte{file("analyze0"), edited("analyze1", `"supernodes":24`, `"supernodes":25`)}},
		{"give --release", nil, [][]byte{file("matrix0")}},
		{"another release", &other, [][]byte{file("matrix0")}},
		{"another release", &other, [][]byte{file("analyze0")}},
		{"another release", r, [][]byte{file("reach0")}},
		{"another release", r, [][]byte{edited("matrix0", `"hash":0`, `"hash":2`)}},
		{"damaged", nil, [][]byte{edited("reach0", `"nodes":40`, `"nodes":2000000000`)}},
		{"damaged", nil, [][]byte{edited("reach0", `"count":2`, `"count":2000000000`)}},
		{"damaged", nil, [][]byte{edited("reach0", `"strict"`, `"\u001b[2J"`)}},
		{"damaged", r, [][]byte{file("matrix0"), partWithChecksum(bomb)}},
		{"impossible sizes", nil, [][]byte{file("reach0"), edited("reach0", `"index":0`, `"index":1`)}},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := partMerge(t, c.release, c.files...)
		if runtime.ReadMemStats(&after); err == nil || !strings.Contains(err.Error(), c.want) || after.TotalAlloc-before.TotalAlloc > 48<<20 {
			t.Errorf("case %d gives %v after %d bytes, want %q", i, err, after.TotalAlloc-before.TotalAlloc, c.want)
		}
	}
}

// FuzzPart redoes the checksum, and merges the part with a sound one of each kind.
func FuzzPart(f *testing.F) {
	r, partners := partRelease(f), [][]byte{}
	for _, kind := range partKinds {
		f.Add(partContent(partFile(f, kind+"0.part")))
		partners = append(partners, partFile(f, kind+"1.part"))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		for i, partner := range partners {
			result, err := partMerge(t, []*release.Release{nil, r, r, nil}[i], partWithChecksum(content), partner)
			if err == nil && slices.ContainsFunc(result.Sizes, func(size int) bool { return size < 1 || size > len(result.Nodes) }) {
				t.Errorf("the sizes are %v", result.Sizes)
			}
		}
	})
}
