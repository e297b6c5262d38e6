package privacy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"path/filepath"
	"time"

	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/privacy/internal/noise"
)

// ErrBudget is wrapped by the error for a release that the budget cannot cover.
var ErrBudget = errors.New("over the privacy budget")

// An Entry records one release.
type Entry struct {
	// Release is the release's ID, and Path is where it was to be written.
	Release string    `json:"release"`
	Path    string    `json:"path"`
	Time    time.Time `json:"time"`
	// Mechanism is [None] for a release without noise, whose loss is unbounded.
	Mechanism string  `json:"mechanism"`
	Unit      string  `json:"unit"`
	Epsilon   float64 `json:"epsilon"`
	Delta     float64 `json:"delta"`
}

func (e Entry) valid() bool {
	if e.Mechanism == None {
		return e.Epsilon == 0 && e.Delta == 0
	}
	return e.Mechanism != "" && e.Epsilon > 0 && e.Epsilon <= math.MaxFloat64 && e.Delta >= 0 && e.Delta < 1
}

// A Ledger lists the releases made under one key, oldest first.
type Ledger struct {
	// Budget is the cap on the total ε, or zero for none.
	Budget  float64
	Entries []Entry
}

// A Total is what several releases give away together.
type Total struct {
	// Epsilon and Delta are the sums over the releases with noise, rounded up.
	Epsilon, Delta float64
	// Unit is what the sums protect: the least that any of those releases does.
	Unit string
	// Unbounded says that there is no guarantee at all, whatever the sums are.
	Unbounded bool
}

// Total adds up the entries. It sums their decimals exactly, so that ten
// releases of 0.1 make 1.
func (l *Ledger) Total() Total {
	var total Total
	epsilon, delta := new(big.Rat), new(big.Rat)
	for _, e := range l.Entries {
		if e.Mechanism == None || !e.valid() {
			total.Unbounded = true
			continue
		}
		epsilon.Add(epsilon, noise.Decimal(e.Epsilon))
		delta.Add(delta, noise.Decimal(e.Delta))
		if total.Unit == "" || e.Mechanism != Synthetic {
			total.Unit = e.Unit
		}
	}
	total.Epsilon, total.Delta = roundUp(epsilon), roundUp(delta)
	if total.Epsilon > math.MaxFloat64 {
		total.Epsilon, total.Unbounded = math.MaxFloat64, true
	}
	return total
}

// roundUp returns a float64 that prints as exact, or as a little more.
func roundUp(exact *big.Rat) float64 {
	x, _ := exact.Float64()
	for x <= math.MaxFloat64 && noise.Decimal(x).Cmp(exact) < 0 {
		x = math.Nextafter(x, math.Inf(1))
	}
	return x
}

// LedgerPath returns where the ledger of a key file is: beside the real file,
// so that every symbolic link to one key shares one ledger.
func LedgerPath(keyPath string) string { return realPath(keyPath) + ".ledger" }

func realPath(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// Charge adds entry to the ledger, and returns once that is on disk. Call it
// before the release appears. It is safe against other processes.
//
// A positive budget replaces the ledger's cap, even if the entry is then
// refused, unless the total is unbounded; zero leaves the cap as it is. An entry that would take the total past
// the cap is refused with an error that wraps [ErrBudget].
func Charge(ctx context.Context, ledgerPath, keyID string, entry Entry, budget float64) (*Ledger, error) {
	if !(budget >= 0 && budget <= math.MaxFloat64) {
		return nil, fmt.Errorf("%w: --budget must be a finite number above 0", ErrParams)
	}
	if !entry.valid() {
		return nil, fmt.Errorf("%w: a ledger entry needs a mechanism with its ε and δ, or %q with neither", ErrParams, None)
	}
	unlock, err := durable.Lock(ctx, realPath(ledgerPath)+".lock")
	if err != nil {
		return nil, err
	}
	defer unlock()
	ledger, err := ReadLedger(ledgerPath, keyID)
	if err != nil {
		return nil, err
	}
	newCap := budget > 0 && budget != ledger.Budget
	if newCap {
		ledger.Budget = budget
	}
	refusal := ledger.add(entry)
	// A cap on what is unbounded already could never hold, and would only lock the key.
	if refusal == nil || newCap && !ledger.Total().Unbounded {
		if err := ledger.write(ctx, ledgerPath, keyID); err != nil {
			return nil, err
		}
	}
	if refusal != nil {
		return nil, refusal
	}
	return ledger, nil
}

// add appends entry unless the budget forbids it.
func (l *Ledger) add(entry Entry) error {
	next := Ledger{l.Budget, append(l.Entries, entry)}
	switch before, after := l.Total(), next.Total(); {
	case l.Budget == 0:
	case entry.Mechanism == None:
		return fmt.Errorf("%w: this key is capped at ε = %v, and a release without noise is unbounded: give --epsilon", ErrBudget, l.Budget)
	case before.Unbounded:
		return fmt.Errorf("%w: this key has made a release without noise, so no --budget can hold for its data: use a new key for data that has not been released", ErrBudget)
	case after.Unbounded || after.Epsilon > l.Budget:
		return fmt.Errorf("%w: this key has spent ε = %v of %v, and the release needs %v: lower --epsilon, or raise --budget",
			ErrBudget, before.Epsilon, l.Budget, entry.Epsilon)
	}
	*l = next
	return nil
}
