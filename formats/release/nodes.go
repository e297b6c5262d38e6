package release

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

// A Pseudonym names a node in one release.
type Pseudonym uint64

const pseudonymLength = 17

// String returns "p" and 16 hex digits. The letter keeps spreadsheets from
// taking it for a number.
func (p Pseudonym) String() string { return string(p.appendTo(nil)) }

func (p Pseudonym) appendTo(text []byte) []byte {
	var raw [8]byte
	binary.BigEndian.PutUint64(raw[:], uint64(p))
	return hex.AppendEncode(append(text, 'p'), raw[:])
}

// ParsePseudonym undoes [Pseudonym.String].
func ParsePseudonym(text string) (p Pseudonym, ok bool) { return parsePseudonym([]byte(text)) }

func parsePseudonym(text []byte) (Pseudonym, bool) {
	var raw [8]byte
	if len(text) != pseudonymLength || text[0] != 'p' {
		return 0, false
	}
	_, err := hex.Decode(raw[:], text[1:])
	return Pseudonym(binary.BigEndian.Uint64(raw[:])), err == nil
}

// Nodes is a node table. A node's index is its row, counted through all parts.
type Nodes struct {
	Pseudonyms []Pseudonym
	// Supernodes[j][u] is node u's super-node under hash function j.
	Supernodes [][]uint32
}

// Names returns the pseudonyms as text.
func (n *Nodes) Names() []string {
	raw := make([]byte, 0, len(n.Pseudonyms)*pseudonymLength)
	for _, p := range n.Pseudonyms {
		raw = p.appendTo(raw)
	}
	all, names := string(raw), make([]string, len(n.Pseudonyms))
	for u := range names {
		names[u] = all[u*pseudonymLength:][:pseudonymLength]
	}
	return names
}

func nodeColumns(hashes int) []strictparquet.Column {
	columns := []strictparquet.Column{{Name: "pseudonym", Type: format.ByteArray}}
	for j := range hashes {
		columns = append(columns, strictparquet.Column{Name: fmt.Sprint("h", j), Type: format.Int32})
	}
	return columns
}

// readGroups checks and opens one file, and passes visit each of its row groups.
func (r *Release) readGroups(ctx context.Context, part, hash int, columns []strictparquet.Column, visit func(file *strictparquet.File, group int) error) error {
	entry := r.Manifest.file(part, hash)
	stored, err := r.openChecked(ctx, entry)
	if err != nil {
		return err
	}
	defer stored.Close()
	content, err := r.decrypted(stored, entry)
	if err != nil {
		return err
	}
	file, err := strictparquet.Open(content, columns, entry.Rows, r.Manifest.stamp(part, hash))
	if err != nil {
		return damaged(entry.Path, err.Error())
	}
	for group := range file.Groups() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := visit(file, group); err != nil {
			return err
		}
	}
	return nil
}

// Nodes checks and reads the node table.
func (r *Release) Nodes(ctx context.Context) (*Nodes, error) {
	m := r.Manifest
	nodes := &Nodes{Supernodes: make([][]uint32, m.Hashes)}
	for part := range m.Parts() {
		start, path := len(nodes.Pseudonyms), m.path(part, nodeTable)
		err := r.readGroups(ctx, part, nodeTable, nodeColumns(m.Hashes), func(file *strictparquet.File, group int) error {
			if err := nodes.readGroup(file, group, m.Supernodes); err != nil {
				return damaged(path, err.Error())
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if !ascending(nodes.Pseudonyms[start:]) {
			return nil, damaged(path, "has rows that are out of order or repeated")
		}
	}
	if m.Parts() > 1 && !ascending(slices.Sorted(slices.Values(nodes.Pseudonyms))) {
		return nil, damaged("the node table", "has one pseudonym in two parts")
	}
	if !nodes.balanced(m.Supernodes) {
		return nil, damaged("the node table", "crowds more nodes into one super-node than a hash function would")
	}
	return nodes, nil
}

func (n *Nodes) readGroup(file *strictparquet.File, group, supernodes int) error {
	n.Pseudonyms = slices.Grow(n.Pseudonyms, file.Rows(group))
	err := file.Strings(group, 0, pseudonymLength, func(text []byte) bool {
		p, ok := parsePseudonym(text)
		n.Pseudonyms = append(n.Pseudonyms, p)
		return ok
	})
	var values []int32
	for j := 0; j < len(n.Supernodes) && err == nil; j++ {
		values, err = file.Int32s(values[:0], group, j+1)
		column := slices.Grow(n.Supernodes[j], len(values))
		for _, value := range values {
			if uint32(value) >= uint32(supernodes) {
				return errSupernode
			}
			column = append(column, uint32(value))
		}
		n.Supernodes[j] = column
	}
	return err
}

func ascending(pseudonyms []Pseudonym) bool {
	for i := 1; i < len(pseudonyms); i++ {
		if pseudonyms[i-1] >= pseudonyms[i] {
			return false
		}
	}
	return true
}

// balanced refuses a table that was built to make fusion explode. By Chernoff's
// bound, hashing gives a super-node 6 times the mean and 100 more with a chance
// below 2⁻¹⁰⁰.
func (n *Nodes) balanced(supernodes int) bool {
	const timesMean, spare = 6, 100
	limit, loads := int32(timesMean*len(n.Pseudonyms)/supernodes+spare), make([]int32, supernodes)
	for _, column := range n.Supernodes {
		clear(loads)
		for _, supernode := range column {
			if loads[supernode]++; loads[supernode] > limit {
				return false
			}
		}
	}
	return true
}
