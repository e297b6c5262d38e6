package publisher_test

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/parquet-go/parquet-go"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

func hostileFooter(footer string) func(f, _ *forgery) {
	return func(f, _ *forgery) {
		data := append(f.plain(1), footer...)
		f.setPlain(1, append(binary.LittleEndian.AppendUint32(data, uint32(len(footer))), "PAR1"...))
		f.redo()
	}
}

func hostileManifest(change func(m *release.Manifest)) func(f, _ *forgery) {
	return func(f, _ *forgery) {
		change(&f.manifest)
		f.sign()
	}
}

var hostileCases = []struct {
	name, want string
	do         func(f, sibling *forgery)
}{
	{"a missing file", "is missing", func(f, _ *forgery) { delete(f.files, f.manifest.Files[3].Path) }},
	{"a missing signature", "minisig is missing", func(f, _ *forgery) { delete(f.files, release.SignatureName) }},
	{"a truncated file", "bytes where the manifest says", func(f, _ *forgery) { f.setPlain(2, f.plain(2)[:500]) }},
	{"a truncated file, redone", "not a Parquet file", func(f, _ *forgery) { f.setPlain(2, f.plain(2)[:500]); f.redo() }},
	{"a flipped bit", "SHA-256", func(f, _ *forgery) { f.files[f.manifest.Files[0].Path].Data[300] ^= 1 }},
	{"a flipped bit, redone", "checksum", func(f, _ *forgery) { data := f.plain(0); data[300] ^= 1; f.setPlain(0, data); f.redo() }},
	{"swapped files, redone", "another place", func(f, _ *forgery) {
		a, b := f.plain(1), f.plain(2)
		f.setPlain(1, b)
		f.setPlain(2, a)
		f.redo()
	}},
	{"a file of another release, redone", "another release", func(f, other *forgery) { f.setPlain(4, other.plain(4)); f.redo() }},
	{"rows of another release, redone", "one network", func(f, other *forgery) { forgeWrite(f, 4, forgeRead[release.Row](other, 4)); f.redo() }},
	{"a path upwards", "another path", hostileManifest(func(m *release.Manifest) { m.Files[1].Path = "../" + m.Files[1].Path })},
	{"an absolute path", "another path", hostileManifest(func(m *release.Manifest) { m.Files[0].Path = "/" + m.Files[0].Path })},
	{"a link", "is a link", func(f, _ *forgery) {
		path := f.manifest.Files[0].Path
		f.files["real"], f.files[path] = f.files[path], &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("../real")}
	}},
	{"a pipe", "special file", func(f, _ *forgery) { f.files[release.ManifestName].Mode = fs.ModeNamedPipe }},
	{"a newer version", "upgrade", hostileManifest(func(m *release.Manifest) { m.Version = 3 })},
	{"too many rows", "impossible size", hostileManifest(func(m *release.Manifest) { m.Files[1].Rows = math.MaxInt64 })},
	{"too many nodes", "node table does not have", hostileManifest(func(m *release.Manifest) { m.Nodes = 1 << 28 })},
	{"too many super-nodes", "out of range", hostileManifest(func(m *release.Manifest) { m.Supernodes = math.MaxInt32 })},
	{"sizes that lie together", "bytes where the manifest says", hostileManifest(func(m *release.Manifest) {
		m.Nodes += 1<<27 - int(m.Files[0].Rows)
		m.Supernodes, m.Files[0].Rows, m.Files[0].Bytes = 1<<27, 1<<27, 1<<40
	})},
	{"a manifest of empty entries", "not as the format allows", func(f, _ *forgery) {
		f.signText(bytes.Replace(f.files[release.ManifestName].Data, []byte(`"files": [`), []byte(`"files": [`+strings.Repeat("{},", 1<<19)), 1))
	}},
	{"a footer with a list of 2³¹", "footer", hostileFooter("\x29\xfc\xff\xff\xff\xff\x07\x00")},
	{"a footer with a string of 2 GB", "footer", hostileFooter("\x68\xff\xff\xff\xff\x07\x00")},
	{"a decompression bomb", "compressed", func(f, _ *forgery) {
		nodes := forgeRead[forgedNode](f, 0)[:1]
		nodes[0].Pseudonym = strings.Repeat("p", 24<<20)
		forgeWrite(f, 0, nodes, parquet.Compression(&parquet.Zstd), parquet.SkipPageStatistics("pseudonym"), parquet.SkipPageBounds("pseudonym"))
		f.redo()
	}},
	{"an extra column", "other columns", func(f, _ *forgery) { forgeWrite(f, 1, make([]struct{ U, V, T, ID int32 }, 1)); f.redo() }},
	{"all nodes in one super-node", "crowds", func(f, _ *forgery) {
		nodes := make([]forgedNode, 5000)
		for i := range nodes {
			nodes[i].Pseudonym = release.Pseudonym(i).String()
		}
		forgeWrite(f, 0, nodes)
		f.redo()
	}},
}

// hostileBytes returns how much run allocates in all.
func hostileBytes(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHostileReleasesGetAClearRefusalInLittleMemory(t *testing.T) {
	for _, kind := range forgeKinds {
		t.Run(kind, func(t *testing.T) {
			base, sibling := forgeBase(t, kind)
			for _, c := range hostileCases {
				f := base.clone()
				c.do(f, sibling)
				for _, fusion := range damageFusions {
					var err error
					if used := hostileBytes(func() { _, err = f.answer(t, fusion, nil) }); used > 16<<20 {
						t.Errorf("%s takes %d bytes", c.name, used)
					}
					if err == nil || !strings.Contains(err.Error(), c.want) {
						t.Errorf("%s gives %v, want %q", c.name, err, c.want)
					}
				}
			}
		})
	}
}

// A table can stay under the limit on crowding and still put 10⁴ pairs behind a row.
func TestHostileTwinsMakeJointFusionGiveUp(t *testing.T) {
	f, _ := forgeBase(t, "plain")
	nodes, rows := make([]forgedNode, 2000), make([]release.Row, 5000)
	for i := range nodes {
		h := int32(i / 100)
		nodes[i] = forgedNode{release.Pseudonym(i).String(), h, h, h, h, h}
	}
	for i := range rows {
		rows[i] = release.Row{U: int32(i % 10), V: int32(10 + i%7), T: int64(i)}
	}
	forgeWrite(f, 0, nodes)
	for i := 1; i <= 5; i++ {
		forgeWrite(f, i, rows)
	}
	f.redo()
	var result *consumer.Result
	used := hostileBytes(func() {
		result = surely(consumer.Analyze(t.Context(), surely(f.open(nil)), consumer.AnalyzeOptions{Resources: formats.Resources{Threads: 2}}))
	})
	if !result.GaveUp || used > 128<<20 { // listing the pairs would take 1.2 GB
		t.Errorf("gave up: %v, after %d bytes", result.GaveUp, used)
	}
}

func TestHostileLinksOnDiskAreNotFollowed(t *testing.T) {
	f, _ := forgeBase(t, "plain")
	for _, name := range []string{release.ManifestName, "nodes", "events/hash=3", "events/hash=3/part-00000.parquet"} {
		dir, outside := t.TempDir(), filepath.Join(t.TempDir(), "outside")
		surely(0, os.CopyFS(dir, f.files))
		surely(0, os.Rename(filepath.Join(dir, name), outside))
		if err := os.Symlink(outside, filepath.Join(dir, name)); err != nil {
			t.Skip("links cannot be made here")
		}
		r, err := release.Open(dir, release.OpenOptions{})
		if err == nil {
			err = consumer.Verify(t.Context(), r, formats.Resources{})
		}
		if err == nil || !strings.Contains(err.Error(), "is a link") {
			t.Errorf("a link at %s gives %v", name, err)
		}
	}
}

func TestHostileManifestIsNotParsedUnderADemandedSigner(t *testing.T) {
	f, _ := forgeBase(t, "plain")
	f.put(release.ManifestName, []byte("not JSON"))
	if _, err := f.open(&f.owner); err == nil || !strings.Contains(err.Error(), "does not match its signature") {
		t.Errorf("got %v", err)
	}
}
