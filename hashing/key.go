// Package hashing holds a data owner's secret key and all that derives from it:
// pseudonyms, the 4-universal hash functions, and the signing key.
// docs/formats.md gives the derivations.
package hashing

import (
	"bytes"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"

	"aead.dev/minisign"
	"golang.org/x/crypto/chacha20poly1305"
)

// keyBytes is the length of the secret, and of each key that is derived from it.
const keyBytes = 32

// A Key is an owner's 256-bit secret. It prints as a placeholder.
type Key struct {
	// A pointer, so that printing a struct that holds a Key shows only an address,
	// and to a string, since under %s fmt would follow a pointer to an array.
	secret *string
	file   string
}

func keyOf(secret []byte) *Key { return &Key{secret: new(string(secret))} }

// StoredAt returns the same key, with a note of the file that holds it.
func (k *Key) StoredAt(path string) *Key { return &Key{k.secret, path} }

// File returns the path that [Key.StoredAt] noted, or "".
func (k *Key) File() string { return k.file }

// NewKey draws a key from the operating system's randomness.
func NewKey() *Key {
	secret := make([]byte, keyBytes)
	rand.Read(secret)
	return keyOf(secret)
}

// Format keeps the secret out of logs.
func (Key) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "hashing.Key(secret)") }

// derive returns independent key material for each salt and purpose.
func (k *Key) derive(salt []byte, purpose string, length int) []byte {
	return must(hkdf.Key(sha256.New, []byte(*k.secret), salt, "tempohash/1/"+purpose, length))
}

// must is for primitives that fail only on a wrong key length, which is fixed here.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Signer returns the key that signs this owner's releases. It is the same for
// all of them, so a researcher can pin its public half.
func (k *Key) Signer() minisign.PrivateKey {
	// GenerateKey takes the 32 bytes that it reads as the Ed25519 seed.
	_, private, err := minisign.GenerateKey(bytes.NewReader(k.derive(nil, "sign", keyBytes)))
	return must(private, err)
}

// PublicKey returns the public half of [Key.Signer].
func (k *Key) PublicKey() minisign.PublicKey { return k.Signer().Public().(minisign.PublicKey) }

// Seal encrypts a note that travels in the release with this salt, and that only
// the owner can read. It hides all but the length.
func (k *Key) Seal(salt, note []byte) []byte {
	nonce := make([]byte, chacha20poly1305.NonceSizeX)
	rand.Read(nonce)
	return must(chacha20poly1305.NewX(k.derive(salt, "seal", keyBytes))).Seal(nonce, nonce, note, nil)
}

// Unseal undoes [Key.Seal].
func (k *Key) Unseal(salt, sealed []byte) ([]byte, error) {
	if size := chacha20poly1305.NonceSizeX; len(sealed) >= size {
		aead := must(chacha20poly1305.NewX(k.derive(salt, "seal", keyBytes)))
		if note, err := aead.Open(nil, sealed[:size], sealed[size:], nil); err == nil {
			return note, nil
		}
	}
	return nil, errors.New("the release's sealed note is damaged or was made with another key: use the original release and its key")
}
