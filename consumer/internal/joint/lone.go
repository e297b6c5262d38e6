package joint

import (
	"encoding/binary"
	"math/bits"

	"github.com/tempohash/tempohash/formats/release"
)

const (
	// warmRows is about as many rows as have their records in the L1 cache together.
	warmRows = 64
	// lineWords is the numbers in one cache line. A super-node's records seldom fill more than two.
	lineWords = 16
)

// warm touches the records of the next few rows, so that their cache misses
// overlap, and returns how many rows that were.
func (m *matcher) warm(rows []release.Row) int {
	rows = rows[:min(len(rows), warmRows)]
	if last := len(m.records) - 1; last >= 0 {
		for _, row := range rows {
			u, v := int(m.first[row.U])*m.k, int(m.first[row.V])*m.k
			m.warmth += m.records[min(u, last)] + m.records[min(u+lineWords, last)] + m.records[min(v, last)] + m.records[min(v+lineWords, last)]
		}
	}
	return len(rows)
}

// matchLone is the fast path, for times with one row in each file and one possible
// contact. It takes up to limit of those from the front of rows, and returns how many.
func (m *matcher) matchLone(b *Batch, rows [][]release.Row, limit int) (taken int) {
	if m.k < 2 || b.Exploded {
		return 0
	}
	for _, file := range rows {
		limit = min(limit, len(file)-1) // so that a next row shows where each tick ends
	}
	for ; taken < limit; taken++ {
		row, second := rows[0][taken], rows[1][taken]
		for _, file := range rows {
			if file[taken].T != row.T || file[taken+1].T == row.T {
				return taken
			}
		}
		us, fewU := m.tagged(row.U, second)
		vs, fewV := m.tagged(row.V, second)
		if !fewU || !fewV {
			return taken
		}
		found, contact := 0, Contact{T: row.T, Odds: Certain}
		for ; us != 0; us &= us - 1 {
			for rest := vs; rest != 0; rest &= rest - 1 {
				i, l := m.first[row.U]+uint32(bits.TrailingZeros32(us)), m.first[row.V]+uint32(bits.TrailingZeros32(rest))
				u, v, differ := m.record(i), m.record(l), int32(0)
				for j := 1; j < len(rows); j++ {
					x, y := m.image(u, v, j)
					differ |= (x ^ rows[j][taken].U) | (y ^ rows[j][taken].V)
				}
				if differ == 0 && m.distinct(row, i, l) {
					found, contact.U, contact.V = found+1, u[0], v[0]
				}
			}
		}
		if found != 1 {
			return taken
		}
		b.Contacts = append(b.Contacts, contact)
	}
	return taken
}

// tagged returns a bit for each record of super-node a whose tag fits an end of the
// second file's row. few is false if a has too many records to tell.
func (t *table) tagged(a int32, second release.Row) (records uint32, few bool) {
	const ones, low = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	fits := func(tags uint64) uint32 {
		x, y := tags^ones*uint64(byte(second.U)), tags^ones*uint64(byte(second.V))
		zeros := ^((x&low+low|x)&(y&low+low|y) | low) // the top bit of each byte that is zero in x or y
		// The product gathers those eight bits in its top byte.
		return uint32(zeros >> 7 * 0x0102040810204080 >> 56)
	}
	count, tags := t.first[a+1]-t.first[a], t.tags[t.first[a]:]
	records = fits(binary.LittleEndian.Uint64(tags)) | fits(binary.LittleEndian.Uint64(tags[8:]))<<8
	return records & (1<<(count%32) - 1), count <= tagsAtOnce
}
