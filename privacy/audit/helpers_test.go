package audit_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"aead.dev/minisign"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

const people, lastTime = 300, 100_000

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func names(format string, first int64) []string {
	ids := make([]string, people)
	for i := range ids {
		ids[i] = fmt.Sprintf(format, first+int64(i)*7)
	}
	return ids
}

// randomEvents has uneven activity, ties, self-loops and bursts of one pair.
func randomEvents(seed uint64) (events []formats.Event) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range 3000 {
		e := formats.Event{U: uint32(i % people), V: uint32(random.IntN(1 + random.IntN(people))), T: formats.IntTime(777 + random.Int64N(lastTime-777))}
		if events = append(events, e); i%25 == 0 {
			events = append(events, slices.Repeat([]formats.Event{e}, 12)...)
		}
	}
	return append(events, formats.Event{T: formats.IntTime(1)})
}

// A fixture is a published release with all that its owner has.
type fixture struct {
	*testing.T
	dir    string
	owner  *publisher.Owner
	events *formats.Network
}

func publish(t *testing.T, ids []string, events []formats.Event, options publisher.Options) fixture {
	t.Helper()
	f := fixture{T: t, owner: &publisher.Owner{Key: hashing.NewKey(), Ledger: filepath.Join(t.TempDir(), "ledger")}}
	return f.another(ids, events, options)
}

// another publishes under the same key.
func (f fixture) another(ids []string, events []formats.Event, options publisher.Options) fixture {
	f.Helper()
	f.dir, f.events = filepath.Join(f.TempDir(), "release"), must(formats.NewNetwork(ids, slices.Clone(events)))
	_, err := publisher.Publish(f.Context(), f.owner, f.events, f.dir, options)
	check(f.T, err)
	return f
}

func noisy(mechanism string, epsilon, delta float64) *publisher.Noise {
	return &publisher.Noise{Mechanism: mechanism, Epsilon: epsilon, Delta: delta, From: new(formats.IntTime(123)), To: new(formats.IntTime(lastTime))}
}

func (f fixture) options() audit.Options { return audit.Options{Events: f.events, Key: f.owner.Key} }

func (f fixture) run(options audit.Options) *audit.Report {
	f.Helper()
	r, err := audit.Run(f.Context(), f.dir, options)
	check(f.T, err)
	return r
}

func (f fixture) audit() *audit.Report { return f.run(f.options()) }

func find(t *testing.T, r *audit.Report, name string) audit.Attack {
	t.Helper()
	for _, a := range r.Attacks {
		if a.Name == name {
			if !(0 <= a.Low && a.Low <= a.Risk && a.Risk <= a.High && a.High <= 1) || a.Remedy == "" {
				t.Errorf("malformed: %+v", a)
			}
			return a
		}
	}
	t.Fatalf("%s did not run: %+v, %+v", name, r.NotRun, r.Violations)
	return audit.Attack{}
}

func (f fixture) read(name string) []byte { return must(os.ReadFile(filepath.Join(f.dir, name))) }

func (f fixture) write(name string, data []byte) {
	path := filepath.Join(f.dir, name)
	check(f.T, os.MkdirAll(filepath.Dir(path), 0o700))
	check(f.T, os.WriteFile(path, data, 0o600))
}

func (f fixture) manifest() *release.Manifest {
	return must(release.ParseManifest(f.read(release.ManifestName)))
}

// sign brings the hashes up to date and signs, as a faulty publisher would.
func (f fixture) sign(m *release.Manifest) {
	for i := range m.Files {
		data := f.read(m.Files[i].Path)
		digest := sha256.Sum256(data)
		m.Files[i].Bytes, m.Files[i].SHA256 = int64(len(data)), hex.EncodeToString(digest[:])
	}
	text := must(json.MarshalIndent(m, "", "  "))
	signed := minisign.NewReader(bytes.NewReader(text))
	must(io.Copy(io.Discard, signed))
	f.write(release.ManifestName, text)
	f.write(release.SignatureName, signed.SignWithComments(f.owner.Key.Signer(), "tempohash release", "signature of manifest.json"))
}
