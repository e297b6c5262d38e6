package privacy

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/tempohash/tempohash/formats/durable"
)

// ErrLedgerLost is wrapped by the error for a ledger that lacks what the key has spent.
var ErrLedgerLost = errors.New("not the ledger that this key has used")

const anchorVersion = 1

// An anchor is a key's memory of its ledger. It knows the ledger by its content and
// not by its path, so that folders can move. The zero value remembers nothing.
type anchor struct {
	Version  int    `json:"version"`
	KeyID    string `json:"key_id"`
	Releases int    `json:"releases"`
	Digest   string `json:"digest"`
	Capped   bool   `json:"capped"`
	Noise    bool   `json:"noise"`
}

func anchorOf(l *Ledger, keyID string) anchor {
	noise := slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Mechanism != None })
	return anchor{anchorVersion, keyID, len(l.Entries), digest(l.Entries), l.capped(), noise}
}

// digest covers the IDs of the releases, which are random.
func digest(entries []Entry) string {
	sum := sha256.New()
	for _, e := range entries {
		fmt.Fprintln(sum, e.Release)
	}
	return hex.EncodeToString(sum.Sum(nil))
}

// heldBy reports whether a ledger has all that the anchor remembers. It may have later
// releases too, which a crash or an older tempohash leaves unanchored.
func (k anchor) heldBy(l *Ledger) bool {
	return k == anchor{} || len(l.Entries) >= k.Releases && digest(l.Entries[:k.Releases]) == k.Digest && (l.capped() || !k.Capped)
}

// anchorPaths lists where the anchor may be, the best first: beside the key, or else
// with the user's settings. One that is there stays there, since it is the newer.
func (a Account) anchorPaths() (paths []string) {
	if a.KeyFile == "" {
		return nil
	}
	if info, err := os.Stat(a.KeyFile); err == nil && info.Mode().IsRegular() {
		paths = append(paths, durable.RealPath(a.KeyFile)+".anchor")
	}
	settings, err := os.UserConfigDir()
	if err != nil {
		return paths
	}
	const nameBytes = 16 // of the hash: too many for two keys to share a name by chance
	name := sha256.Sum256([]byte(a.KeyID))
	spare := filepath.Join(settings, "tempohash", hex.EncodeToString(name[:nameBytes])+".anchor")
	if _, err := os.Lstat(spare); err == nil {
		return []string{spare}
	}
	return append(paths, spare)
}

// atAnchor calls write with each place in turn, until one is not read-only.
func (a Account) atAnchor(write func(path string) error) (done bool, err error) {
	for _, path := range a.anchorPaths() {
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil {
			continue
		}
		if err := write(path); !errors.Is(err, fs.ErrPermission) && !errors.Is(err, syscall.EROFS) {
			return err == nil, err
		}
	}
	return false, nil
}

func (a Account) writeAnchor(ctx context.Context, l *Ledger) (nowhere bool, err error) {
	done, err := a.atAnchor(func(path string) error {
		return durable.Replace(ctx, path, 0o600, func(w io.Writer) error { return json.NewEncoder(w).Encode(anchorOf(l, a.KeyID)) })
	})
	return !done, err
}

func (a Account) readAnchor() (anchor, error) {
	for _, path := range a.anchorPaths() {
		if _, err := os.Lstat(path); err != nil {
			continue
		}
		data, err := os.ReadFile(path)
		var k anchor
		switch damaged := json.Unmarshal(data, &k) != nil; {
		case err != nil:
			return anchor{}, fmt.Errorf("cannot read the key's anchor: %w", err)
		case k.Version > anchorVersion:
			return anchor{}, fmt.Errorf("%s has the newer version %d: upgrade tempohash", path, k.Version)
		case damaged || k.Version < 1 || k.Releases < 0 || k.KeyID == "":
			return anchor{}, fmt.Errorf("%s, which remembers the key's ledger, is damaged: restore it, or accept the ledger as it is with `tempohash budget --start-afresh`", path)
		case k.KeyID == a.KeyID: // or else an earlier key of this name left it
			return k, nil
		}
	}
	if a.KeyFile == "" {
		return anchor{}, nil
	}
	// Without an anchor, the key's ledger is the one beside it.
	beside, err := ReadLedger(LedgerPath(a.KeyFile), a.KeyID)
	switch {
	case errors.Is(err, errOtherKey):
		return anchor{}, nil
	case err != nil:
		return anchor{}, err
	}
	return anchorOf(beside, a.KeyID), nil
}
