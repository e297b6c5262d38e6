package audit_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/parquet-go/parquet-go"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

const firstFile = "events/hash=0/part-00000.parquet"

func (f fixture) rows() []release.Row {
	data := f.read(firstFile)
	return must(parquet.Read[release.Row](bytes.NewReader(data), int64(len(data))))
}

// encode writes rows as the publisher does, but for the further options.
func encode[T any](f fixture, rows []T, options ...parquet.WriterOption) []byte {
	var out bytes.Buffer
	options = append(options, parquet.CreatedBy("tempohash", "1", "parquet-go"), parquet.KeyValueMetadata("tempohash", f.manifest().Salt+"/"+firstFile))
	check(f.T, parquet.Write(&out, rows, options...))
	return out.Bytes()
}

func plantColumn[T any](f fixture, value func(id string) T, options ...parquet.WriterOption) {
	type Row struct {
		release.Row
		Source T `parquet:"source"`
	}
	var rows []Row
	for i, row := range f.rows() {
		rows = append(rows, Row{row, value(f.events.IDs[i%people])})
	}
	f.write(firstFile, encode(f, rows, options...))
}

// plantBytes puts bytes before the footer, or at its end, where no reader looks.
func plantBytes(f fixture, hidden []byte, inFooter bool) {
	data := f.read(firstFile)
	length := binary.LittleEndian.Uint32(data[len(data)-8:])
	at := len(data) - 8 - int(length)
	if inFooter {
		at = len(data) - 9 // before the end of the struct
		binary.LittleEndian.PutUint32(data[len(data)-8:], length+uint32(len(hidden)))
	}
	f.write(firstFile, slices.Insert(data, at, hidden...))
}

func itself(id string) string { return id }

func number(id string) int64 { return must(strconv.ParseInt(id, 10, 64)) }

var plants = []struct {
	name, kind string
	// ids is how many the plant gives away. numeric is set if it needs numbers as IDs,
	// and long if it needs long ones.
	ids           int64
	numeric, long bool
	plant         func(f fixture, id string)
}{
	{name: "metadata", kind: "metadata", ids: 1, plant: func(f fixture, id string) {
		f.write(firstFile, encode(f, f.rows(), parquet.KeyValueMetadata("first", id)))
	}},
	{name: "metadata key", kind: "metadata", ids: 1, plant: func(f fixture, id string) {
		f.write(firstFile, encode(f, f.rows(), parquet.KeyValueMetadata(id, "")))
	}},
	{name: "unknown footer field", kind: "metadata", ids: 1, plant: func(f fixture, id string) {
		plantBytes(f, append([]byte{0xf8, byte(len(id))}, id...), true)
	}},
	{name: "column", kind: "column", ids: people, plant: func(f fixture, _ string) { plantColumn(f, itself) }},
	{name: "zstd column", kind: "column", ids: people, plant: func(f fixture, _ string) { plantColumn(f, itself, parquet.Compression(&parquet.Zstd)) }},
	{name: "nullable snappy column", kind: "column", ids: people, plant: func(f fixture, _ string) {
		plantColumn(f, func(id string) *string { return &id }, parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1))
	}},
	{name: "dictionary column", kind: "column", ids: people, plant: func(f fixture, _ string) {
		plantColumn(f, itself, parquet.Compression(&parquet.Lz4Raw), parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.RLEDictionary))
	}},
	{name: "integer column", kind: "column", ids: people, numeric: true, plant: func(f fixture, _ string) {
		plantColumn(f, number, parquet.Compression(&parquet.Brotli))
	}},
	{name: "input order", kind: "row-order", plant: func(f fixture, _ string) {
		rows := f.rows()
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		f.write(firstFile, encode(f, rows))
	}},
	{name: "input order within a time", kind: "row-order", plant: func(f fixture, _ string) {
		rows := f.rows()
		for i := range rows[1:] {
			if rows[i].T == rows[i+1].T {
				rows[i], rows[i+1] = rows[i+1], rows[i]
			}
		}
		f.write(firstFile, encode(f, rows))
	}},
	{name: "hidden text", kind: "hidden-bytes", ids: 1, plant: func(f fixture, id string) { plantBytes(f, []byte(id), false) }},
	{name: "hidden integer", kind: "hidden-bytes", ids: 1, numeric: true, long: true, plant: func(f fixture, id string) {
		plantBytes(f, binary.LittleEndian.AppendUint64(nil, uint64(number(id))), false)
	}},
	{name: "key", kind: "secret-key", plant: func(f fixture, _ string) {
		var key bytes.Buffer
		check(f.T, f.owner.Key.Write(&key, ""))
		f.write("nodes/.owner.key", key.Bytes())
	}},
	{name: "file named by an ID", kind: "unlisted-file", ids: 1, plant: func(f fixture, id string) { f.write("notes/"+id+".txt", nil) }},
	{name: "gzip in a zip", kind: "unlisted-file", ids: people, plant: func(f fixture, _ string) {
		var out bytes.Buffer
		archive := zip.NewWriter(&out)
		inner := gzip.NewWriter(must(archive.Create("events.csv.gz")))
		for i, id := range f.events.IDs {
			fmt.Fprintf(inner, "%s,%s,%d\n", id, f.events.IDs[0], 5000+i)
		}
		check(f.T, inner.Close())
		check(f.T, archive.Close())
		f.write("backup.zip", out.Bytes())
	}},
	{name: "signature comment", kind: "signature", ids: 1, plant: func(f fixture, id string) {
		f.write(release.SignatureName, bytes.Replace(f.read(release.SignatureName), []byte("\n"), []byte(" "+id+"\n"), 1))
	}},
	{name: "manifest field", kind: "manifest", ids: 1, plant: func(f fixture, id string) {
		f.write(release.ManifestName, bytes.Replace(f.read(release.ManifestName), []byte("{"), fmt.Appendf(nil, `{"by": %q,`, id), 1))
	}},
	{name: "repeated manifest field", kind: "manifest", ids: 1, plant: func(f fixture, id string) {
		f.write(release.ManifestName, bytes.Replace(f.read(release.ManifestName), []byte("{"), fmt.Appendf(nil, `{"salt": %q,`, id), 1))
	}},
	{name: "missing file", kind: "damaged", plant: func(f fixture, _ string) { check(f.T, os.Remove(filepath.Join(f.dir, firstFile))) }},
}

func (f fixture) copy(t *testing.T) fixture {
	original := f.dir
	f.T, f.dir = t, t.TempDir()
	check(t, os.CopyFS(f.dir, os.DirFS(original)))
	return f
}

func hasViolation(r *audit.Report, kind string) bool {
	return slices.ContainsFunc(r.Violations, func(v audit.Violation) bool { return v.Kind == kind && v.Remedy != "" })
}

func TestPlantedLeaksAreFound(t *testing.T) {
	for _, ids := range [][]string{names("%d", 10), names("%d", 23_456_789), names("%d", 447_700_912_345), names("person%d@example.org", 0)} {
		original, id := publish(t, ids, randomEvents(1)[:1500], publisher.Options{Hashes: 3}), ids[211]
		for _, p := range plants {
			if p.numeric && id[0] == 'p' || p.long && len(id) < 8 {
				continue
			}
			t.Run(p.name+" with "+id, func(t *testing.T) {
				f := original.copy(t)
				p.plant(f, id)
				reports := []*audit.Report{f.audit(), f.run(audit.Options{})}
				if slices.Contains([]string{"metadata", "column", "row-order", "hidden-bytes"}, p.kind) {
					f.sign(f.manifest())
					reports = append(reports, f.audit())
				}
				for _, r := range reports {
					if !hasViolation(r, p.kind) || r.Objections(1) == nil {
						t.Errorf("want a violation of kind %s: %+v", p.kind, r.Violations)
					}
					if r.Scored && (find(t, r, audit.IdentifierScan).Hits != p.ids || hasViolation(r, "identifier") != (p.ids > 0)) {
						t.Errorf("found %d IDs, want %d", find(t, r, audit.IdentifierScan).Hits, p.ids)
					}
					if text := string(must(json.Marshal(r.Violations))); strings.Contains(text, id) || strings.Contains(text, "SECRET") {
						t.Errorf("the report gives away an ID or a key: %s", text)
					}
				}
			})
		}
	}
}

func TestEncryptedFilesAreScanned(t *testing.T) {
	identity, ids := must(age.GenerateX25519Identity()), names("person%d@example.org", 0)
	f := publish(t, ids, randomEvents(1), publisher.Options{Recipients: []age.Recipient{identity.Recipient()}})
	var out bytes.Buffer
	sealed := must(age.Encrypt(&out, identity.Recipient()))
	must(sealed.Write(encode(f, []release.Row{{}}, parquet.KeyValueMetadata("first", ids[5]))))
	check(t, sealed.Close())
	f.write(firstFile+".age", out.Bytes())
	options := f.options()
	options.Open.Identities = []age.Identity{identity}
	if r := f.run(options); !hasViolation(r, "metadata") || find(t, r, audit.IdentifierScan).Hits != 1 {
		t.Errorf("%+v", r)
	}
}

func TestChanceHitsDoNotCount(t *testing.T) {
	ids := strings.Fields("nodes time pseudonym tempohash tempohash-release supernodes manifest.json parquet-go exact_times u v t h0 p PAR1 true 4294967296 1099511627776")
	for i := 0; len(ids) < 3000; i++ {
		ids = append(ids, strconv.Itoa(i))
	}
	f := publish(t, ids, randomEvents(1), publisher.Options{})
	wantRisk(t, f.audit(), audit.IdentifierScan, 0, 0)

	// IDs that are stretches of the release's own pseudonyms and hashes.
	options, table := f.options(), f.read("nodes/part-00000.parquet")
	at := bytes.Index(table[5000:], []byte("\x11\x00\x00\x00p")) + 5005
	f.write("readme.txt", []byte("This is version 2 of the data, as agreed on 14 May."))
	f.write(release.SignatureName, nil) // so that the events are not compared
	options.Events.IDs = append(options.Events.IDs, string(table[at:at+9]), string(table[at+3:at+11]), string(table[at+8:at+16]), f.manifest().Salt[:20])
	if r := f.run(options); find(t, r, audit.IdentifierScan).Hits != 0 || !hasViolation(r, "unlisted-file") {
		t.Errorf("%+v", r)
	}
}

func TestAClaimThatNoMechanismGivesIsAViolation(t *testing.T) {
	f := publish(t, shortIDs, randomEvents(1), publisher.Options{Noise: noisy("synthetic", 1, 0)})
	m := f.manifest()
	m.Protection.Unit = "everything"
	if f.sign(m); !hasViolation(f.audit(), "manifest") || f.audit().Manifest != nil {
		t.Errorf("%+v", f.audit())
	}
}

func TestAnyDamageIsNoticed(t *testing.T) {
	f, random := publish(t, shortIDs, randomEvents(1)[:100], publisher.Options{Hashes: 2}), rand.New(rand.NewPCG(1, 1))
	for range 100 {
		name := []string{firstFile, "nodes/part-00000.parquet", release.ManifestName}[random.IntN(3)]
		intact, data := f.read(name), f.read(name)
		data[len(data)-1-random.IntN(min(len(data), 1500))] ^= 1 << random.IntN(8)
		f.write(name, data)
		if r, err := audit.Run(t.Context(), f.dir, f.options()); err == nil && r.Objections(1) == nil {
			t.Errorf("not noticed in %s: %+v", name, r)
		}
		f.write(name, intact)
	}
}
