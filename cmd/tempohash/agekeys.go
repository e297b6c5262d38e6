package main

import (
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/formats/release"
)

// maxPipedIdentity is far above any identity file.
const maxPipedIdentity = 1 << 20

// keyParser reads the keys of one flag.
func (a *app) keyParser(flag string) release.KeyParser {
	ui := plugin.NewTerminalUI(a.notice, a.notice)
	request := ui.RequestValue
	ui.RequestValue = func(name, prompt string, secret bool) (string, error) {
		if a.progress.clear(); !secret {
			return request(name, prompt, false)
		}
		pin, err := a.ask(prompt + " ") // which turns echo back on after Ctrl-C
		return string(pin), err
	}
	return release.KeyParser{Plugins: ui, Warn: func(code, text string) { a.warn(code, "%s: %s", flag, text) }}
}

// readRecipient reads a public key, or the keys in the file that value names.
func (a *app) readRecipient(value, flag string) ([]age.Recipient, error) {
	text := value
	if _, _, err := plugin.ParseRecipient(value); err != nil { // no file may stand in for a plugin's key either
		if text, err = cli.TextOrFile(value, flag); err != nil {
			return nil, err
		}
	}
	keys, err := a.keyParser(flag).Recipients(text)
	if err != nil {
		return nil, usageError("%s: %w", flag, err)
	}
	return keys, nil
}

func (a *app) readIdentities(f *trustFlags) ([]age.Identity, error) {
	var all []age.Identity
	for _, path := range f.identities {
		read := func() ([]byte, error) { return cli.ReadSmall(path, "--identity") }
		if path == "-" {
			read = func() ([]byte, error) { return io.ReadAll(io.LimitReader(a.stdin, maxPipedIdentity)) }
		}
		data, err := read()
		if err != nil {
			return nil, err
		}
		parser := a.keyParser("--identity")
		parser.Passphrase = func() (string, error) {
			return a.readPassphrase(f.passphraseFile, "--identity-passphrase-file", "Passphrase of "+shown(path)+": ")
		}
		identities, err := parser.Identities(data)
		if errors.Is(err, errNoTerminal) { // --passphrase-file is for the owner's key
			err = errors.New("the identity has a passphrase, and there is no terminal to ask on: give --identity-passphrase-file")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		all = append(all, identities...)
	}
	return all, nil
}
