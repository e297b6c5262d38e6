package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tempohash/tempohash/publisher"
)

// maxSecretFile is far above any key, identity or passphrase file.
const maxSecretFile = 1 << 20

// A filledFlag refuses an empty value. That is what a script's unset variable
// gives, and it must not turn a protection off.
type filledFlag struct{ value *string }

func (filledFlag) Type() string     { return "string" }
func (f filledFlag) String() string { return *f.value }

func (f filledFlag) Set(text string) error {
	if *f.value = text; text == "" {
		return errors.New("it is empty: give a value, or leave the flag out")
	}
	return nil
}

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
	cmd.Flags().Var(filledFlag{&f.ledger}, "ledger", "keep the ledger in this `FILE`, if the key's folder is read-only (default beside the key)")
}

func (a *app) openOwner(f *ownerFlags) (*publisher.Owner, error) {
	owner, err := publisher.OpenOwner(f.key, func() (string, error) { return a.passphrase(f.passphraseFile, "Passphrase of the key: ") })
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(f.key); err == nil && info.Mode().IsRegular() && info.Mode().Perm()&0o044 != 0 && runtime.GOOS != "windows" {
		a.notice("warning: other users can read the key; run: chmod 600 %s", shown(f.key))
	}
	if f.ledger != "" {
		owner.Ledger = f.ledger
	}
	return owner, nil
}

// readSmall leaves the path out of its error, in case someone gave the secret itself.
func readSmall(path, flag string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the file of %s (%w): check its path", flag, errors.Unwrap(err))
	}
	defer file.Close()
	// An editor or a shell on Windows may have saved it as UTF-16.
	return io.ReadAll(transform.NewReader(io.LimitReader(file, maxSecretFile), unicode.BOMOverride(transform.Nop)))
}

// passphrase reads the first line of file, or else asks on the terminal.
func (a *app) passphrase(file, prompt string) (string, error) {
	var text []byte
	var err error
	if file != "" {
		text, err = readSmall(file, "--passphrase-file")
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
