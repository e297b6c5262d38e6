// Package publisher is the data owner's side of tempohash. [Publish] turns a
// network into a release, [Append] extends one, and [Resolve] maps a researcher's
// pseudonyms back to IDs.
package publisher

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy"
)

// An Owner is a secret key and the ledger of what was released under it.
type Owner struct {
	Key *hashing.Key
	// Ledger is the path of the ledger, which is beside the key unless changed.
	Ledger string
}

// Keygen writes a new secret key to path, and its public key to path + ".pub". It
// overwrites neither. An empty passphrase leaves the file unencrypted.
func Keygen(ctx context.Context, path, passphrase string) (*Owner, error) {
	public := path + ".pub"
	for _, name := range []string{path, public} {
		if _, err := os.Lstat(name); err == nil {
			return nil, fmt.Errorf("%s: %w, and keygen overwrites nothing: choose another name, or remove it yourself", name, fs.ErrExist)
		}
	}
	key := hashing.NewKey()
	// The secret comes last, so that a key on disk always has its public half.
	err := durable.Create(ctx, public, 0o644, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "untrusted comment: tempohash public key\n%s\n", key.PublicKey())
		return err
	})
	if err == nil {
		err = durable.Create(ctx, path, 0o600, func(w io.Writer) error { return key.Write(w, passphrase) })
	}
	if err != nil {
		if _, statErr := os.Lstat(path); statErr != nil && !errors.Is(err, fs.ErrExist) {
			os.Remove(public)
		}
		return nil, err
	}
	return &Owner{key, privacy.LedgerPath(path)}, nil
}

// OpenOwner reads a key file. It calls passphrase only if the file needs one.
func OpenOwner(path string, passphrase func() (string, error)) (*Owner, error) {
	file, err := os.Open(path)
	if err != nil {
		// The path is left out, in case someone gave the key itself.
		return nil, fmt.Errorf("cannot open the key file (%w): give the path that `tempohash keygen -o` wrote", errors.Unwrap(err))
	}
	defer file.Close()
	key, err := hashing.ReadKey(file, passphrase)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Owner{key, privacy.LedgerPath(path)}, nil
}

// Spent reads the ledger.
func (o *Owner) Spent() (*privacy.Ledger, error) {
	return privacy.ReadLedger(o.Ledger, o.Key.PublicKey().String())
}

// ErrWrongKey means that a release was published under another key.
var ErrWrongKey = errors.New("wrong key: the release was published under another one, so give that")

func (o *Owner) check(m *release.Manifest) error {
	if m.Signer != o.Key.PublicKey().String() {
		return ErrWrongKey
	}
	return nil
}
