// Package cli holds what tempohash and tempohash-beam must do alike.
package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"aead.dev/minisign"
	"github.com/dustin/go-humanize"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

const (
	// leastMemory leaves room for the program itself and one block of each file.
	leastMemory = 64e6
	maxThreads  = 4096
	// maxSecretFile is far above any key, identity or passphrase file.
	maxSecretFile = 1 << 20
)

// OriginUnchecked is the notice for a release that is read without --signer.
const OriginUnchecked = "Origin was not checked: anyone can sign a release. To check it, give --signer with the owner's public key."

// A Filled flag refuses an empty value. That is what a script's unset variable
// gives, and it must not turn a protection off.
type Filled string

// Type names the flag's kind in the help.
func (*Filled) Type() string { return "string" }

func (f *Filled) String() string { return string(*f) }

// Set takes the flag's value.
func (f *Filled) Set(text string) error {
	if *f = Filled(text); text == "" {
		return errors.New("it is empty: give a value, or leave the flag out")
	}
	return nil
}

// Limits reads --threads and --memory. Its errors are about usage.
func Limits(threads int, memory string) (formats.Resources, error) {
	resources := formats.Resources{Threads: threads}
	if threads < 0 || threads > maxThreads {
		return resources, fmt.Errorf("--threads is from 1 to %d", maxThreads)
	}
	if memory != "" {
		bytes, err := humanize.ParseBytes(memory)
		if err != nil || bytes < leastMemory || bytes > math.MaxInt64 {
			return resources, errors.New("--memory is a size of at least 64MB, such as 500MB or 2GiB")
		}
		resources.Memory = int64(bytes)
	}
	return resources, nil
}

// ReadSmall reads the file of a flag. It leaves the path out of its error, in case
// someone gave the secret itself.
func ReadSmall(path, flag string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the file of %s (%w): check its path", flag, errors.Unwrap(err))
	}
	defer file.Close()
	// An editor or a shell on Windows may have saved it as UTF-16.
	return io.ReadAll(transform.NewReader(io.LimitReader(file, maxSecretFile), unicode.BOMOverride(transform.Nop)))
}

// TextOrFile returns the content of the file that value names, or else value. A
// value that is a key names no file, or one that came with a release could stand in
// for the key.
func TextOrFile(value, flag string) (string, error) {
	_, notRecipient := release.ParseRecipients(value)
	if _, err := os.Stat(value); err != nil || notRecipient == nil || new(minisign.PublicKey).UnmarshalText([]byte(value)) == nil {
		return value, nil
	}
	data, err := ReadSmall(value, flag)
	return string(data), err
}

// Signer reads --signer, and returns nil if it was not given. Its errors are about usage.
func Signer(value Filled) (*minisign.PublicKey, error) {
	if value == "" {
		return nil, nil
	}
	text, err := TextOrFile(string(value), "--signer")
	if err != nil {
		return nil, err
	}
	key, words := new(minisign.PublicKey), strings.Fields(text)
	if len(words) == 0 || key.UnmarshalText([]byte(words[len(words)-1])) != nil {
		return nil, errors.New("--signer is no public key, nor a file that exists and holds one: give the owner's .pub file")
	}
	return key, nil
}
