package privacy

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/tempohash/tempohash/formats/durable"
)

// ledgerVersion is the newest version. A ledger is written in the lowest that holds it.
const ledgerVersion = 2

var errOtherKey = errors.New("belongs to another key: keep it with that key, and give this key a file name of its own")

// ledgerFile is a ledger on disk. Budget is a pointer so that a lost field is
// not taken for the absence of a cap.
type ledgerFile struct {
	Version int      `json:"version"`
	KeyID   string   `json:"key_id"`
	Budget  *float64 `json:"budget"`
	// These two are in version 2 alone, and always there.
	BudgetDelta *float64 `json:"budget_delta,omitempty"`
	BudgetUnit  *string  `json:"budget_unit,omitempty"`
	Entries     []Entry  `json:"entries"`
}

// ReadLedger reads the ledger of the key with this ID. A missing file is an empty
// ledger. A damaged file, a newer version and another key's ledger are errors.
func ReadLedger(ledgerPath, keyID string) (*Ledger, error) {
	data, err := os.ReadFile(ledgerPath)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Lstat(ledgerPath); errors.Is(err, fs.ErrNotExist) {
			return &Ledger{}, nil
		}
		// A link to nowhere is a lost ledger, unless a first charge has just landed.
		data, err = os.ReadFile(ledgerPath)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the ledger: %w", err)
	}
	ledger, err := decodeLedger(data, keyID)
	if err != nil {
		return nil, fmt.Errorf("the ledger %s %w", ledgerPath, err)
	}
	return ledger, nil
}

// decodeLedger never quotes data in an error, as it might be a misplaced key.
func decodeLedger(data []byte, keyID string) (*Ledger, error) {
	damaged := errors.New("is damaged: restore it from a backup, since a new one would forget what was spent")
	var head struct{ Version int }
	if json.Unmarshal(data, &head) != nil || head.Version < 1 {
		return nil, damaged
	}
	if head.Version > ledgerVersion {
		return nil, fmt.Errorf("has the newer version %d: upgrade tempohash", head.Version)
	}
	var file ledgerFile
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&file) != nil || file.Budget == nil || file.Entries == nil ||
		slices.ContainsFunc(file.Entries, func(e Entry) bool { return !e.valid() }) {
		return nil, damaged
	}
	ledger := &Ledger{Budget: *file.Budget, Entries: file.Entries}
	if second := file.Version == 2; second != (file.BudgetDelta != nil) || second != (file.BudgetUnit != nil) {
		return nil, damaged
	} else if second {
		ledger.BudgetDelta, ledger.BudgetUnit = *file.BudgetDelta, *file.BudgetUnit
	}
	if ledger.stored().Check() != nil {
		return nil, damaged
	}
	if file.KeyID != keyID {
		return nil, errOtherKey
	}
	return ledger, nil
}

func (l *Ledger) write(ctx context.Context, path, keyID string) error {
	return durable.Replace(ctx, path, 0o600, func(w io.Writer) error { return l.encode(w, keyID) })
}

func (l *Ledger) encode(w io.Writer, keyID string) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	file := ledgerFile{Version: 1, KeyID: keyID, Budget: &l.Budget, Entries: append([]Entry{}, l.Entries...)}
	// A reader of version 1 would add a person's ε to a pair's as it stands.
	if l.BudgetDelta != 0 || l.BudgetUnit != "" || slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Unit == UnitPerson }) {
		file.Version, file.BudgetDelta, file.BudgetUnit = 2, &l.BudgetDelta, &l.BudgetUnit
	}
	return encoder.Encode(file)
}
