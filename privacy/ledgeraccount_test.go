package privacy

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tempohash/tempohash/formats/durable"
)

func loss(unit string, epsilon, delta float64) Entry {
	return Entry{Release: rand.Text(), Mechanism: Synthetic, Unit: unit, Epsilon: epsilon, Delta: delta}
}

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

// newAccount has a key file, and settings of its own.
func newAccount(t *testing.T) Account {
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(name, t.TempDir())
	}
	key := filepath.Join(t.TempDir(), "key")
	wantError(t, os.WriteFile(key, nil, 0o600), nil)
	return Account{LedgerPath(key), keyID, key}
}

func wantCharge(t *testing.T, a Account, entry Entry, budget Budget, want error) {
	t.Helper()
	_, err := a.Preview(entry, budget)
	wantError(t, err, want)
	_, err = a.Charge(t.Context(), entry, budget)
	wantError(t, err, want)
}

func TestBudgetCapsDelta(t *testing.T) {
	a := Account{Ledger: stored(t, golden(t)), KeyID: keyID} // has spent 1e-9
	wantCharge(t, a, loss(UnitEvent, 1e-9, 0.999999), Budget{}, ErrBudget)
	wantCharge(t, a, loss(UnitEvent, 0.1, 1e-5), Budget{}, ErrBudget)
	wantCharge(t, a, loss(UnitEvent, 0.1, 9.999e-6), Budget{}, nil)
	if data, _ := os.ReadFile(a.Ledger); !bytes.Contains(data, []byte(`"version": 1`)) {
		t.Errorf("nothing new is used in %s", data)
	}
	wantCharge(t, a, loss(UnitEvent, 0.1, 1e-5), Budget{Delta: 3e-5}, nil)
	wantCharge(t, a, loss(UnitEvent, 0.1, 1e-5), Budget{Epsilon: 3}, nil)
	wantCharge(t, a, loss(UnitEvent, 0.1, 1e-9), Budget{}, ErrBudget)
	wantCharge(t, a, loss(UnitEvent, 0.1, 1e-9), Budget{Delta: math.NaN()}, ErrParams)
}

func TestBudgetDemandsPerson(t *testing.T) {
	a := newAccount(t)
	wantCharge(t, a, loss(UnitPair, 1, 0), Budget{Unit: UnitPerson}, ErrBudget)
	wantCharge(t, a, loss(UnitPair, 1, 0), Budget{}, ErrBudget)
	wantCharge(t, a, Entry{Mechanism: None}, Budget{}, ErrBudget)
	wantCharge(t, a, loss(UnitPerson, 1, 0), Budget{Epsilon: 2.5}, nil)
	wantCharge(t, a, loss(UnitPair, 1, 0), Budget{Unit: UnitEvent}, ErrBudget) // 2 + 1
	wantCharge(t, a, loss(UnitPair, 0.25, 0), Budget{}, nil)
	wantCharge(t, a, loss(UnitPerson, 0.01, 0), Budget{Unit: UnitPerson}, ErrBudget) // too late, and not stored
	wantCharge(t, a, loss(UnitPair, 0.25, 0), Budget{}, nil)
}

func TestTotalIsForTheWeakestUnit(t *testing.T) {
	person, both := loss(UnitPerson, 1, 1e-9), (1+math.E)*1e-9
	for _, c := range []struct {
		entries []Entry
		want    Total
	}{
		{[]Entry{person, person}, Total{Epsilon: 2, Delta: 2e-9, Unit: UnitPerson}},
		{[]Entry{person, loss(UnitPair, 0.5, 0)}, Total{Epsilon: 2.5, Delta: both, Unit: UnitPair, Doubled: true}},
		{[]Entry{loss(UnitEvent, 1, 0), person, loss(UnitPair, 1, 0)}, Total{Epsilon: 4, Delta: both, Unit: UnitEvent, Doubled: true}},
		{[]Entry{loss(UnitPerson, 1000, 0), loss(UnitPerson, 1000, 0.5), loss(UnitPair, 1, 0)}, Total{Epsilon: 4001, Delta: 1.5, Unit: UnitPair, Doubled: true}},
	} {
		got := (&Ledger{Entries: c.entries}).Total()
		if got.Epsilon != c.want.Epsilon || got.Unit != c.want.Unit || got.Doubled != c.want.Doubled || !(got.Delta >= c.want.Delta && got.Delta <= c.want.Delta*(1+1e-9)) {
			t.Errorf("got %+v, want %+v", got, c.want)
		}
	}
}

func TestVersion2Opens(t *testing.T) {
	ledger := mustRead(t, "testdata/v2.ledger")
	if ledger.Limits() != (Budget{2, 1e-6, UnitPerson}) || ledger.Total() != (Total{Epsilon: 0.5, Delta: 1e-9, Unit: UnitPerson}) {
		t.Errorf("got %+v", ledger)
	}
	var saved bytes.Buffer
	if err := (&Ledger{Entries: ledger.Entries}).encode(&saved, keyID); err != nil || !strings.Contains(saved.String(), `"version": 2`) {
		t.Errorf("a person's entry is saved as %s, %v", &saved, err)
	}
}

func TestLostLedgerStopsCharges(t *testing.T) {
	a, entry := newAccount(t), loss(UnitPair, 0.1, 0)
	other := Account{stored(t, nil), keyID, a.KeyFile}
	wantError(t, os.WriteFile(a.Ledger, golden(t), 0o600), nil)
	wantCharge(t, other, entry, Budget{}, ErrLedgerLost) // with no anchor yet

	example, _ := os.ReadFile("testdata/v1.anchor")
	wantError(t, os.WriteFile(a.KeyFile+".anchor", example, 0o600), nil)
	wantError(t, os.Rename(a.Ledger, other.Ledger), nil)
	wantCharge(t, a, entry, Budget{Epsilon: 9}, ErrLedgerLost)
	wantCharge(t, a, Entry{Mechanism: None}, Budget{}, ErrLedgerLost)
	wantCharge(t, other, entry, Budget{}, nil) // it has only moved

	wantError(t, os.WriteFile(a.Ledger, golden(t), 0o600), nil)
	wantCharge(t, a, entry, Budget{}, ErrLedgerLost) // a stale backup

	for _, damage := range []string{"", `{"version":2}`} {
		wantError(t, os.WriteFile(a.KeyFile+".anchor", []byte(damage), 0o600), nil)
		if _, err := a.Read(); err == nil {
			t.Errorf("the anchor %q is accepted", damage)
		}
	}
	_, err := a.StartAfresh(t.Context())
	wantError(t, err, nil)
	wantCharge(t, a, entry, Budget{}, nil)
}

func TestKeyInAReadOnlyFolderIsAnchored(t *testing.T) {
	a := newAccount(t)
	a.Ledger = stored(t, nil)
	ctx := durable.Observe(t.Context(), func(_, path string) error {
		if strings.HasPrefix(path, filepath.Dir(durable.RealPath(a.KeyFile))) {
			return fs.ErrPermission
		}
		return nil
	})
	ledger, err := a.Charge(ctx, loss(UnitPair, 1, 0), Budget{Epsilon: 1})
	if _, absent := os.Stat(a.KeyFile + ".anchor"); err != nil || ledger.Unanchored || absent == nil {
		t.Fatalf("got %+v, %v, %v", ledger, err, absent)
	}
	a.Ledger = stored(t, nil)
	wantCharge(t, a, loss(UnitPair, 1, 0), Budget{}, ErrLedgerLost)
}

func TestOneOfSeveralFirstLedgersWins(t *testing.T) {
	key := newAccount(t).KeyFile
	var accepted atomic.Int32
	var group sync.WaitGroup
	for range 8 {
		a := Account{stored(t, nil), keyID, key}
		group.Go(func() {
			if _, err := a.Charge(t.Context(), loss(UnitPair, 1, 0), Budget{Epsilon: 1}); err == nil {
				accepted.Add(1)
			} else if !errors.Is(err, ErrLedgerLost) {
				t.Error(err)
			}
		})
	}
	if group.Wait(); accepted.Load() != 1 {
		t.Errorf("%d were accepted", accepted.Load())
	}
}

func TestFailedChargeNeverLocksTheKey(t *testing.T) {
	for failing, failed := 0, true; failed; failing++ {
		a, calls := newAccount(t), 0
		wantCharge(t, a, loss(UnitPair, 1, 0), Budget{Epsilon: 3}, nil)
		_, err := a.Charge(durable.Observe(t.Context(), func(_, _ string) error {
			if calls++; calls-1 == failing {
				return errors.New("disk full")
			}
			return nil
		}), loss(UnitPair, 1, 0), Budget{})
		failed = err != nil
		wantCharge(t, a, loss(UnitPair, 1, 0), Budget{}, nil)
	}
}
