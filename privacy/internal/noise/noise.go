// Package noise draws the randomness that privacy rests on. Its samplers follow
// Canonne, Kamath and Steinke (arXiv 2004.00010) and use integers only, since
// the gaps between floating-point numbers can betray the value under the noise.
package noise

import (
	"crypto/rand"
	"encoding/binary"
	"math/big"
	"math/bits"
	mathrand "math/rand/v2"
)

// A Sampler is all the randomness that a mechanism uses.
type Sampler interface {
	// Laplace returns k with a probability proportional to exp(−rate·|k|),
	// clamped to ±[Limit]. rate must be positive.
	Laplace(rate Rate) int64
	// Bernoulli returns true with probability p.
	Bernoulli(p Probability) bool
	// Uint64 returns uniform bits. [Range] needs them to be exactly so.
	Uint64() uint64
}

// Limit is the largest magnitude that [Sampler.Laplace] returns. A count can be added to it without overflow.
const Limit = 1 << 62

// A Probability is a binary fraction, most significant word first. It is 1 if
// Certain is set.
type Probability struct {
	Words   []uint64
	Certain bool
}

// NewProbability returns numerator / 2^(64·words), which must be in [0, 1].
func NewProbability(numerator *big.Int, words int) Probability {
	if numerator.BitLen() > 64*words {
		return Probability{Certain: true}
	}
	raw := numerator.FillBytes(make([]byte, 8*words))
	p := Probability{Words: make([]uint64, words)}
	for i := range p.Words {
		p.Words[i] = binary.BigEndian.Uint64(raw[8*i:])
	}
	return p
}

// Exact is the [Sampler] whose distributions are exact if its source is
// uniform. It is not safe for concurrent use.
type Exact struct{ random *mathrand.Rand }

// System returns a sampler that reads the operating system's randomness.
func System() *Exact { return New(new(systemSource)) }

// New returns a sampler that reads source. It serves tests.
func New(source mathrand.Source) *Exact { return &Exact{mathrand.New(source)} }

// bufferBytes lets one call to the operating system serve many draws. It holds whole words.
const bufferBytes = 1024

type systemSource struct {
	buffer [bufferBytes]byte
	left   int // the bytes not yet used
}

func (s *systemSource) Uint64() uint64 {
	if s.left == 0 {
		s.left, _ = rand.Read(s.buffer[:]) // documented to fill the buffer and never fail
	}
	s.left -= 8
	return binary.LittleEndian.Uint64(s.buffer[s.left:])
}

// Uint64 implements [Sampler].
func (e *Exact) Uint64() uint64 { return e.random.Uint64() }

// Bernoulli implements [Sampler]. It compares p with a uniform fraction, of
// which it draws only as many words as decide the matter.
func (e *Exact) Bernoulli(p Probability) bool {
	for _, word := range p.Words {
		if drawn := e.Uint64(); drawn != word {
			return drawn < word
		}
	}
	return p.Certain
}

// Laplace implements [Sampler].
func (e *Exact) Laplace(rate Rate) int64 {
	for {
		// low + One·high is geometric with ratio exp(−1/One).
		low := e.random.Uint64N(uint64(One))
		if !e.expMinus(low) {
			continue
		}
		var high uint64
		for e.expMinus(uint64(One)) {
			high++
		}
		magnitude := uint64(Limit)
		if top, bottom := bits.Mul64(high, uint64(One)); top < uint64(rate) {
			quotient, _ := bits.Div64(top, bottom|low, uint64(rate))
			magnitude = min(quotient, Limit)
		}
		if e.Uint64()&1 == 0 {
			return int64(magnitude)
		}
		if magnitude != 0 { // or zero would be drawn under both signs
			return -int64(magnitude)
		}
	}
}

// expMinus returns true with probability exp(−x/One), for x up to One. It counts
// the successes in a row of coins with the biases x/One, x/(2·One), and so on. The
// chance that their number is even is the power series of that exponential.
// Uint64N rejects rather than rounds, so each coin is exact.
func (e *Exact) expMinus(x uint64) bool {
	k := uint64(1)
	for e.random.Uint64N(uint64(One)) < x && (k == 1 || e.random.Uint64N(k) == 0) {
		k++
	}
	return k%2 == 1
}
