package hashing

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"io"
	"math"
	"strconv"
)

// minSaltBytes keeps two releases from drawing the same salt.
const minSaltBytes = 16

// A Family is the pseudonyms and the K hash functions of one release. It is not
// safe for concurrent use: make one for each goroutine.
type Family struct {
	// A 4-universal function can be learned from a few inputs and outputs. So it never
	// sees an ID, only a keyed hash of it from prf, a pseudorandom function.
	pseudonym, prf hash.Hash
	functions      []thorupZhang
	supernodes     uint64
	buffer         []byte
}

// Family returns the functions of the release with this salt, which map IDs to
// the numbers below supernodes.
func (k *Key) Family(salt []byte, hashes, supernodes int) (*Family, error) {
	if len(salt) < minSaltBytes || hashes < 1 || supernodes < 1 || supernodes > math.MaxInt32 {
		return nil, errors.New("a family needs a salt of 16 bytes or more, a hash function, and from 1 to 2³¹−1 super-nodes")
	}
	f := &Family{
		pseudonym:  hmac.New(sha256.New, k.derive(salt, "pseudonym", keyBytes)),
		prf:        hmac.New(sha256.New, k.derive(salt, "prf", keyBytes)),
		supernodes: uint64(supernodes),
	}
	for j := range hashes {
		f.functions = append(f.functions, newThorupZhang(k.derive(salt, "hash/"+strconv.Itoa(j), coefficientBytes)))
	}
	return f, nil
}

func (f *Family) sum(mac hash.Hash, id string) uint64 {
	mac.Reset()
	f.buffer = append(f.buffer[:0], id...)
	mac.Write(f.buffer)
	f.buffer = mac.Sum(f.buffer[:0])
	return binary.BigEndian.Uint64(f.buffer)
}

// Pseudonym returns an ID's pseudonym in this release.
func (f *Family) Pseudonym(id string) uint64 { return f.sum(f.pseudonym, id) }

// AppendSupernodes appends an ID's super-node under each of the K functions.
func (f *Family) AppendSupernodes(to []uint32, id string) []uint32 {
	x := f.sum(f.prf, id)
	for j := range f.functions {
		to = append(to, f.functions[j].hash(x, f.supernodes))
	}
	return to
}

// Format keeps the coefficients out of logs.
func (Family) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "hashing.Family(secret)") }
