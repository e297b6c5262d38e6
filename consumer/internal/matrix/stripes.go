package matrix

import (
	"context"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
)

// Stripes computes the whole matrix, and passes it to visit one stripe after
// another. Column c of stripe s is node s·Columns + c.
func (p *Program) Stripes(ctx context.Context, visit func(stripe int, rows []kernel.Row) error) error {
	rows, sweep := make([]kernel.Row, p.Rows), kernel.All()[0].Sweep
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
		if err := visit(first/kernel.Columns, rows[:p.Nodes]); err != nil {
			return err
		}
	}
	return nil
}
