package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/publisher"
)

// ownerFlags name the owner's key. Secrets come from files or the terminal, never
// from a flag's value, which other users of the machine can see.
type ownerFlags struct{ key, passphraseFile, ledger string }

func addOwnerFlags(cmd *cobra.Command) *ownerFlags {
	f := new(ownerFlags)
	cmd.Flags().StringVar(&f.key, "key", "", "the secret key `FILE` that keygen wrote")
	cmd.Flags().StringVar(&f.passphraseFile, "passphrase-file", "", "read the key's passphrase from this `FILE` instead of the terminal")
	return f
}

func (f *ownerFlags) addLedger(cmd *cobra.Command) {
	cmd.Flags().Var((*cli.Filled)(&f.ledger), "ledger", "keep the ledger in this `FILE`, if the key's folder is read-only (default beside the key)")
}

func (a *app) openOwner(f *ownerFlags) (*publisher.Owner, error) {
	owner, err := publisher.OpenOwner(f.key, func() (string, error) { return a.passphrase(f.passphraseFile, "Passphrase of the key: ") })
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(f.key); err == nil && info.Mode().IsRegular() && info.Mode().Perm()&0o044 != 0 && runtime.GOOS != "windows" {
		a.warn("key-readable", "other users can read the key; run: chmod 600 %s", shown(f.key))
	}
	if f.ledger != "" {
		owner.Ledger = f.ledger
	}
	return owner, nil
}

// passphrase is that of the owner's key.
func (a *app) passphrase(file, prompt string) (string, error) {
	return a.readPassphrase(file, "--passphrase-file", prompt)
}

// readPassphrase reads the first line of a flag's file, or else asks on the terminal.
func (a *app) readPassphrase(file, flag, prompt string) (string, error) {
	var text []byte
	var err error
	if file != "" {
		text, err = cli.ReadSmall(file, flag)
	} else {
		text, err = a.ask(prompt)
	}
	line, _, _ := strings.Cut(string(text), "\n")
	if line = strings.TrimSuffix(line, "\r"); err == nil && line == "" {
		err = errors.New("the passphrase is empty: give one")
	}
	return line, err
}

var errNoTerminal = errors.New("a passphrase is needed, and there is no terminal to ask on: give --passphrase-file")

// ask opens the terminal itself, since standard input may carry events.
func (a *app) ask(prompt string) ([]byte, error) {
	name := "/dev/tty"
	if runtime.GOOS == "windows" {
		name = "CONIN$"
	}
	terminal, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return nil, errNoTerminal
	}
	defer terminal.Close()
	fd := int(terminal.Fd())
	state, err := term.GetState(fd)
	if err != nil {
		return nil, errNoTerminal
	}
	restore := func() { _ = term.Restore(fd, state) }
	a.restore.Store(&restore)
	defer a.restore.Store(nil)
	fmt.Fprint(a.stderr, prompt)
	defer fmt.Fprintln(a.stderr)
	return term.ReadPassword(fd)
}

// restoreTerminal turns echo back on if a prompt was interrupted.
func (a *app) restoreTerminal() {
	if restore := a.restore.Load(); restore != nil {
		(*restore)()
	}
}
