package matrix

import (
	"context"
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// Dense is a whole component matrix in memory.
type Dense struct {
	// A stripe has its first rows, and no more of them than the stripe before it.
	// The others are all ones.
	stripes [][]kernel.Row
	// Each node's place among the rows, and among the columns.
	row, column []uint32
}

// Keep computes the whole matrix. It returns nil if that would take more than
// limit bytes. In a network with hubs it takes few: see [backbone].
func (p *Program) Keep(ctx context.Context, limit int64, resources formats.Resources) (*Dense, error) {
	return newCounter(Job{Nodes: p.Nodes, Views: []View{{Program: p}}, Resources: resources}).keep(ctx, limit)
}

func (c *counter) keep(ctx context.Context, limit int64) (*Dense, error) {
	defer c.close()
	if err := c.plan(ctx); err != nil {
		return nil, err
	}
	// The bands that a row holds whole are always the last ones, so a count says which.
	keys, lengths, total := make([]uint64, c.Nodes), make([]int, c.bands+1), int64(0)
	for u := range keys {
		whole := bits.OnesCount64(c.plans[0].all(uint32(u)))
		keys[u] = uint64(whole)<<32 | uint64(u)
		lengths[c.bands-whole]++
	}
	lengths = lengths[1:]
	for band := c.bands - 1; band >= 0; band-- {
		if band+1 < c.bands {
			lengths[band] += lengths[band+1]
		}
		total += int64(lengths[band]) * int64(len(c.own(band))) * kernel.Columns / 8
	}
	if total > limit {
		return nil, nil
	}
	c.kept = &Dense{row: make([]uint32, c.Nodes), column: make([]uint32, c.Nodes)}
	for place, key := range sortByHighHalf(keys) {
		c.kept.row[uint32(key)], c.kept.column[c.columns[place]] = uint32(place), uint32(place)
	}
	rows := scratch.Large[kernel.Row](int(total * 8 / kernel.Columns))
	for band, length := range lengths {
		for range c.own(band) {
			c.kept.stripes, rows = append(c.kept.stripes, rows[:length]), rows[length:]
		}
	}
	return c.kept, c.sweep(ctx, c.settle())
}

// WriteMatrix computes the whole matrix, and writes its stripes one after another
// as little-endian words. Column c of stripe s is node s·Columns + c.
func (p *Program) WriteMatrix(ctx context.Context, w io.Writer, resources formats.Resources) error {
	rows, sweep := make([]kernel.Row, p.Rows), kernel.All()[0].Sweep
	var raw []byte
	for first := 0; first < p.Nodes; first += kernel.Columns {
		clear(rows)
		for c := range min(kernel.Columns, p.Nodes-first) {
			rows[first+c][c/64] = 1 << (c % 64)
		}
		err := p.Each(ctx, func(ops []kernel.Op) error {
			sweep(rows, ops)
			return nil
		})
		if err != nil {
			return err
		}
		raw = raw[:0]
		for u := range rows[:p.Nodes] {
			for _, word := range &rows[u] {
				raw = binary.LittleEndian.AppendUint64(raw, word)
			}
		}
		if _, err := w.Write(raw); err != nil {
			return err
		}
		resources.Report("sweeping", int64(first), int64(p.Nodes))
	}
	return nil
}

// ReadMatrix reads what WriteMatrix wrote for this many nodes. It reports whether
// that was all there was, and every node is in its own component.
func ReadMatrix(r io.Reader, nodes int) (*Dense, bool) {
	places := make([]uint32, nodes)
	for u := range places {
		places[u] = uint32(u)
	}
	dense := &Dense{row: places, column: places}
	raw := make([]byte, nodes*kernel.Columns/8)
	for first := 0; first < nodes; first += kernel.Columns {
		if _, err := io.ReadFull(r, raw); err != nil {
			return nil, false
		}
		rows := make([]kernel.Row, nodes)
		for i := range len(raw) / 8 {
			rows[i/8][i%8] = binary.LittleEndian.Uint64(raw[8*i:])
		}
		for c := range min(kernel.Columns, nodes-first) {
			if rows[first+c][c/64]>>(c%64)&1 == 0 {
				return nil, false
			}
		}
		dense.stripes = append(dense.stripes, rows)
	}
	_, err := io.ReadFull(r, make([]byte, 1))
	return dense, err == io.EOF
}
