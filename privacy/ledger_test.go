package privacy

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tempohash/tempohash/formats/durable"
)

const keyID = "0123456789abcdef"

func spend(epsilon float64) Entry { return Entry{Mechanism: Synthetic, Epsilon: epsilon} }

func golden(t testing.TB) []byte {
	t.Helper()
	_, data := goldenOfVersion(t, "ledger", 1)
	return data
}

// stored returns the path of a ledger with this content, or of none for nil.
func stored(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "key.ledger")
	if data != nil {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return path
}

func mustRead(t *testing.T, path string) *Ledger {
	t.Helper()
	ledger, err := ReadLedger(path, keyID)
	if err != nil {
		t.Fatal(err)
	}
	return ledger
}

func TestVersion1Opens(t *testing.T) {
	ledger := mustRead(t, "testdata/v1.ledger")
	if want := (Total{Epsilon: 0.3, Delta: 1e-9, Unit: "any one event"}); ledger.Total() != want || ledger.Budget != 2 {
		t.Errorf("got %+v with a cap of %v", ledger.Total(), ledger.Budget)
	}
	if e := ledger.Entries[1]; e.Release != "second" || e.Path != "releases/summer" || e.Time.Month() != 6 {
		t.Errorf("got %+v", e)
	}
}

func TestTotalRoundsUp(t *testing.T) {
	if got := (&Ledger{Entries: []Entry{spend(1e9), spend(1e-9)}}).Total().Epsilon; got != math.Nextafter(1e9, 2e9) {
		t.Errorf("got %v", got)
	}
	if got := (&Ledger{Entries: []Entry{spend(math.MaxFloat64), spend(math.MaxFloat64)}}).Total(); !got.Unbounded {
		t.Errorf("got %+v", got)
	}
}

func TestConcurrentChargesFillTheCapExactly(t *testing.T) {
	path := stored(t, nil)
	var accepted atomic.Int32
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			if _, err := Charge(t.Context(), path, keyID, spend(0.1), 1); err == nil {
				accepted.Add(1)
			} else if !errors.Is(err, ErrBudget) {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if ledger := mustRead(t, path); accepted.Load() != 10 || len(ledger.Entries) != 10 || ledger.Total().Epsilon != 1 {
		t.Errorf("accepted %d, and recorded %+v", accepted.Load(), ledger)
	}
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestCap(t *testing.T) {
	type step struct {
		entry  Entry
		budget float64
		want   error
	}
	plain := Entry{Mechanism: None}
	for name, steps := range map[string][]step{
		"persists":            {{spend(1), 1.5, nil}, {spend(1), 0, ErrBudget}, {plain, 0, ErrBudget}, {spend(0.5), 0, nil}},
		"can be raised":       {{spend(1), 1, nil}, {spend(1), 2, nil}, {spend(1e-9), 0, ErrBudget}},
		"outlives a refusal":  {{spend(2), 1, ErrBudget}, {spend(2), 0, ErrBudget}, {spend(1), 0, nil}},
		"cannot undo a plain": {{plain, 0, nil}, {spend(1), 0, nil}, {spend(1), 100, ErrBudget}},
		"is validated":        {{spend(1), math.NaN(), ErrParams}, {spend(1), -1, ErrParams}, {spend(-1), 0, ErrParams}, {spend(math.NaN()), 0, ErrParams}},
	} {
		path, accepted := stored(t, nil), 0
		for i, s := range steps {
			if _, err := Charge(t.Context(), path, keyID, s.entry, s.budget); !errors.Is(err, s.want) {
				t.Errorf("%s, step %d: got %v, want %v", name, i, err, s.want)
			}
			if s.want == nil {
				accepted++
			}
		}
		if ledger := mustRead(t, path); len(ledger.Entries) != accepted || ledger.Total().Unbounded != (steps[0].entry == plain) {
			t.Errorf("%s: recorded %+v", name, ledger)
		}
	}
}

func TestUnreadableLedgerIsRefusedAndKept(t *testing.T) {
	good := string(golden(t))
	edit := func(old, with string) string { return strings.Replace(good, old, with, 1) }
	for content, want := range map[string]string{
		"": "damaged", "{}": "damaged", good[:len(good)/2]: "damaged", good + good: "damaged",
		edit(`"budget": 2,`, ""):             "damaged",
		edit(`"entries"`, `"entrees"`):       "damaged",
		edit("0.2", "-0.2"):                  "damaged",
		edit(`"epsilon": 0.2,`, ""):          "damaged",
		edit(`"version": 1`, `"version": 3`): "newer",
		edit(`"version": 1`, `"version": 2`): "damaged",
		edit(keyID, "other"):                 "another key",
	} {
		path := stored(t, []byte(content))
		_, err := Charge(t.Context(), path, keyID, spend(0.1), 5)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || string(after) != content {
			t.Errorf("got %v, want %q and no change, for %s", err, want, content)
		}
	}
}

func TestDiskFailureLeavesAWholeLedger(t *testing.T) {
	full, failed := errors.New("disk full"), map[string]bool{}
	for failing := 0; ; failing++ {
		path, calls := stored(t, golden(t)), 0
		ctx := durable.Observe(t.Context(), func(step, _ string) error {
			if calls++; calls-1 != failing {
				return nil
			}
			failed[step] = true
			return full
		})
		_, err := Charge(ctx, path, keyID, spend(1), 0)
		total := mustRead(t, path).Total().Epsilon
		if calls <= failing {
			if err != nil || total != 1.3 || len(failed) != 3 {
				t.Errorf("got %v and a total of %v, after failures at %v", err, total, failed)
			}
			return
		}
		if !errors.Is(err, full) || total != 0.3 && total != 1.3 {
			t.Errorf("step %d: got %v and a total of %v", failing, err, total)
		}
		if _, err := Charge(t.Context(), path, keyID, spend(0.1), 0); err != nil {
			t.Errorf("step %d: the next charge gave %v", failing, err)
		}
	}
}

func TestLinksShareOneLedger(t *testing.T) {
	key, link := stored(t, []byte("key")), filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(key, link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	if LedgerPath(link) != LedgerPath(key) {
		t.Errorf("%s is not %s", LedgerPath(link), LedgerPath(key))
	}
	if err := os.Remove(key); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadLedger(link, keyID); err == nil {
		t.Error("a link to a lost ledger reads as an empty one")
	}
}

func FuzzLedger(f *testing.F) {
	f.Add(golden(f))
	f.Add([]byte(`{"version":2,"key_id":"` + keyID + `","budget":1,"budget_delta":1e-6,"budget_unit":"","entries":[]}`))
	f.Add([]byte(`{"version":1,"key_id":"` + keyID + `","budget":0,"entries":[{"mechanism":"none"}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		ledger, err := decodeLedger(data, keyID)
		if err != nil {
			return
		}
		var saved bytes.Buffer
		if ledger.encode(&saved, keyID) != nil {
			return // a zone that JSON reads but will not write
		}
		again, err := decodeLedger(saved.Bytes(), keyID)
		if total := ledger.Total(); err != nil || !(total.Epsilon >= 0) || !reflect.DeepEqual(again.Total(), total) || again.Budget != ledger.Budget {
			t.Errorf("%+v was saved and read as %+v, %v", ledger, again, err)
		}
	})
}
