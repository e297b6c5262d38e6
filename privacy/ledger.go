package privacy

import (
	"context"
	"errors"
	"math"
	"math/big"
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
	// BudgetDelta and BudgetUnit are the rest of the budget, if they were given. See [Ledger.Limits].
	BudgetDelta float64
	BudgetUnit  string
	// Unanchored is set by a charge that had no place to remember this ledger, so
	// that its loss would go unnoticed.
	Unanchored bool
}

// A Total is what several releases give away together.
type Total struct {
	// Epsilon and Delta are the sums, for Unit, over the releases with noise, rounded up.
	Epsilon, Delta float64
	// Unit is what the sums protect: the least that any of those releases does.
	Unit string
	// Unbounded says that there is no guarantee at all, whatever the sums are.
	Unbounded bool
	// Doubled says that releases which protect a person count twice, because Unit is less.
	Doubled bool
}

// Total adds up the entries. It sums their decimals exactly, so that ten
// releases of 0.1 make 1.
func (l *Ledger) Total() Total {
	var total Total
	var noisy []Entry
	weakest := personStrength
	for _, e := range l.Entries {
		if e.Mechanism == None || !e.valid() {
			total.Unbounded = true
			continue
		}
		if noisy = append(noisy, e); e.strength() <= weakest {
			weakest, total.Unit = e.strength(), e.Unit
		}
	}
	epsilon, delta := new(big.Rat), new(big.Rat)
	for _, e := range noisy {
		epsilon.Add(epsilon, noise.Decimal(e.Epsilon))
		delta.Add(delta, noise.Decimal(e.Delta))
		// To change a pair or an event is to remove one of its people and add them
		// back changed: two steps, which cost 2ε and (1 + e^ε)δ.
		if e.strength() == personStrength && weakest < personStrength {
			total.Doubled = true
			epsilon.Add(epsilon, noise.Decimal(e.Epsilon))
			delta.Add(delta, noise.Decimal(e.secondDelta()))
		}
	}
	total.Epsilon, total.Delta = roundUp(epsilon), roundUp(delta)
	if total.Epsilon > math.MaxFloat64 {
		total.Epsilon, total.Unbounded = math.MaxFloat64, true
	}
	return total
}

// expMargin is far above the rounding error of a finite math.Exp and a product.
const expMargin = 1 + 1e-12

// secondDelta is at least e^ε·δ, or else 1, which bounds any probability.
func (e Entry) secondDelta() float64 {
	if e.Delta == 0 {
		return 0
	}
	return min(math.Exp(e.Epsilon)*e.Delta*expMargin, 1)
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
func LedgerPath(keyPath string) string { return durable.RealPath(keyPath) + ".ledger" }

// Charge is [Account.Charge] for a ledger without a key file, and a budget of ε alone.
func Charge(ctx context.Context, ledgerPath, keyID string, entry Entry, budget float64) (*Ledger, error) {
	return Account{Ledger: ledgerPath, KeyID: keyID}.Charge(ctx, entry, Budget{Epsilon: budget})
}
