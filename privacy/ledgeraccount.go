package privacy

import (
	"context"
	"fmt"

	"github.com/tempohash/tempohash/formats/durable"
)

// An Account is the ledger of one key. Its methods are safe against other processes.
type Account struct {
	// Ledger is the path of the ledger, and KeyID names the key.
	Ledger, KeyID string
	// KeyFile is the path of the key, beside which an anchor remembers the ledger.
	// If it is empty, nothing notices a lost ledger.
	KeyFile string
}

// Read returns the ledger, and writes nothing. If it is not the one that the key
// has used, the error wraps [ErrLedgerLost].
func (a Account) Read() (*Ledger, error) { return a.read(false) }

// read checks the ledger against the key's anchor. plain says that the run has neither noise nor a
// budget. If the key never had either, any ledger will do for that run: the total is unbounded in each.
func (a Account) read(plain bool) (*Ledger, error) {
	// The anchor is written last and read first, so it is never ahead of its ledger.
	known, err := a.readAnchor()
	if err != nil {
		return nil, err
	}
	ledger, err := ReadLedger(a.Ledger, a.KeyID)
	if err != nil || known.heldBy(ledger) || plain && !known.Capped && !known.Noise {
		return ledger, err
	}
	return nil, fmt.Errorf("%w: %s is missing, or lacks releases or a budget that the key had. Restore it, or name the right one with --ledger. "+
		"To forget the budget and what was spent, run `tempohash budget --start-afresh` with the same --key and --ledger", ErrLedgerLost, a.Ledger)
}

// Preview returns what [Account.Charge] would, and writes nothing.
func (a Account) Preview(entry Entry, budget Budget) (*Ledger, error) {
	if err := checkCharge(entry, budget); err != nil {
		return nil, err
	}
	ledger, err := a.read(entry.Mechanism == None && budget == Budget{})
	if err != nil {
		return nil, err
	}
	if _, refusal := ledger.admit(entry, budget); refusal != nil {
		return nil, refusal
	}
	return ledger, nil
}

// Charge adds entry to the ledger, and returns once that is on disk. Call it before
// the release appears.
//
// An entry that the budget does not allow is refused with an error that wraps
// [ErrBudget]. A new budget is stored even then, unless past releases rule it out.
func (a Account) Charge(ctx context.Context, entry Entry, budget Budget) (*Ledger, error) {
	if err := checkCharge(entry, budget); err != nil {
		return nil, err
	}
	unlock, err := a.lock(ctx)
	if err != nil {
		return nil, err
	}
	defer unlock()
	ledger, err := a.read(entry.Mechanism == None && budget == Budget{})
	if err != nil {
		return nil, err
	}
	kept := *ledger
	changed, refusal := ledger.admit(entry, budget)
	if changed {
		if err := ledger.write(ctx, a.Ledger, a.KeyID); err != nil {
			return nil, err
		}
		kept = *ledger
	}
	// A refusal anchors too, since it is what tempts an owner to delete the ledger.
	if ledger.Unanchored, err = a.writeAnchor(ctx, &kept); err != nil {
		return nil, err
	}
	if refusal != nil {
		return nil, refusal
	}
	return ledger, nil
}

func checkCharge(entry Entry, budget Budget) error {
	if !entry.valid() {
		return fmt.Errorf("%w: a ledger entry needs a mechanism with its ε and δ, or %q with neither", ErrParams, None)
	}
	return budget.Check()
}

// StartAfresh makes the key forget every ledger but this one, which it returns as
// it stands: empty and without a budget, if the file is missing. It erases no ledger.
func (a Account) StartAfresh(ctx context.Context) (*Ledger, error) {
	unlock, err := a.lock(ctx)
	if err != nil {
		return nil, err
	}
	defer unlock()
	ledger, err := ReadLedger(a.Ledger, a.KeyID)
	if err != nil {
		return nil, err
	}
	if ledger.Unanchored, err = a.writeAnchor(ctx, ledger); err != nil {
		return nil, err
	}
	return ledger, nil
}

// lock takes the key's lock before the ledger's, so that runs with two ledgers take turns too.
func (a Account) lock(ctx context.Context) (unlock func(), err error) {
	unlockKey := func() {}
	if _, err := a.atAnchor(func(path string) error {
		unlock, err := durable.Lock(ctx, path+".lock")
		if err == nil {
			unlockKey = unlock
		}
		return err
	}); err != nil {
		return nil, err
	}
	unlockLedger, err := durable.Lock(ctx, durable.RealPath(a.Ledger)+".lock")
	if err != nil {
		unlockKey()
		return nil, err
	}
	return func() { unlockLedger(); unlockKey() }, nil
}
