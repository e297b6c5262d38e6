package release

import (
	"crypto/ed25519"
	"encoding/json"
	"encoding/pem"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"aead.dev/minisign"
	"filippo.io/age"
	"golang.org/x/crypto/ssh"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// storeParts writes a release with a tick and one hash function.
func storeParts(t testing.TB, parts ...[]Row) string {
	dir, tick := filepath.Join(t.TempDir(), "release"), formats.IntTime(1)
	_, signer, _ := minisign.GenerateKey(rand.NewChaCha8([32]byte{}))
	m := &Manifest{Salt: strings.Repeat("ab", SaltBytes), Directed: true, Hashes: 1, Supernodes: 4, Tick: &tick, Protection: Protection{Level: Pseudonymised}}
	for part, rows := range parts {
		w := sure(NewWriter(dir))
		if part == 0 {
			sure(0, w.Begin(*m, Recipients{}))
		} else {
			sure(0, w.Extend(t.Context(), *m, Recipients{}))
		}
		sure(0, w.WriteNodes(t.Context(), &Nodes{[]Pseudonym{Pseudonym(part)}, [][]uint32{{0}}}))
		sure(0, w.WriteEvents(t.Context(), 0, func(write func([]Row) error) error { return write(rows) }))
		m = sure(w.Commit(t.Context(), signer))
		w.Close()
	}
	return dir
}

func TestPartsAndRowGroupsJoinIntoWholeTicks(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for trial := range 20 {
		var parts [][]Row
		tick := int64(0)
		for range 1 + random.IntN(4) {
			rows := make([]Row, random.IntN(12))
			if trial == 0 {
				rows = make([]Row, 2*strictparquet.GroupRows)
			}
			for i := range rows {
				tick += int64(random.IntN(8) / 7)
				rows[i] = Row{random.Int32N(4), random.Int32N(4), tick}
			}
			slices.SortFunc(rows, Row.Compare)
			parts = append(parts, slices.Compact(rows))
		}
		var got []Row
		err := sure(Open(storeParts(t, parts...), OpenOptions{})).Events(t.Context(), 0, func(block []Row) error {
			if len(got) > 0 && got[len(got)-1].T == block[0].T {
				t.Errorf("trial %d splits a tick", trial)
			}
			got = append(got, block...)
			return nil
		})
		if want := slices.Compact(slices.SortedFunc(slices.Values(slices.Concat(parts...)), Row.Compare)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("trial %d gives %d rows, want %d: %v", trial, len(got), len(want), err)
		}
	}
}

func TestRowsOutsideTheFormatAreRefused(t *testing.T) {
	for name, parts := range map[string][][]Row{
		"repeated":         {{{0, 1, 0}, {0, 1, 0}}},
		"unsorted":         {{{1, 1, 0}, {0, 1, 0}}},
		"an earlier part":  {{{0, 1, 5}}, {{0, 1, 4}}},
		"a negative time":  {{{0, 1, -1}}},
		"a huge time":      {{{0, 1, maxTime}}},
		"a negative node":  {{{-1, 1, 0}}},
		"a node too large": {{{0, 4, 0}}},
	} {
		if err := sure(Open(storeParts(t, parts...), OpenOptions{})).Events(t.Context(), 0, func([]Row) error { return nil }); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func storedManifest(t testing.TB) string {
	return string(sure(os.ReadFile(filepath.Join(storeParts(t, []Row{{0, 1, 0}}, nil), ManifestName))))
}

const noisyClaim = `"level": "differential-privacy", "mechanism": "select", "unit": "one event", "epsilon": 1, "delta": 0, "from": "0", "to": "9"`

func TestManifestsOutsideTheFormatAreRefused(t *testing.T) {
	text := storedManifest(t)
	sure(ParseManifest([]byte(text)))
	for _, edit := range [][2]string{
		{`"directed": true,`, ``}, {`"directed": true`, `"directed": null`}, {`"directed"`, `"Directed"`},
		{`"directed": true`, `"directed": true, "directed": false`}, {`"directed": true`, `"directed": true, "note": 1`},
		{`"version": 1`, `"version": 0`}, {`"salt": "ab`, `"salt": "AB`}, {`"signer": "RW`, `"signer": "\u001bRW`},
		{`"hashes": 1`, `"hashes": -1`}, {`"hashes": 1`, `"hashes": 2`}, {`"nodes": 2`, `"nodes": 3`},
		{`"supernodes": 4`, `"supernodes": 0`}, {`"supernodes": 4`, `"supernodes": 2000000`},
		{`"tick": "1"`, `"tick": "0"`}, {`"tick": "1",`, ``}, {`"encrypted": false`, `"encrypted": true`},
		{`"level": "pseudonymised"`, `"level": "anonymous"`}, {`"level": "pseudonymised"`, `"level": "pseudonymised", "epsilon": 1`},
		{`"level": "pseudonymised"`, noisyClaim}, {`"rows": 1`, `"rows": -1`}, {`"files": [`, `"files": [0,`}, {"]\n}", "]\n}{}"},
	} {
		if _, err := ParseManifest([]byte(strings.Replace(text, edit[0], edit[1], 1))); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s as %s gives %v", edit[0], edit[1], err)
		}
	}
}

func FuzzManifest(f *testing.F) {
	f.Add([]byte(storedManifest(f)))
	onePart := sure(os.ReadFile(filepath.Join(storeParts(f, nil), ManifestName)))
	f.Add([]byte(strings.Replace(string(onePart), `"level": "pseudonymised"`, noisyClaim, 1)))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := ParseManifest(data)
		if err != nil {
			return
		}
		if slices.ContainsFunc(m.Files, func(file File) bool { return !filepath.IsLocal(file.Path) }) || m.Rows(m.Hashes-1) < 0 {
			t.Error("an impossible manifest passes")
		}
		// A part carries the manifest in this form.
		text := sure(json.Marshal(m))
		if again, err := ParseManifest(text); err != nil || !reflect.DeepEqual(sure(json.Marshal(again)), text) {
			t.Errorf("the manifest does not survive being written: %v", err)
		}
	})
}

func TestWriterRefusesMoreRecipientsThanAReaderTakes(t *testing.T) {
	many := slices.Repeat([]age.Recipient{sure(age.GenerateHybridIdentity()).Recipient()}, 200)
	w := sure(NewWriter(filepath.Join(t.TempDir(), "release")))
	defer w.Close()
	if err := w.Begin(Manifest{Hashes: 1}, Recipients{many, [][]age.Recipient{many[:1]}}); err == nil {
		t.Error("a release that nobody can read may be written")
	}
}

func TestAgeAndSSHKeysPairUp(t *testing.T) {
	native, private := sure(age.GenerateX25519Identity()), ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	public := string(ssh.MarshalAuthorizedKey(sure(ssh.NewPublicKey(private.Public()))))
	locked := pem.EncodeToMemory(sure(ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte("sesame"))))
	var file strings.Builder
	recipients := sure(ParseRecipients("\ufeff# two keys\r\n" + native.Recipient().String() + "\r\n\r\n" + public))
	sure(0, sure(age.Encrypt(&file, recipients...)).Close())
	for i, secret := range [][]byte{[]byte(native.String() + "\r\n"), pem.EncodeToMemory(sure(ssh.MarshalPrivateKey(private, ""))), locked} {
		identities := sure(ParseIdentities(secret, func() (string, error) { return "sesame", nil }))
		if _, err := age.Decrypt(strings.NewReader(file.String()), identities...); err != nil {
			t.Errorf("identity %d: %v", i, err)
		}
	}
	_, wrongWords := ParseIdentities(locked, func() (string, error) { return "barley", nil })
	_, cutShort := ParseIdentities([]byte(native.String()[:60]), nil)
	_, secretAsPublic := ParseRecipients(native.String())
	_, nobody := ParseRecipients("# no key\n")
	for i, err := range []error{wrongWords, cutShort, secretAsPublic, nobody} {
		if err == nil || strings.Contains(err.Error(), native.String()[16:30]) {
			t.Errorf("case %d gives %v", i, err)
		}
	}
}
