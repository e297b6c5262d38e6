// Package kernel holds the inner loops of the matrix algorithm, once for each
// instruction set and once in portable Go. The purego build tag keeps only the last.
package kernel

import "math/bits"

// Columns is the width of a stripe: a row of it is one cache line.
const Columns = 512

// A Row is one stripe of one row of the component matrix.
type Row [Columns / 64]uint64

// A Kind says what an [Op] does to its rows U and V.
type Kind uint32

// The kinds of Op. The assembly tests these bits.
const (
	Into Kind = 0 // U becomes U ∪ V
	Both Kind = 1 // U and V become U ∪ V
	Copy Kind = 2 // U becomes V
)

// MaxRows is one more than the highest row that an Op can name.
const MaxRows = 1 << 29

// An Op is one step of a sweep. Its fields are row offsets in words, which
// leaves three low bits for the kind and a mark.
type Op struct{ u, v uint32 }

// NewOp returns the step of this kind on rows u and v.
func NewOp(kind Kind, u, v uint32) Op { return Op{u << 3, v<<3 | uint32(kind)} }

// U returns the row that is always written.
func (o Op) U() uint32 { return o.u >> 3 }

// V returns the row that is always read.
func (o Op) V() uint32 { return o.v >> 3 }

// Kind returns what the Op does.
func (o Op) Kind() Kind { return Kind(o.v & 3) }

// WithMark returns o carrying one bit, which kernels ignore.
func (o Op) WithMark(bit uint32) Op { return Op{o.u, o.v | bit<<2} }

// Marked reports whether that bit is set.
func (o Op) Marked() bool { return o.v&4 != 0 }

// A Gate makes one row the union of two, of which it may be one. Its fields are as an Op's.
type Gate struct{ to, a, b uint32 }

// NewGate returns the gate that writes a ∪ b to a row.
func NewGate(to, a, b uint32) Gate { return Gate{to << 3, a << 3, b << 3} }

// A Kernel is one implementation of the inner loops. They do not check bounds:
// every row that is named must be in rows.
type Kernel struct {
	Name string
	// Sweep applies ops in order.
	Sweep func(rows []Row, ops []Op)
	// Join applies gates in order.
	Join func(rows []Row, gates []Gate)
	// Count adds to counts[i] the size of the intersection of the k rows
	// picks[i*k : (i+1)*k].
	Count func(rows []Row, picks []uint32, k int, counts []uint32)
}

// All returns the kernels that this machine can run, fastest first.
func All() []Kernel {
	return append(native(), Kernel{"portable", sweepPortable, joinPortable, countPortable})
}

func sweepPortable(rows []Row, ops []Op) {
	for _, op := range ops {
		u, v := &rows[op.U()], &rows[op.V()]
		switch op.Kind() {
		case Copy:
			*u = *v
		case Both:
			for i := range u {
				union := u[i] | v[i]
				u[i], v[i] = union, union
			}
		default:
			for i := range u {
				u[i] |= v[i]
			}
		}
	}
}

func joinPortable(rows []Row, gates []Gate) {
	for _, gate := range gates {
		to, a, b := &rows[gate.to>>3], &rows[gate.a>>3], &rows[gate.b>>3]
		to[0], to[1], to[2], to[3] = a[0]|b[0], a[1]|b[1], a[2]|b[2], a[3]|b[3]
		to[4], to[5], to[6], to[7] = a[4]|b[4], a[5]|b[5], a[6]|b[6], a[7]|b[7]
	}
}

func countPortable(rows []Row, picks []uint32, k int, counts []uint32) {
	for i := range counts {
		r := &rows[picks[i*k]]
		w0, w1, w2, w3, w4, w5, w6, w7 := r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]
		for _, pick := range picks[i*k+1 : (i+1)*k] {
			r = &rows[pick]
			w0, w1, w2, w3 = w0&r[0], w1&r[1], w2&r[2], w3&r[3]
			w4, w5, w6, w7 = w4&r[4], w5&r[5], w6&r[6], w7&r[7]
		}
		counts[i] += uint32(bits.OnesCount64(w0) + bits.OnesCount64(w1) + bits.OnesCount64(w2) + bits.OnesCount64(w3) +
			bits.OnesCount64(w4) + bits.OnesCount64(w5) + bits.OnesCount64(w6) + bits.OnesCount64(w7))
	}
}
