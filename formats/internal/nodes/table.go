// Package nodes numbers IDs in order of first appearance.
//
// Parsers that run in parallel give each ID a provisional code, and a [Table]
// turns the codes into node indices in file order. Most IDs in large files are
// small integers, which are their own code and need no hashing.
package nodes

import (
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Named is the first code that stands for an entry of [Names]. A lower code is
// the ID that writes that integer without a sign or leading zeros.
const Named = 1 << 31

// seed varies between runs, which no result depends on.
var seed = maphash.MakeSeed()

// Names holds the IDs of one batch that are not small integers.
type Names struct {
	text    []byte
	entries []entry
}

type entry struct {
	start, end uint32
	hash       uint32
	node       uint32 // plus one, once it is known
}

// Reset empties n, and keeps its memory.
func (n *Names) Reset() { n.text, n.entries = n.text[:0], n.entries[:0] }

// Size returns the bytes of text that n holds.
func (n *Names) Size() int { return len(n.text) }

// Code returns the provisional code of id.
func (n *Names) Code(id []byte) uint32 {
	if value, ok := smallInteger(id); ok {
		return value
	}
	start := len(n.text)
	n.text = append(n.text, id...)
	n.entries = append(n.entries, entry{start: uint32(start), end: uint32(len(n.text)), hash: uint32(maphash.Bytes(seed, id))})
	return Named + uint32(len(n.entries)-1)
}

// IntegerCode returns the code of the ID that writes value.
func (n *Names) IntegerCode(value int64) uint32 {
	var digits [20]byte
	return n.Code(strconv.AppendInt(digits[:0], value, 10))
}

func smallInteger[T string | []byte](id T) (uint32, bool) {
	if len(id) == 0 || len(id) > 10 || id[0] == '0' && len(id) > 1 {
		return 0, false
	}
	var value uint64
	for i := range len(id) {
		c := id[i]
		if c-'0' > 9 {
			return 0, false
		}
		value = value*10 + uint64(c-'0')
	}
	return uint32(value), value < Named
}

// A Table gives each ID a node index. The zero value is empty.
type Table struct {
	// IDs names the nodes so far. Entries never change once they are added.
	IDs []string

	direct   []uint32 // by integer ID: the node plus one
	integers slots    // integer IDs that lay beyond direct when they were met
	texts    slots    // all other IDs, by hash
	slab     strings.Builder
}

// Direct returns, for each of the lowest codes, its node plus one, or zero if
// [Table.Node] must be asked. It is valid until the next call of that.
func (t *Table) Direct() []uint32 { return t.direct }

// Node returns the node of a code from names, and adds it if it is new.
func (t *Table) Node(code uint32, names *Names) uint32 {
	if code < Named {
		return t.integer(code) - 1
	}
	e := &names.entries[code-Named]
	if e.node == 0 {
		id := names.text[e.start:e.end]
		t.texts.reserve()
		s := t.findText(id, e.hash)
		if s.node == 0 {
			*s = slot{e.hash, t.add(id)}
			t.texts.used++
		}
		e.node = s.node
	}
	return e.node - 1
}

// HasText reports whether id, which is not a small integer, is a node.
func (t *Table) HasText(id string) bool {
	return t.texts.used > 0 && t.findText([]byte(id), uint32(maphash.String(seed, id))).node != 0
}

// EachText passes every ID that is not a small integer to visit. It goes in
// the order of the nodes, which is that of their text in memory.
func (t *Table) EachText(visit func(id string)) {
	if t.texts.used == 0 {
		return
	}
	for _, id := range t.IDs {
		if _, small := smallInteger(id); !small {
			visit(id)
		}
	}
}

func (t *Table) findText(id []byte, hash uint32) *slot {
	for i := t.texts.home(hash); ; i++ {
		s := t.texts.at(i)
		if s.node == 0 || s.key == hash && t.IDs[s.node-1] == string(id) {
			return s
		}
	}
}

const (
	// The direct table has a place for every integer up to its length, so IDs that are far apart
	// waste it. These keep it within 8 MB, or else 128 bytes a node.
	freeDirect, directPerNode = 1 << 21, 16
	// These first sizes spare a small network most steps of growth, for some tens of kilobytes.
	firstDirect, firstSlots, firstIDs = 1 << 14, 1 << 10, 256
	// slabBytes holds the text of thousands of IDs.
	slabBytes = 1 << 15
)

// integer returns the node of an integer ID plus one, so that zero can mean a free place.
func (t *Table) integer(value uint32) uint32 {
	if int(value) >= len(t.direct) && int(value) < max(freeDirect, directPerNode*len(t.IDs)) {
		grown := make([]uint32, max(firstDirect, 1<<bits.Len32(value)))
		copy(grown, t.direct)
		t.direct = grown
	}
	near := int(value) < len(t.direct)
	if near && t.direct[value] != 0 {
		return t.direct[value]
	}
	var node uint32
	var s *slot
	if !near || t.integers.used > 0 {
		t.integers.reserve()
		s = t.integers.find(value)
		node = s.node
	}
	if node == 0 {
		var digits [10]byte
		if node = t.add(strconv.AppendUint(digits[:0], uint64(value), 10)); !near {
			*s = slot{value, node}
			t.integers.used++
		}
	}
	if near {
		t.direct[value] = node
	}
	return node
}

// add returns the new node plus one. IDs share slabs, to spare an allocation each.
func (t *Table) add(id []byte) uint32 {
	if t.slab.Cap()-t.slab.Len() < len(id) {
		t.slab = strings.Builder{}
		t.slab.Grow(max(len(id), slabBytes))
	}
	start := t.slab.Len()
	t.slab.Write(id)
	if len(t.IDs) == cap(t.IDs) {
		t.IDs = slices.Grow(t.IDs, max(len(t.IDs), firstIDs))
	}
	t.IDs = append(t.IDs, t.slab.String()[start:])
	return uint32(len(t.IDs))
}
