package publisher_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/cryptotest"
	"testing/fstest"

	"aead.dev/minisign"
	"filippo.io/age"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/publisher"
)

// surely is for the steps that only set a test up.
func surely[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func throwawayOwner(t testing.TB) *publisher.Owner {
	return &publisher.Owner{Key: hashing.NewKey(), Ledger: filepath.Join(t.TempDir(), "ledger")}
}

// tiedEvents draws events in time order, with ties, self-loops and late nodes.
func tiedEvents(random *rand.Rand, nodes, count int) []formats.Event {
	events, time := make([]formats.Event, count), int64(-20)
	for i := range events {
		known := 2 + nodes*i/count
		time += random.Int64N(3) / 2 * (1 + random.Int64N(3))
		events[i] = formats.Event{U: uint32(random.IntN(known)), V: uint32(random.IntN(known)), T: formats.IntTime(time)}
	}
	return events
}

// networkNaming returns the network of just the nodes that these events name.
func networkNaming(t testing.TB, events []formats.Event, ids []string) *formats.Network {
	for _, e := range events {
		for len(ids) <= int(max(e.U, e.V)) {
			ids = append(ids, "n"+strconv.Itoa(len(ids)))
		}
	}
	return surely(surely(formats.NewNetwork(ids, slices.Clone(events))).Window(t.Context(), nil, nil))
}

// A forgery is a release in memory, with a forger's tools. It writes by
// docs/formats.md, and shares no code with the release's own writer.
type forgery struct {
	files    fstest.MapFS
	manifest release.Manifest
	identity *age.X25519Identity
	owner    minisign.PublicKey
}

type forgedNode struct {
	Pseudonym string `parquet:"pseudonym,plain"`
	H0        int32  `parquet:"h0,delta"`
	H1        int32  `parquet:"h1,delta"`
	H2        int32  `parquet:"h2,delta"`
	H3        int32  `parquet:"h3,delta"`
	H4        int32  `parquet:"h4,delta"`
}

var forgeKinds = []string{"plain", "encrypted", "ticked", "appended"}

// forgeBase publishes one network twice under one key, the same on every run.
func forgeBase(t *testing.T, kind string) (base, sibling *forgery) {
	cryptotest.SetGlobalRandom(t, 8)
	owner, identity := throwawayOwner(t), surely(age.GenerateX25519Identity())
	events, options := tiedEvents(rand.New(rand.NewPCG(8, 8)), 160, 300), publisher.Options{Supernodes: 60, Resources: formats.Resources{Threads: 1}}
	piece := len(events)
	switch kind {
	case "encrypted":
		options.Recipients = []age.Recipient{identity.Recipient()}
	case "ticked":
		options.Tick, options.Directed = formats.IntTime(4), true
	case "appended":
		piece = 100
	}
	publish := func() *forgery {
		dir, f := filepath.Join(t.TempDir(), "release"), &forgery{files: fstest.MapFS{}, identity: identity, owner: owner.Key.PublicKey()}
		for piece := range slices.Chunk(events, piece) {
			f.manifest = *surely(publisher.Append(t.Context(), owner, networkNaming(t, piece, nil), dir, options)).Manifest
		}
		for _, name := range f.names() {
			f.put(name, surely(fs.ReadFile(os.DirFS(dir), name)))
		}
		return f
	}
	return publish(), publish()
}

func (f *forgery) names() []string {
	names := []string{release.ManifestName, release.SignatureName}
	for _, file := range f.manifest.Files {
		names = append(names, file.Path)
	}
	return names
}

func (f *forgery) clone() *forgery {
	c := *f
	c.files, c.manifest.Files = fstest.MapFS{}, slices.Clone(f.manifest.Files)
	for name, file := range f.files {
		c.put(name, bytes.Clone(file.Data))
	}
	return &c
}

func (f *forgery) put(name string, data []byte) { f.files[name] = &fstest.MapFile{Data: data} }

// plain returns the Parquet bytes of the manifest's i-th file.
func (f *forgery) plain(i int) []byte {
	data := f.files[f.manifest.Files[i].Path].Data
	if f.manifest.Encrypted {
		return surely(io.ReadAll(surely(age.Decrypt(bytes.NewReader(data), f.identity))))
	}
	return data
}

func (f *forgery) setPlain(i int, data []byte) {
	if f.manifest.Encrypted {
		data = surely(io.ReadAll(surely(age.EncryptReader(bytes.NewReader(data), f.identity.Recipient()))))
	}
	f.put(f.manifest.Files[i].Path, data)
}

func forgeRead[T any](f *forgery, i int) []T {
	data := f.plain(i)
	return surely(parquet.Read[T](bytes.NewReader(data), int64(len(data))))
}

// forgeWrite stores rows as the i-th file, stamped and counted to fit.
func forgeWrite[T any](f *forgery, i int, rows []T, options ...parquet.WriterOption) {
	var out bytes.Buffer
	entry := &f.manifest.Files[i]
	stamp := f.manifest.Salt + "/" + strings.TrimSuffix(entry.Path, ".age")
	options = append(options, parquet.CreatedBy("tempohash", "1", ""), parquet.KeyValueMetadata("tempohash", stamp), parquet.MaxRowsPerRowGroup(1<<17))
	surely(0, parquet.Write(&out, rows, options...))
	if _, isNodes := any(rows).([]forgedNode); isNodes {
		f.manifest.Nodes += len(rows) - int(entry.Rows)
	}
	entry.Rows = int64(len(rows))
	f.setPlain(i, out.Bytes())
}

// flipInPage flips a bit in a column's page, and redoes the page's checksum.
func (f *forgery) flipInPage(random *rand.Rand, i, column int) {
	data := f.plain(i)
	meta := surely(parquet.OpenFile(bytes.NewReader(data), int64(len(data)))).Metadata().RowGroups[0].Columns[column].MetaData
	chunk := data[meta.DataPageOffset:][:meta.TotalCompressedSize]
	var header format.PageHeader
	surely(0, thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(bytes.NewReader(chunk))).Decode(&header))
	page, old := chunk[len(chunk)-int(header.CompressedPageSize):], binary.AppendVarint(nil, int64(header.CRC))
	for {
		at, bit := random.IntN(len(page)), byte(1)<<random.IntN(8)
		page[at] ^= bit
		if sum := binary.AppendVarint(nil, int64(int32(crc32.ChecksumIEEE(page)))); len(sum) == len(old) {
			copy(chunk, bytes.Replace(chunk, old, sum, 1))
			f.setPlain(i, data)
			return
		}
		page[at] ^= bit // a checksum of another length would move all that follows
	}
}

// rehash enters the files' sizes and hashes in the manifest.
func (f *forgery) rehash() {
	for i, entry := range f.manifest.Files {
		if file := f.files[entry.Path]; file != nil {
			f.manifest.Files[i].Bytes, f.manifest.Files[i].SHA256 = int64(len(file.Data)), fmt.Sprintf("%x", sha256.Sum256(file.Data))
		}
	}
}

var forgerPublic, forgerSecret, _ = minisign.GenerateKey(rand.NewChaCha8([32]byte{8}))

// sign writes the manifest as it is, under the forger's key.
func (f *forgery) sign() {
	f.manifest.Signer = forgerPublic.String()
	f.signText(surely(json.Marshal(f.manifest)))
}

func (f *forgery) signText(text []byte) {
	f.put(release.ManifestName, text)
	f.put(release.SignatureName, minisign.Sign(forgerSecret, text))
}

func (f *forgery) redo() {
	f.rehash()
	f.sign()
}

func (f *forgery) open(signer *minisign.PublicKey) (*release.Release, error) {
	return release.OpenFS(f.files, release.OpenOptions{Signer: signer, Identities: []age.Identity{f.identity}})
}

// answer returns all that a researcher would take from the release.
func (f *forgery) answer(t *testing.T, fusion consumer.Fusion, signer *minisign.PublicKey) (string, error) {
	r, err := f.open(signer)
	if err != nil {
		return "", err
	}
	result, err := consumer.Analyze(t.Context(), r, consumer.AnalyzeOptions{Fusion: fusion, Resources: formats.Resources{Threads: 2}})
	if err != nil {
		return "", err
	}
	return fmt.Sprint(result.Nodes, result.Sizes, result.Lower, result.Upper, result.Release.Protection.Level), nil
}

func (f *forgery) verify(t *testing.T) error {
	r, err := f.open(nil)
	if err != nil {
		return err
	}
	return consumer.Verify(t.Context(), r, formats.Resources{Threads: 2})
}
