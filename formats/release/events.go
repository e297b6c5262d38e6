package release

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

// A Row is a hashed event: a contact between two super-nodes at a rank or tick.
// In an undirected release U ≤ V.
type Row struct {
	U int32 `parquet:"u,delta"`
	V int32 `parquet:"v,delta"`
	T int64 `parquet:"t,delta"`
}

// Compare gives the order of a file: by T, then U, then V.
func (a Row) Compare(b Row) int {
	switch {
	case a.T != b.T:
		return cmp.Compare(a.T, b.T)
	case a.U != b.U:
		return cmp.Compare(a.U, b.U)
	default:
		return cmp.Compare(a.V, b.V)
	}
}

const (
	rowBytes = 16
	// The rows of one t in all K files may take one part in tickShare of the memory, since
	// fusing them needs several times as much.
	tickShare = 8
	// tickRows is how many rows one t may have if no memory budget says otherwise.
	tickRows = 1 << 22
)

var (
	eventColumns = []strictparquet.Column{{Name: "u", Type: format.Int32}, {Name: "v", Type: format.Int32}, {Name: "t", Type: format.Int64}}
	errSupernode = errors.New("names a super-node that is out of range")
)

// Events checks and reads the rows of one hash function, and passes them to visit
// in order, in blocks. Rows with equal T are always in one block. visit may keep
// the block.
func (r *Release) Events(ctx context.Context, hash int, visit func(block []Row) error) error {
	m := r.Manifest
	if hash < 0 || hash >= m.Hashes {
		return fmt.Errorf("the release has the hash functions 0 to %d: choose one of them", m.Hashes-1)
	}
	limit := tickRows
	if memory := r.options.Resources.Memory; memory > 0 {
		limit = int(memory / tickShare / rowBytes / int64(m.Hashes))
	}
	d := rowDecoder{manifest: m, last: Row{T: -1}}
	var held []Row // the last tick so far, which the next row group or part may continue
	// A tick that several parts share is put in order once, when it is complete.
	shared := false
	emit := func(block []Row) error {
		if shared {
			block, shared = mendTick(block), false
		}
		return visit(block)
	}
	for part := range m.Parts() {
		d.last.U, d.last.V = -1, -1 // an append may continue the last tick with any row
		err := r.readGroups(ctx, part, hash, eventColumns, func(file *strictparquet.File, group int) error {
			if len(held) > limit {
				return fmt.Errorf("%s has over %d rows at one time: raise --memory to read it", m.path(part, hash), limit)
			}
			block, err := d.decode(held, file, group)
			if err != nil {
				return damaged(m.path(part, hash), err.Error())
			}
			shared = shared || len(held) > 0 && block[len(held)-1].Compare(block[len(held)]) >= 0
			cut := firstAt(block, d.last.T)
			if held = block[cut:]; cut == 0 {
				return nil
			}
			held = slices.Clone(held)
			return emit(block[:cut:cut])
		})
		if err != nil {
			return err
		}
	}
	if len(held) == 0 {
		return nil
	}
	return emit(held)
}

// firstAt returns the index of the first row at or after t.
func firstAt(rows []Row, t int64) int {
	i, _ := slices.BinarySearchFunc(rows, t, func(row Row, t int64) int { return cmp.Compare(row.T, t) })
	return i
}

// mendTick sorts and de-duplicates a block's first tick.
func mendTick(block []Row) []Row {
	slices.SortFunc(block[:firstAt(block, block[0].T+1)], Row.Compare)
	return slices.Compact(block)
}

type rowDecoder struct {
	manifest *Manifest
	last     Row
	u, v     []int32
	t        []int64
}

// decode appends a row group to rows, checking its ranges and its order.
func (d *rowDecoder) decode(rows []Row, file *strictparquet.File, group int) (_ []Row, err error) {
	if d.u, err = file.Int32s(d.u[:0], group, 0); err != nil {
		return nil, err
	}
	if d.v, err = file.Int32s(d.v[:0], group, 1); err != nil {
		return nil, err
	}
	if d.t, err = file.Int64s(d.t[:0], group, 2); err != nil {
		return nil, err
	}
	maxStep := uint64(maxTime)
	if d.manifest.Tick == nil && d.manifest.Stride == 0 {
		maxStep = 1
	}
	start, last := len(rows), d.last
	supernodes, directed := uint32(d.manifest.Supernodes), d.manifest.Directed
	rows = slices.Grow(rows, len(d.t))[:start+len(d.t)]
	out, us, vs := rows[start:][:len(d.t)], d.u[:len(d.t)], d.v[:len(d.t)]
	for i, t := range d.t {
		row := Row{us[i], vs[i], t}
		switch {
		case uint32(row.U) >= supernodes || uint32(row.V) >= supernodes:
			return nil, errSupernode
		case t <= last.T && last.Compare(row) >= 0 || !directed && row.U > row.V:
			return nil, errors.New("has rows that are out of order or repeated")
		case uint64(t) >= maxTime || uint64(t-last.T) > maxStep:
			return nil, errors.New("has a time that is out of range, or skips a rank")
		}
		out[i], last = row, row
	}
	d.last = last
	return rows, nil
}
