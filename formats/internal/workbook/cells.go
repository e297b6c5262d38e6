package workbook

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/table"
)

// EachCell is [Book.Each] for a table that is passed on: each cell is read by its own
// format, and TRUE and FALSE, which are stored as 1 and 0, stay words.
func (b *Book) EachCell(ctx context.Context, sheet int, visit func(cells []string) error) (err error) {
	defer recoverAsDamaged(&err)
	shown, err := b.file.Rows(b.sheets[sheet])
	if err != nil {
		return errDamaged
	}
	defer shown.Close()
	b.DatesByCell = true
	line := 0
	return b.Each(ctx, sheet, func(row table.Row) error {
		if !slices.Contains(row.Cells, "0") && !slices.Contains(row.Cells, "1") {
			return visit(row.Cells)
		}
		for ; line < row.Line; line++ {
			shown.Next()
		}
		texts, err := shown.Columns()
		if err != nil {
			return errDamaged
		}
		for i, text := range texts[:min(len(texts), len(row.Cells))] {
			if text == "TRUE" || text == "FALSE" {
				row.Cells[i] = text
			}
		}
		return visit(row.Cells)
	})
}
