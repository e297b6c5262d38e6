package emit

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
)

// filesOf publishes under a fixed salt, and returns the files with their hashes.
func filesOf(t *testing.T, key *hashing.Key, ids []string, events []formats.Event, directed bool, tick formats.Time) []release.File {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	network, err := formats.NewNetwork(ids, events)
	check(err)
	content, err := Pseudonymised(t.Context(), network, directed, tick)
	check(err)
	manifest := content.Manifest(key, 3, 1+len(ids)/3)
	manifest.Salt = strings.Repeat("5a", release.SaltBytes)
	writer, err := release.NewWriter(filepath.Join(t.TempDir(), "release"))
	check(err)
	defer writer.Close()
	check(writer.Begin(manifest, release.Recipients{}))
	hashed, err := content.Hash(t.Context(), key, manifest, formats.Resources{})
	check(err)
	check(hashed.Write(t.Context(), writer, formats.Resources{}))
	written, err := writer.Commit(t.Context(), key.Signer())
	check(err)
	return written.Files
}

func TestRowOrderRepeatsAndSelfLoopsChangeNoByte(t *testing.T) {
	key := hashing.NewKey()
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		n, directed, tick := 2+random.IntN(200), seed%2 == 0, formats.IntTime(int64(seed%3)*400)
		ids, renamed, place := make([]string, n), make([]string, n), random.Perm(n)
		for u := range ids {
			ids[u] = fmt.Sprint(u)
			renamed[place[u]] = ids[u]
		}
		var events, shuffled []formats.Event
		for range random.IntN(40000) {
			e := formats.Event{U: random.Uint32N(uint32(n)), V: random.Uint32N(uint32(n)), T: formats.IntTime(2 * random.Int64N(500))}
			events = append(events, e)
			if e.U, e.V = uint32(place[e.U]), uint32(place[e.V]); !directed && random.IntN(2) == 0 {
				e.U, e.V = e.V, e.U
			}
			shuffled = append(shuffled, e, e, formats.Event{U: e.U, V: e.U, T: formats.IntTime(random.Int64N(2000) - 500)})
		}
		random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		if !slices.Equal(filesOf(t, key, ids, events, directed, tick), filesOf(t, key, renamed, shuffled, directed, tick)) {
			t.Fatalf("seed %d: the files differ", seed)
		}
	}
}
