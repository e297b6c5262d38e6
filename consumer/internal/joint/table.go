package joint

import (
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
)

// tagsAtOnce is how many one-byte tags are compared in one step: those in two 64-bit words.
const tagsAtOnce = 16

// A table is h₀⁻¹, with each node's other super-nodes stored beside it so that
// one cache miss fetches all that is needed to test a candidate.
type table struct {
	k, supernodes int
	directed      bool
	// The nodes of super-node a are the records from first[a] up to first[a+1].
	first []uint32
	// A record is k words: the node, then its super-nodes under hashes 1 to k−1.
	records []uint32
	// tags has the low byte of each record's second super-node, to test many at once.
	tags []byte
	// occupied[j][a] is set if hash j sends any node to a.
	occupied [][]bool
}

func newTable(m *release.Manifest, nodes *release.Nodes) *table {
	t := &table{k: m.Hashes, supernodes: m.Supernodes, directed: m.Directed, first: make([]uint32, m.Supernodes+2)}
	t.records = scratch.Large[uint32](len(nodes.Pseudonyms) * t.k)
	t.tags = make([]byte, len(nodes.Pseudonyms)+tagsAtOnce)
	for _, a := range nodes.Supernodes[0] {
		t.first[a+2]++
	}
	for a := 2; a < len(t.first); a++ {
		t.first[a] += t.first[a-1]
	}
	for u, a := range nodes.Supernodes[0] {
		record := t.record(t.first[a+1])
		t.tags[t.first[a+1]] = byte(nodes.Supernodes[min(1, t.k-1)][u])
		t.first[a+1]++
		for j, column := range nodes.Supernodes {
			record[j] = column[u]
		}
		record[0] = uint32(u)
	}
	for _, column := range nodes.Supernodes {
		occupied := make([]bool, m.Supernodes)
		for _, a := range column {
			occupied[a] = true
		}
		t.occupied = append(t.occupied, occupied)
	}
	return t
}

func (t *table) record(i uint32) []uint32 { return t.records[int(i)*t.k:][:t.k] }

// image returns the row that hash j, which is not 0, gives a pair of records.
func (t *table) image(u, v []uint32, j int) (a, b int32) {
	a, b = int32(u[j]), int32(v[j])
	if t.directed {
		return a, b
	}
	gap := (b - a) & ((b - a) >> 31) // min and max without a branch
	return a + gap, b - gap
}
