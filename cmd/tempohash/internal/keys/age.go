package keys

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/formats/release"
)

// maxPipedIdentity is far above any identity file.
const maxPipedIdentity = 1 << 20

// keyParser reads the keys of one flag.
func keyParser(c *console.Console, flag string) release.KeyParser {
	ui := plugin.NewTerminalUI(c.Notice, c.Notice)
	request := ui.RequestValue
	ui.RequestValue = func(name, prompt string, secret bool) (string, error) {
		if c.ClearProgress(); !secret {
			return request(name, prompt, false)
		}
		pin, err := c.Ask(prompt + " ") // which turns echo back on after Ctrl-C
		return string(pin), err
	}
	return release.KeyParser{Plugins: ui, Warn: func(code, text string) { c.Warn(code, "%s: %s", flag, text) }}
}

// readRecipient reads a public key, or the keys in the file that value names.
func readRecipient(c *console.Console, value, flag string) ([]age.Recipient, error) {
	text := value
	if _, _, err := plugin.ParseRecipient(value); err != nil { // no file may stand in for a plugin's key either
		if text, err = cli.TextOrFile(value, flag); err != nil {
			return nil, err
		}
	}
	keys, err := keyParser(c, flag).Recipients(text)
	if err != nil {
		return nil, exit.Usage("%s: %w", flag, err)
	}
	return keys, nil
}

// ReadIdentities reads the private keys that decrypt a release.
func (t *Trust) ReadIdentities(c *console.Console) ([]age.Identity, error) {
	var all []age.Identity
	for _, path := range t.Identities {
		read := func() ([]byte, error) { return cli.ReadSmall(path, "--identity") }
		if path == "-" {
			read = func() ([]byte, error) { return io.ReadAll(io.LimitReader(c.Stdin, maxPipedIdentity)) }
		}
		data, err := read()
		if err != nil {
			return nil, err
		}
		parser := keyParser(c, "--identity")
		parser.Passphrase = func() (string, error) {
			return readPassphrase(c, t.PassphraseFile, "--identity-passphrase-file", "Passphrase of "+show.Text(path)+": ")
		}
		identities, err := parser.Identities(data)
		if errors.Is(err, console.ErrNoTerminal) { // --passphrase-file is for the owner's key
			err = errors.New("the identity has a passphrase, and there is no terminal to ask on: give --identity-passphrase-file")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		all = append(all, identities...)
	}
	return all, nil
}

// Recipients reads the values of --recipient, which are for all files, and of --custodian, which are each for one.
func Recipients(c *console.Console, forAll, forEach []string) (recipients []age.Recipient, custodians [][]age.Recipient, err error) {
	add := func(to *[]age.Recipient, value, flag string) error {
		keys, err := readRecipient(c, value, flag)
		*to = append(*to, keys...)
		return err
	}
	for _, value := range forAll {
		if err := add(&recipients, value, "--recipient"); err != nil {
			return nil, nil, err
		}
	}
	for _, value := range forEach {
		number, key, _ := strings.Cut(value, "=")
		j, err := strconv.Atoi(number)
		if err != nil || j < 0 || j >= release.MaxHashes {
			return nil, nil, exit.Usage("--custodian is J=KEY, with J the number of a hashed file from 0")
		}
		custodians = append(custodians, make([][]age.Recipient, max(0, j+1-len(custodians)))...)
		if err := add(&custodians[j], key, "--custodian"); err != nil {
			return nil, nil, err
		}
	}
	return recipients, custodians, nil
}
