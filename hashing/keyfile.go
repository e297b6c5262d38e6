package hashing

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"filippo.io/age"
	"filippo.io/age/armor"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	keyLabel   = "TEMPOHASH-SECRET-KEY-"
	keyVersion = 1
	// maxKeyFile is far above a real key file, protected or not.
	maxKeyFile = 1 << 14
	// maxWorkFactor caps scrypt at 1 GiB; age writes 18, which takes 256 MiB.
	maxWorkFactor = 20
)

var errNotAKey = errors.New("not a tempohash secret key: give the file that `tempohash keygen` wrote, not its .pub")

// The checksum tells a damaged key from another owner's.
func (k *Key) checksum() []byte {
	sum := sha256.Sum256([]byte(keyLabel + *k.secret))
	return sum[:4]
}

// Write writes the key file. With a passphrase, that is an armoured age file.
func (k *Key) Write(w io.Writer, passphrase string) error {
	text := fmt.Sprintf("# A tempohash secret key. Keep it, and never send it with a release.\n%s%d %x %x\n",
		keyLabel, keyVersion, *k.secret, k.checksum())
	if passphrase == "" {
		_, err := io.WriteString(w, text)
		return err
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return err
	}
	armoured := armor.NewWriter(w)
	sealed, err := age.Encrypt(armoured, recipient)
	if err != nil {
		return err
	}
	_, err = io.WriteString(sealed, text)
	return errors.Join(err, sealed.Close(), armoured.Close())
}

// ReadKey reads a key file. It calls passphrase only if the file needs one.
func ReadKey(r io.Reader, passphrase func() (string, error)) (*Key, error) {
	// An editor or a shell on Windows may have added a byte-order mark.
	data, err := io.ReadAll(transform.NewReader(io.LimitReader(r, maxKeyFile), unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte(armor.Header)) {
		if data, err = unprotect(data, passphrase); err != nil {
			return nil, err
		}
	}
	var found []string
	for line := range strings.Lines(strings.ReplaceAll(string(data), "\r", "\n")) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), keyLabel); ok {
			found = append(found, rest)
		}
	}
	switch len(found) {
	case 0:
		return nil, errNotAKey
	case 1:
		return parseKey(strings.Fields(found[0]))
	default:
		return nil, errors.New("the key file holds more than one key: give each a file of its own")
	}
}

func parseKey(fields []string) (*Key, error) {
	damaged := errors.New("the key file is damaged: restore it from a backup")
	if len(fields) == 0 {
		return nil, damaged
	}
	if version, err := strconv.ParseUint(fields[0], 10, 16); err == nil && version > keyVersion {
		return nil, errors.New("the key file is from a newer tempohash: upgrade")
	}
	if len(fields) != 3 || fields[0] != strconv.Itoa(keyVersion) {
		return nil, damaged
	}
	secret, err := hex.DecodeString(fields[1])
	if err != nil || len(secret) != keyBytes {
		return nil, damaged
	}
	k := keyOf(secret)
	if !strings.EqualFold(fields[2], hex.EncodeToString(k.checksum())) {
		return nil, damaged
	}
	return k, nil
}

// unprotect drops age's own errors, which can quote the file.
func unprotect(data []byte, passphrase func() (string, error)) ([]byte, error) {
	if passphrase == nil {
		return nil, errors.New("the key is protected by a passphrase: give --passphrase-file")
	}
	words, err := passphrase()
	if err != nil {
		return nil, err
	}
	wrong := errors.New("wrong passphrase, or the key file is damaged: try again")
	identity, err := age.NewScryptIdentity(words)
	if err != nil {
		return nil, wrong
	}
	identity.SetMaxWorkFactor(maxWorkFactor)
	plain, err := age.Decrypt(armor.NewReader(bytes.NewReader(data)), identity)
	if err != nil {
		return nil, wrong
	}
	if data, err = io.ReadAll(plain); err != nil {
		return nil, wrong
	}
	return data, nil
}
