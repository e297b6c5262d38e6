// Package keys reads the keys and passphrases that flags name. Secrets come from files or the
// terminal, never from a flag's value, which other users of the machine can see.
package keys

import (
	"errors"
	"os"
	"runtime"
	"strings"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/publisher"
)

// Owner names the owner's files. Only Key is required.
type Owner struct{ Key, PassphraseFile, Ledger string }

// readByOthers are the bits of a file's mode that let its group or anyone read it.
const readByOthers = 0o044

// Open reads the key, and asks for its passphrase if it has one that no file gives.
func (o *Owner) Open(c *console.Console) (*publisher.Owner, error) {
	owner, err := publisher.OpenOwner(o.Key, func() (string, error) { return ownerPassphrase(c, o.PassphraseFile, "Passphrase of the key: ") })
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(o.Key); err == nil && info.Mode().IsRegular() && info.Mode().Perm()&readByOthers != 0 && runtime.GOOS != "windows" {
		c.Warn("key-readable", "other users can read the key; run: chmod 600 %s", show.Text(o.Key))
	}
	if o.Ledger != "" {
		owner.Ledger = o.Ledger
	}
	return owner, nil
}

// ownerPassphrase is that of the owner's key.
func ownerPassphrase(c *console.Console, file, prompt string) (string, error) {
	return readPassphrase(c, file, "--passphrase-file", prompt)
}

// readPassphrase reads the first line of a flag's file, or else asks on the terminal.
func readPassphrase(c *console.Console, file, flag, prompt string) (string, error) {
	var text []byte
	var err error
	if file != "" {
		text, err = cli.ReadSmall(file, flag)
	} else {
		text, err = c.Ask(prompt)
	}
	line, _, _ := strings.Cut(string(text), "\n")
	if line = strings.TrimSuffix(line, "\r"); err == nil && line == "" {
		err = errors.New("the passphrase is empty: give one")
	}
	return line, err
}

// NewPassphrase reads a passphrase from a file, or else asks for it twice.
func NewPassphrase(c *console.Console, file string) (string, error) {
	passphrase, err := ownerPassphrase(c, file, "New passphrase: ")
	if err != nil || file != "" {
		return passphrase, err
	}
	again, err := ownerPassphrase(c, "", "Once more: ")
	if err == nil && again != passphrase {
		err = errors.New("the passphrases differ: try again")
	}
	return passphrase, err
}
