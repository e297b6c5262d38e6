package hashing

import (
	"encoding/binary"
	"math/bits"
)

// prime is the Mersenne prime 2⁶¹ − 1.
const prime = 1<<61 - 1

// mulAddMod returns a·b + c modulo prime, for a, b and c below it.
func mulAddMod(a, b, c uint64) uint64 {
	high, low := bits.Mul64(a, b)
	// 2⁶¹ ≡ 1, so the bits above the 61st fold back in as a sum.
	sum := low&prime + (high<<3 | low>>61) + c
	if sum = sum&prime + sum>>61; sum >= prime {
		sum -= prime
	}
	return sum
}

// A thorupZhang is one function of the paper's 4-universal family: the table A
// of three cubic polynomials, highest power first. In such a family, after Thorup and
// Zhang, the values of any four IDs are independent.
type thorupZhang [3][4]uint64

// coefficientBytes is the key material for one function. Reducing 128 bits for
// each coefficient leaves a bias below 2⁻⁶⁷.
const coefficientBytes = 3 * 4 * 16

func newThorupZhang(material []byte) (a thorupZhang) {
	for i := range a {
		for j := range a[i] {
			a[i][j] = bits.Rem64(binary.BigEndian.Uint64(material), binary.BigEndian.Uint64(material[8:]), prime)
			material = material[16:]
		}
	}
	return a
}

// hash evaluates the polynomials instead of the paper's tables, which would need
// an entry for every 32-bit half.
func (a *thorupZhang) hash(x, supernodes uint64) uint32 {
	low, high := x&(1<<32-1), x>>32
	h := uint64(0)
	for i, at := range [3]uint64{low, high, low + high} {
		h ^= mulAddMod(mulAddMod(mulAddMod(a[i][0], at, a[i][1]), at, a[i][2]), at, a[i][3])
	}
	return uint32(h % supernodes)
}
