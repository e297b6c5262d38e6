package matrix

import (
	"context"
	"encoding/binary"
	"io"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
)

// Dense is a whole component matrix, stripe by stripe. Column c of stripe s is
// node s·Columns + c.
type Dense [][]kernel.Row

// WriteMatrix computes the whole matrix, and writes its stripes one after another
// as little-endian words.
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
func ReadMatrix(r io.Reader, nodes int) (Dense, bool) {
	var dense Dense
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
		dense = append(dense, rows)
	}
	_, err := io.ReadFull(r, make([]byte, 1))
	return dense, err == io.EOF
}

// Intersect is [Count] for matrices that are already computed, and transposed:
// row b has the super-nodes whose component holds b. Node u is super-node
// supernodes[j][u] in matrix j.
func Intersect(ctx context.Context, transposed []Dense, supernodes [][]uint32, resources formats.Resources) ([]int, error) {
	k, nodes := len(transposed), len(supernodes[0])
	padded := len(transposed[0]) * kernel.Columns
	rows, picks, counts := make([]kernel.Row, k*padded), make([]uint32, 0, k*nodes), make([]uint32, nodes)
	for u := range nodes {
		for j := range k {
			picks = append(picks, uint32(j*padded)+supernodes[j][u])
		}
	}
	for first := 0; first < nodes; first += kernel.Columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j, dense := range transposed {
			dense.gather(rows[j*padded:], supernodes[j][first:min(nodes, first+kernel.Columns)])
		}
		kernel.All()[0].Count(rows, picks, k, counts)
		resources.Report("fusing", int64(first), int64(nodes))
	}
	sizes := make([]int, nodes)
	for u, count := range counts {
		sizes[u] = int(count)
	}
	return sizes, nil
}

// gather makes one stripe whose columns are the given rows of d.
func (d Dense) gather(stripe []kernel.Row, columns []uint32) {
	for s, source := range d {
		for word := range len(kernel.Row{}) {
			var tiles [len(kernel.Row{})][64]uint64
			for c, row := range columns[min(len(columns), 64*word):min(len(columns), 64*word+64)] {
				for i, bits := range &source[row] {
					tiles[i][c] = bits
				}
			}
			for i := range tiles {
				transpose(&tiles[i])
				for a, bits := range &tiles[i] {
					stripe[s*kernel.Columns+64*i+a][word] = bits
				}
			}
		}
	}
}
