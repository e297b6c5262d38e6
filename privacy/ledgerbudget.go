package privacy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// DefaultBudgetDelta caps the total δ under a budget that names no cap for it.
// It is the largest δ in common use.
const DefaultBudgetDelta = 1e-5

// A Budget limits the releases under a key. Given to an [Account], each field that
// is set replaces the ledger's, and the others leave it as it is.
type Budget struct {
	// Epsilon and Delta cap the totals.
	Epsilon, Delta float64
	// Unit is [UnitPerson] to refuse releases that protect less. [UnitEvent], which
	// every mechanism protects, lifts that demand.
	Unit string
}

// Check returns an error that wraps [ErrParams] if a field is out of range.
func (b Budget) Check() error {
	switch {
	case !(b.Epsilon >= 0 && b.Epsilon <= math.MaxFloat64):
		return fmt.Errorf("%w: --budget must be a finite number above 0", ErrParams)
	case !(b.Delta >= 0 && b.Delta < 1):
		return fmt.Errorf("%w: --budget-delta must be above 0 and below 1, such as 1e-6", ErrParams)
	case b.Unit != "" && b.Unit != UnitPerson && b.Unit != UnitEvent:
		return fmt.Errorf("%w: --budget-unit is person, or event to lift that demand", ErrParams)
	}
	return nil
}

// Limits returns the budget in force, which is zero if there is none.
func (l *Ledger) Limits() Budget {
	b := l.stored()
	if b != (Budget{}) {
		b.Delta = cmp.Or(b.Delta, DefaultBudgetDelta)
	}
	return b
}

func (l *Ledger) stored() Budget { return Budget{l.Budget, l.BudgetDelta, l.BudgetUnit} }

func (l *Ledger) capped() bool { return l.stored() != Budget{} }

// admit sets the budget and appends entry, unless the budget refuses that. Even
// then the ledger may have changed, by a new budget.
func (l *Ledger) admit(entry Entry, budget Budget) (changed bool, refusal error) {
	old := l.stored()
	l.Budget, l.BudgetDelta = cmp.Or(budget.Epsilon, l.Budget), cmp.Or(budget.Delta, l.BudgetDelta)
	if l.BudgetUnit = cmp.Or(budget.Unit, l.BudgetUnit); l.BudgetUnit == UnitEvent {
		l.BudgetUnit = ""
	}
	if refusal = l.refuse(entry); refusal == nil {
		l.Entries = append(l.Entries, entry)
		return true, nil
	}
	// A budget that the past rules out for good would only lock the key.
	return l.stored() != old && !l.Total().Unbounded && !l.belowUnit(), fmt.Errorf("%w: %w", ErrBudget, refusal)
}

// belowUnit reports whether a past release protects less than the budget demands.
func (l *Ledger) belowUnit() bool {
	return l.BudgetUnit == UnitPerson && slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.strength() < personStrength })
}

func (l *Ledger) refuse(entry Entry) error {
	next := Ledger{Entries: append(slices.Clip(l.Entries), entry)}
	doubled := ""
	if next.Total().Doubled {
		doubled = ", since a release that protects a person counts twice beside one that protects less"
	}
	switch limits, before, after := l.Limits(), l.Total(), next.Total(); {
	case !l.capped():
	case entry.Mechanism == None:
		return errors.New("this key has a budget, and a release without noise is unbounded: give --epsilon")
	case before.Unbounded:
		return errors.New("this key has made a release without noise, so no --budget can hold for its data: use a new key for data that has not been released")
	case l.belowUnit():
		return errors.New("this key has made a release that protects less than a person, so --budget-unit person cannot hold for its data: use a new key for data that has not been released")
	case limits.Unit == UnitPerson && entry.strength() < personStrength:
		return fmt.Errorf("this key's budget demands that a whole person is protected, and the release protects only %s: give --protect person, or lift the demand with --budget-unit event", entry.Unit)
	case after.Unbounded || limits.Epsilon > 0 && after.Epsilon > limits.Epsilon:
		return fmt.Errorf("this key has spent ε = %v of %v, and the release would make it %v%s: lower --epsilon, or raise --budget", before.Epsilon, limits.Epsilon, after.Epsilon, doubled)
	case after.Delta > limits.Delta:
		return fmt.Errorf("this key has spent δ = %v of %v, and the release would make it %v: lower --delta, or raise --budget-delta", before.Delta, limits.Delta, after.Delta)
	}
	return nil
}
