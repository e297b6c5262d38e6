package pages

import (
	"errors"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/tempohash/tempohash/formats/internal/table"
)

var errLongList = errors.New("a list in the Parquet file is longer than 4 MiB, which is the limit")

// nameOf returns the name of a column with dots in it, less the levels that
// writers put around the items of a list.
func nameOf(column *parquet.Column) string {
	name := strings.Join(column.Path(), ".")
	if column.MaxRepetitionLevel() == 0 {
		return name
	}
	return strings.NewReplacer(".list.element", "", ".list.item", "", ".bag.array_element", "", ".bag.array", "", ".array", "").Replace(name)
}

// AppendCell moves on by one row, and appends its text, which for a list is as
// [table.ListItems] reads it. A null appends nothing, or an empty list.
func (c *Cursor) AppendCell(to []byte) ([]byte, error) {
	if c.left == 0 {
		if _, err := c.Fill(); err != nil {
			return nil, err
		}
	}
	if !c.listed {
		if value, ok := c.Next(); ok {
			to = c.AppendText(to, value)
		}
		return to, nil
	}
	to = append(to, table.ListMark)
	for {
		if value, ok := c.Next(); ok {
			to = c.AppendText(append(to, table.ListMark), value)
		}
		if len(to) > table.MaxRow {
			return nil, errLongList
		}
		for c.left == 0 { // a list may go on in the next page
			if err := c.read(); errors.Is(err, io.EOF) {
				return to, nil
			} else if err != nil {
				return nil, ErrDamaged
			}
		}
		if repeats := c.page.RepetitionLevels(); repeats[len(repeats)-c.left] == 0 {
			return to, nil
		}
	}
}
