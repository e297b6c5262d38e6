package joint

import (
	"slices"

	"github.com/tempohash/tempohash/formats/release"
)

// A batch may take this much work and list this many pairs before it counts as
// exploded: so ambiguous that its pairs are not listed. At the defaults a row takes 10 to 40 steps and has one pair.
const (
	stepsPerRow, spareSteps = 400, 1 << 22
	pairsPerRow, sparePairs = 4, 1 << 17
)

// A matcher finds the contacts of one batch after another.
type matcher struct {
	*table
	steps, pairs int // what is left for this batch

	tick  [][]release.Row // the rows of each file at the time in hand
	ends  [2][]uint32     // the records that may be behind each end of a row
	stamp uint32          // numbers the ticks
	marks []mark          // for each file and super-node
	// behind[j][i] counts the possible contacts behind row i of file j.
	behind [][]uint32
	images []uint32 // for each of the tick's contacts, its row in each file
	warmth uint32

	partners []uint32 // for each node, its possible contacts in the tick
}

// A mark says that a super-node has events in the tick with this stamp, and where
// the rows that begin with it are.
type mark struct{ stamp, from, to uint32 }

func (m *matcher) match(b *Batch) error {
	rest := slices.Clone(b.Rows)
	m.steps, m.pairs = stepsPerRow*len(rest[0])+spareSteps, pairsPerRow*len(rest[0])+sparePairs
	m.tick = slices.Grow(m.tick[:0], m.k)[:m.k]
	for warm := 0; len(rest[0]) > 0; warm -= len(m.tick[0]) {
		if warm <= 0 {
			warm = m.warm(rest[0])
		}
		if taken := m.matchLone(b, rest, warm); taken > 0 {
			for j := range rest {
				rest[j] = rest[j][taken:]
			}
			m.tick[0], warm = nil, warm-taken
			continue
		}
		t := rest[0][0].T
		for j, rows := range rest {
			n := 0
			for n < len(rows) && rows[n].T == t {
				n++
			}
			if n == 0 {
				return errDisagree
			}
			m.tick[j], rest[j] = rows[:n], rows[n:]
		}
		if b.Exploded && !m.plausible() || !b.Exploded && !m.matchTick(b) {
			return errDisagree
		}
	}
	if slices.ContainsFunc(rest, func(rows []release.Row) bool { return len(rows) > 0 }) {
		return errDisagree
	}
	return nil
}

// plausible is the check that is left when pairs cannot be listed.
func (m *matcher) plausible() bool {
	for j, rows := range m.tick {
		for _, row := range rows {
			if !m.occupied[j][row.U] || !m.occupied[j][row.V] {
				return false
			}
		}
	}
	return true
}

// spend charges the batch for trying every pair of m.ends.
func (m *matcher) spend(b *Batch, row release.Row) (ok bool) {
	m.steps -= int(m.first[row.U+1]-m.first[row.U]) + int(m.first[row.V+1]-m.first[row.V]) + len(m.ends[0])*len(m.ends[1])
	b.Exploded = m.steps < 0 || len(b.Contacts) > m.pairs
	return !b.Exploded
}

// distinct rules out self-loops, and an undirected pair's second order.
func (m *matcher) distinct(row release.Row, u, v uint32) bool {
	return u != v && (m.directed || row.U != row.V || u < v)
}

// index marks the super-nodes that the tick's rows name, in all files but the first.
func (m *matcher) index() {
	if m.stamp++; m.marks == nil || m.stamp == 0 {
		m.marks, m.behind, m.stamp = make([]mark, (m.k-1)*m.supernodes), make([][]uint32, m.k), 1
	}
	for j, rows := range m.tick {
		m.behind[j] = slices.Grow(m.behind[j][:0], len(rows))[:len(rows)]
		if clear(m.behind[j]); j == 0 {
			continue
		}
		marks := m.marks[(j-1)*m.supernodes:]
		for _, row := range rows {
			marks[row.V] = mark{stamp: m.stamp}
		}
		for i, row := range rows {
			if i == 0 || rows[i-1].U != row.U {
				marks[row.U] = mark{stamp: m.stamp, from: uint32(i)}
			}
			marks[row.U].to = uint32(i + 1)
		}
	}
}

// active lists the records of super-node a that have events in every file.
func (m *matcher) active(ends []uint32, a int32) []uint32 {
	for i := m.first[a]; i < m.first[a+1]; i++ {
		record, j := m.record(i), 1
		for j < m.k && m.marks[(j-1)*m.supernodes+int(record[j])].stamp == m.stamp {
			j++
		}
		if j == m.k {
			ends = append(ends, i)
		}
	}
	return ends
}

// find appends a pair's row in each file but the first to m.images, if all have one.
func (m *matcher) find(u, v []uint32) bool {
	for j := 1; j < m.k; j++ {
		a, b := m.image(u, v, j)
		mark, rows := m.marks[(j-1)*m.supernodes+int(a)], m.tick[j]
		from, to := mark.from, mark.to
		for from < to {
			if middle := from + (to-from)/2; rows[middle].V < b {
				from = middle + 1
			} else {
				to = middle
			}
		}
		if from == mark.to || rows[from].V != b {
			return false
		}
		m.images = append(m.images, from)
	}
	return true
}

func (m *matcher) matchTick(b *Batch) (sound bool) {
	m.index()
	m.images = m.images[:0]
	start := len(b.Contacts)
	for at, row := range m.tick[0] {
		if at == 0 || m.tick[0][at-1].U != row.U {
			m.ends[0] = m.active(m.ends[0][:0], row.U)
		}
		if m.ends[1] = m.active(m.ends[1][:0], row.V); !m.spend(b, row) {
			return m.plausible()
		}
		for _, i := range m.ends[0] {
			for _, l := range m.ends[1] {
				u, v, kept := m.record(i), m.record(l), len(m.images)
				if m.images = append(m.images, uint32(at)); m.distinct(row, i, l) && m.find(u, v) {
					b.Contacts = append(b.Contacts, Contact{U: u[0], V: v[0], T: row.T})
				} else {
					m.images = m.images[:kept]
				}
			}
			if len(b.Contacts) > m.pairs {
				b.Exploded = true
				return m.plausible()
			}
		}
	}
	return m.weigh(b.Contacts[start:])
}
