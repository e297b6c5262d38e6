// Package publisher is the data owner's side of tempohash. [Publish] turns a
// network into a release, [Append] extends one, and [Resolve] maps a researcher's
// pseudonyms back to IDs.
package publisher

import (
	"bytes"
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
	// Key remembers its ledger beside [hashing.Key.File], which [Keygen] and [OpenOwner]
	// set. A key without a file cannot notice a lost ledger.
	Key *hashing.Key
	// Ledger is the path of the ledger, which is beside the key unless changed.
	Ledger string
}

// Keygen writes a new secret key to path, and its public key to path + ".pub". It
// overwrites neither. An empty passphrase leaves the file unencrypted.
//
// A kill can leave the secret key without the public one. Keygen then still
// refuses to make a new key, but writes the missing file.
func Keygen(ctx context.Context, path, passphrase string) (*Owner, error) {
	public := path + ".pub"
	durable.Tidy(path)
	durable.Tidy(public)
	_, secretErr := os.Lstat(path)
	switch _, publicErr := os.Lstat(public); {
	case secretErr == nil && publicErr != nil && restorePublic(ctx, path, passphrase):
		return nil, fmt.Errorf("%s: %w, and keygen overwrites nothing. Its public key was missing, and is now in %s", path, fs.ErrExist, public)
	case secretErr == nil:
		return nil, keyExists(path)
	case publicErr == nil:
		return nil, keyExists(public)
	}
	key := hashing.NewKey()
	var secret bytes.Buffer
	if err := key.Write(&secret, passphrase); err != nil {
		return nil, err
	}
	err := createWith(ctx, path, 0o600, secret.Bytes())
	if err == nil {
		err = createWith(ctx, public, 0o644, publicFile(key))
	}
	if err != nil {
		// Nobody has seen this key, so it can go.
		if holds(public, publicFile(key)) {
			os.Remove(public)
		}
		if holds(path, secret.Bytes()) {
			os.Remove(path)
		}
		return nil, err
	}
	return &Owner{key.StoredAt(path), privacy.LedgerPath(path)}, nil
}

func keyExists(path string) error {
	return fmt.Errorf("%s: %w, and keygen overwrites nothing: choose another name, or remove it yourself", path, fs.ErrExist)
}

func publicFile(key *hashing.Key) []byte {
	return fmt.Appendf(nil, "untrusted comment: tempohash public key\n%s\n", key.PublicKey())
}

func restorePublic(ctx context.Context, path, passphrase string) (done bool) {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	owner, err := OpenOwner(path, func() (string, error) { return passphrase, nil })
	return err == nil && createWith(ctx, path+".pub", 0o644, publicFile(owner.Key)) == nil
}

// createWith is content to find that another run has written the same.
func createWith(ctx context.Context, path string, mode fs.FileMode, content []byte) error {
	err := durable.Create(ctx, path, mode, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	switch {
	case !errors.Is(err, fs.ErrExist):
		return err
	case holds(path, content):
		return nil
	default:
		return keyExists(path)
	}
}

func holds(path string, content []byte) bool {
	found, err := os.ReadFile(path)
	return err == nil && bytes.Equal(found, content)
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
	return &Owner{key.StoredAt(path), privacy.LedgerPath(path)}, nil
}

func (o *Owner) account() privacy.Account {
	return privacy.Account{Ledger: o.Ledger, KeyID: o.Key.PublicKey().String(), KeyFile: o.Key.File()}
}

// Spent reads the ledger. If that is not the one that the key has used, it fails,
// as [Publish] does, with an error that wraps [privacy.ErrLedgerLost].
func (o *Owner) Spent() (*privacy.Ledger, error) { return o.account().Read() }

// StartAfresh accepts the ledger as it stands, even if it is missing. The key
// forgets the budget and the releases of any other.
func (o *Owner) StartAfresh(ctx context.Context) (*privacy.Ledger, error) {
	return o.account().StartAfresh(ctx)
}

// Preview returns the ledger as a release with these options would leave it, or the
// error with which the ledger would stop it. It writes nothing.
func (o *Owner) Preview(options Options) (*privacy.Ledger, error) {
	g, err := options.Guarantee()
	if err != nil {
		return nil, err
	}
	entry := privacy.Entry{Mechanism: privacy.None}
	if g != nil {
		entry = privacy.Entry{Mechanism: g.Mechanism, Unit: g.Unit, Epsilon: g.Epsilon, Delta: g.Delta}
	}
	return o.account().Preview(entry, options.budget())
}

// ErrWrongKey means that a release was published under another key.
var ErrWrongKey = errors.New("wrong key: the release was published under another one, so give that")

func (o *Owner) check(m *release.Manifest) error {
	if m.Signer != o.Key.PublicKey().String() {
		return ErrWrongKey
	}
	return nil
}
