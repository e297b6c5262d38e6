// Package hll holds HyperLogLog sketches of node sets as rows of bits.
//
// A register is written in unary: its bit at level k says that its value is at
// least k. The maximum of two registers is then an OR, so sketches merge as the
// rows of the component matrix do, with the same kernels and in stripes, and a
// level that no node reaches needs no column. That is why no library serves:
// github.com/axiomhq/hyperloglog, for one, merges only whole sketches, at a byte
// for each register.
package hll

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/bits"
)

// The range of precisions. A sketch has 2^precision registers.
const (
	MinPrecision = 4
	MaxPrecision = 20
)

// maxRank is out of reach of 2^32 nodes, and lets a tally fit 64 bits.
const maxRank = 40

// StandardError returns the relative standard error of a sketch of a large set.
func StandardError(precision int) float64 { return 1.04 / math.Sqrt(float64(int(1)<<precision)) }

// A Layout gives out the columns of the sketches, so that each word of 64 has one
// level. Stored states depend on the hash and on this order.
type Layout struct {
	precision int
	registers map[uint64][]uint32 // the columns of each register, from level 1
	levels    []uint8             // of each word
	next      [maxRank + 1]uint32 // each level's next column; a multiple of 64 if it needs a new word
}

// NewLayout returns a layout without nodes.
func NewLayout(precision int) *Layout {
	return &Layout{precision: precision, registers: map[uint64][]uint32{}}
}

// Add returns the columns that are set in the sketch of this node alone. A new
// column is zero in every sketch of earlier nodes, so those stay valid.
func (l *Layout) Add(id string) []uint32 {
	digest := sha256.Sum256([]byte(id))
	hash := binary.BigEndian.Uint64(digest[:])
	register, rank := hash>>(64-l.precision), min(maxRank, 1+bits.LeadingZeros64(hash<<l.precision))
	columns := l.registers[register]
	for level := len(columns) + 1; level <= rank; level++ {
		if l.next[level]%64 == 0 {
			l.next[level] = uint32(64 * len(l.levels))
			l.levels = append(l.levels, uint8(level))
		}
		columns = append(columns, l.next[level])
		l.next[level]++
		l.registers[register] = columns
	}
	return columns[:rank]
}

// A tally is all that an estimate needs of a sketch. It adds up over columns, and
// is in integers so that their order does not matter.
type tally struct {
	filled uint64 // registers above zero
	weight uint64 // the sum of 2^(maxRank−level) over the bits that are set
}

// add counts words of a sketch, whose levels are given.
func (t *tally) add(words []uint64, levels []uint8) {
	filled, weight := t.filled, t.weight
	for i, level := range levels[:len(words)] {
		ones := uint64(bits.OnesCount64(words[i]))
		if weight += ones << ((maxRank - level) & 63); level == 1 {
			filled += ones
		}
	}
	t.filled, t.weight = filled, weight
}

// Size estimates how many of this many nodes are in a sketch, whose words before
// the first and after the last are zero.
func (l *Layout) Size(first int, words []uint64, nodes int) int {
	var t tally
	t.add(words, l.levels[first:])
	return l.estimate(t, nodes)
}

// estimate is Ertl's improved estimator (arXiv 1702.01284), which holds from the
// smallest sets to the largest without tables of corrections.
func (l *Layout) estimate(t tally, nodes int) int {
	m := float64(int(1) << l.precision)
	// A register of value k adds 2^−k = 1 − (1/2 + ... + 2^−k).
	sum := float64(t.filled<<maxRank-t.weight) / (1 << maxRank)
	size := m * m / (2 * math.Ln2) / (m*sigma(1-float64(t.filled)/m) + sum)
	return int(max(1, min(float64(nodes), math.Round(size))))
}

// sigma returns x + Σ x^(2^k)·2^(k−1), which stands in for the empty registers.
func sigma(x float64) float64 {
	sum := x
	for factor, last := 1.0, -1.0; sum != last; factor *= 2 {
		x *= x
		last, sum = sum, sum+x*factor
	}
	return sum
}
