package prune

import (
	"math/bits"
	"sync/atomic"
)

// columns is the width of a stripe: a row of it is one cache line.
const columns = 512

// rowBytes is what a stripe takes for each row.
const rowBytes = columns/8 + 1

type row [columns / 64]uint64

// marks has a bit for each event. It is safe for concurrent use.
type marks []atomic.Uint64

func newMarks(events int) marks { return make(marks, (events+63)/64) }

func allMarked(events int) marks {
	m := newMarks(events)
	for i := range m {
		m[i].Store(^uint64(0))
	}
	return m
}

func (m marks) has(event uint32) bool { return m[event/64].Load()>>(event%64)&1 != 0 }
func (m marks) set(event uint32)      { m[event/64].Or(1 << (event % 64)) }
func (m marks) unset(event uint32)    { m[event/64].And(^(1 << (event % 64))) }

// A stripe says, for each row, which of 512 nodes have reached it.
type stripe struct {
	rows []row
	// live is false for a row that is empty, whatever it holds. That spares clearing and fetching it.
	live []bool
}

func newStripe(rows int) *stripe { return &stripe{make([]row, rows), make([]bool, rows)} }

// reset begins the stripe with this number, of a matrix with so many nodes.
func (s *stripe) reset(number, nodes int) {
	clear(s.live)
	for u := number * columns; u < min((number+1)*columns, nodes); u++ {
		s.rows[u], s.live[u] = row{}, true
		s.rows[u][u%columns/64] = 1 << (u % 64)
	}
}

// sweep applies ops, and marks the events that change a row.
func (s *stripe) sweep(ops []op, changed marks) {
	rows, live := s.rows, s.live
	for _, o := range ops {
		a, b := &rows[o.from], &rows[o.to]
		switch {
		case o.kind == save:
			if live[o.to] = live[o.from]; live[o.to] {
				*b = *a
			}
			continue
		case !live[o.from]:
			if o.kind == send || !live[o.to] {
				continue
			}
			*a, live[o.from] = *b, true
		case !live[o.to]:
			*b, live[o.to] = *a, true
		case o.kind == send:
			if a[0]&^b[0]|a[1]&^b[1]|a[2]&^b[2]|a[3]&^b[3]|a[4]&^b[4]|a[5]&^b[5]|a[6]&^b[6]|a[7]&^b[7] == 0 {
				continue
			}
			b.gain(a)
		default:
			if (a[0]^b[0])|(a[1]^b[1])|(a[2]^b[2])|(a[3]^b[3])|(a[4]^b[4])|(a[5]^b[5])|(a[6]^b[6])|(a[7]^b[7]) == 0 {
				continue
			}
			b.gain(a)
			a.gain(b)
		}
		if !changed.has(o.event) {
			changed.set(o.event)
		}
	}
}

// gain is unrolled, since the compiler does not do that.
func (r *row) gain(other *row) {
	r[0] |= other[0]
	r[1] |= other[1]
	r[2] |= other[2]
	r[3] |= other[3]
	r[4] |= other[4]
	r[5] |= other[5]
	r[6] |= other[6]
	r[7] |= other[7]
}

// count returns the number of bits in the rows of so many nodes.
func (s *stripe) count(nodes int) (count int) {
	for u, live := range s.live[:nodes] {
		if live {
			for _, word := range &s.rows[u] {
				count += bits.OnesCount64(word)
			}
		}
	}
	return count
}
