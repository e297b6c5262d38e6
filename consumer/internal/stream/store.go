package stream

import (
	"encoding/binary"
	"io"
	"slices"
)

// Write stores the rows and the open tie, as docs/formats.md lays out. The
// matrix must be settled.
func (m *Matrix) Write(w io.Writer) error {
	holders := slices.Clone(m.rows)
	var changed []int
	for node, r := range m.before {
		if r != m.rows[node] {
			holders, changed = append(holders, r), append(changed, node)
		}
	}
	rows, places := distinct(holders)
	raw := appendNumbers(nil, len(rows))
	for _, r := range rows {
		raw = appendNumbers(raw, r.first, len(r.words))
		for _, word := range r.words {
			raw = binary.LittleEndian.AppendUint64(raw, word)
		}
		if _, err := w.Write(raw); err != nil {
			return err
		}
		raw = raw[:0]
	}
	raw = appendNumbers(raw, places[:len(m.rows)]...)
	raw = appendNumbers(raw, len(changed)+len(m.tie.arcs))
	for i, node := range changed {
		raw = appendNumbers(raw, node, places[len(m.rows)+i])
	}
	for _, a := range m.tie.arcs {
		raw = appendNumbers(raw, int(a.giver), int(a.taker))
	}
	_, err := w.Write(raw)
	return err
}

func appendNumbers(raw []byte, numbers ...int) []byte {
	for _, number := range numbers {
		raw = binary.AppendUvarint(raw, uint64(number))
	}
	return raw
}

// A Decoder reads a stored body that it does not trust. After the first fault it
// gives only zeros.
type Decoder struct {
	Rest []byte
	bad  bool
}

func (d *Decoder) require(ok bool) bool {
	if !ok {
		d.Rest, d.bad = nil, true
	}
	return !d.bad
}

// Number reads a number that must be below a limit.
func (d *Decoder) Number(limit int) int {
	value, size := binary.Uvarint(d.Rest)
	if !d.require(size > 0 && limit > 0 && value < uint64(limit)) {
		return 0
	}
	d.Rest = d.Rest[size:]
	return int(value)
}

// Bytes reads a count, and then that many items of one size.
func (d *Decoder) Bytes(size int) (raw []byte) {
	if length := size * d.Number(len(d.Rest)/size+1); d.require(length <= len(d.Rest)) {
		raw, d.Rest = d.Rest[:length], d.Rest[length:]
	}
	return raw
}

// Read fills an empty matrix with what Write stored, for nodes that were admitted
// with these columns. It reports whether that was sound and all there was. No
// count is believed beyond the bytes that are left.
func (m *Matrix) Read(d *Decoder, own [][]uint32) (sound bool, err error) {
	rows := m.readRows(d, own)
	rowOf := func(node int) *row {
		place := d.Number(len(rows))
		if !d.require(!d.bad && !slices.ContainsFunc(own[node], func(column uint32) bool { return !rows[place].has(column) })) {
			return nil
		}
		return rows[place]
	}
	for node := range own {
		r := rowOf(node)
		if d.bad {
			return false, nil
		}
		m.admit(r)
	}
	for range d.Number(len(d.Rest)) {
		node := d.Number(len(own))
		if m.chain {
			m.tie.arcs = append(m.tie.arcs, arc{uint32(d.Number(len(own))), uint32(node)})
		} else if r := rowOf(node); d.require(!d.bad && m.before[node] == m.rows[node] && r != m.rows[node]) {
			m.put(&m.before[node], r)
			m.changed = append(m.changed, uint32(node))
		}
		if d.bad {
			break
		}
	}
	return d.require(len(d.Rest) == 0 && !slices.ContainsFunc(rows, func(r *row) bool { return r.holders == 0 })), m.checkMemory()
}

func (m *Matrix) readRows(d *Decoder, own [][]uint32) (rows []*row) {
	var used []uint64 // the columns that exist
	for _, columns := range own {
		for _, column := range columns {
			if int(column/64) == len(used) {
				used = append(used, 0)
			}
			used[column/64] |= 1 << (column % 64)
		}
	}
	for range d.Number(2*len(own) + 1) {
		first, raw := d.Number(len(used)), d.Bytes(8)
		if !d.require(len(raw) > 0 && first+len(raw)/8 <= len(used)) {
			break
		}
		r := m.make(first, first+len(raw)/8)
		for i := range r.words {
			r.words[i] = binary.LittleEndian.Uint64(raw[8*i:])
			d.require(r.words[i]&^used[first+i] == 0)
		}
		d.require(r.words[0] != 0 && r.words[len(r.words)-1] != 0)
		rows = append(rows, r)
	}
	return rows
}
