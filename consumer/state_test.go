package consumer

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
)

// goldenStates hold the first goldenStateEvents rows of events.csv beside them,
// which end inside a tie. They must never be written again.
var goldenStates = map[string]ReachOptions{
	"matrix.v1":                {},
	"matrix-directed-chain.v1": {Directed: true, Ties: Chain},
	"hll.v1":                   {Method: HLL, Precision: 6, In: true},
}

const goldenStateEvents = 200

func goldenState(t testing.TB, name string) []byte {
	t.Helper()
	state, err := os.ReadFile(filepath.Join("testdata", "state", name+".state"))
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func TestGoldenStatesResume(t *testing.T) {
	var events []formats.Event
	ids, err := formats.Scan(t.Context(), []string{filepath.Join("testdata", "state", "events.csv")}, formats.ReadOptions{},
		func(batch []formats.Event, _ []string) error {
			events = append(events, batch...)
			return nil
		})
	if err != nil || events[goldenStateEvents-1].T != events[goldenStateEvents].T {
		t.Fatalf("the events do not have their tie (%v)", err)
	}
	for name, options := range goldenStates {
		s := resumed(t, goldenState(t, name), options)
		mustAdd(t, s, ids, events[goldenStateEvents:])
		want := sizesByID(mustReach(t, networkFrom(t, ids, events), options))
		if s.Events() != int64(len(events)) || !maps.Equal(streamSizes(t, s), want) {
			t.Errorf("%s: the sizes differ from those of one run", name)
		}
	}
}

func TestStateRefusesOtherOptions(t *testing.T) {
	for name, others := range map[string][]StreamOptions{
		"matrix.v1": {{ReachOptions{Directed: true}, false}, {ReachOptions{Ties: Chain}, false}, {ReachOptions{Method: HLL}, false}, {FoldCase: true}},
		"hll.v1":    {{ReachOptions{Method: HLL}, false}, {}},
	} {
		for _, options := range others {
			if _, err := ReadStream(bytes.NewReader(goldenState(t, name)), options); !errors.Is(err, ErrOption) {
				t.Errorf("%s with %+v: error %v, want ErrOption", name, options, err)
			}
		}
	}
}

func resealedState(state []byte) []byte {
	content := slices.Clone(state[:max(0, len(state)-sha256.Size)])
	sum := sha256.Sum256(content)
	return append(content, sum[:]...)
}

func TestStateThatLiesIsRefused(t *testing.T) {
	state := goldenState(t, "matrix.v1")
	edited := func(old, replacement string) []byte {
		return resealedState(bytes.Replace(state, []byte(old), []byte(replacement), 1))
	}
	flipped := slices.Clone(state)
	flipped[len(state)/2] ^= 1
	for name, c := range map[string]struct {
		state []byte
		want  string
	}{
		"empty":         {nil, "not a tempohash state"},
		"newer":         {edited("state 1", "state 2"), "upgrade"},
		"flipped":       {flipped, "damaged"},
		"cut":           {state[:len(state)-1], "damaged"},
		"cut, resealed": {resealedState(state[:len(state)-1]), "damaged"},
		"padded":        {resealedState(append(slices.Clone(state), 0)), "damaged"},
		"many nodes":    {edited(`"nodes":`, `"nodes":99999999`), "damaged"},
		"more nodes":    {edited(`"nodes":`, `"nodes":1`), "damaged"},
		"odd ties":      {edited(`"strict"`, `"\u001b[2J"`), "damaged"},
	} {
		if _, err := ReadStream(bytes.NewReader(c.state), StreamOptions{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", name, err, c.want)
		}
	}
}

// FuzzReadStream redoes the checksum, so that the fuzzer gets past it. Whatever
// opens must resume, give sizes in range, and be stored in a form that opens.
func FuzzReadStream(f *testing.F) {
	ids, events := mixingEvents(5, 6)
	for name, options := range goldenStates {
		f.Add(goldenState(f, name))
		f.Add(stateOf(f, streamOf(f, options, ids, events)))
	}
	f.Fuzz(func(t *testing.T, state []byte) {
		for _, options := range goldenStates {
			for _, state := range [][]byte{state, resealedState(state)} {
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				s, err := ReadStream(bytes.NewReader(state), StreamOptions{ReachOptions: options})
				runtime.ReadMemStats(&after)
				if taken := after.TotalAlloc - before.TotalAlloc; taken > 1<<20+500*uint64(len(state)) {
					t.Fatalf("%d bytes of state took %d of memory", len(state), taken)
				}
				if err != nil {
					continue
				}
				more := slices.Clone(events)
				for i := range more {
					more[i].T = s.matrix.Latest
				}
				mustAdd(t, s, ids, more)
				sizes := streamSizes(t, s)
				for _, size := range sizes {
					if size < 1 || size > len(sizes) {
						t.Fatalf("size %d among %d nodes", size, len(sizes))
					}
				}
				if !maps.Equal(streamSizes(t, resumed(t, stateOf(t, s), options)), sizes) {
					t.Fatal("storing the state has changed its sizes")
				}
			}
		}
	})
}
