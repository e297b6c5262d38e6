package pages

import (
	"errors"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// AddConstant adds a last column that has one text in all rows, as a partition's folder
// gives it. No cursor may be open.
func (f *File) AddConstant(name, value string) {
	f.Names, f.constant = append(f.Names, name), value
	f.types = append(f.types, valueType{kind: parquet.ByteArray, meaning: text, perUnit: 1})
}

// constantPages repeats a value for a number of rows.
type constantPages struct {
	value parquet.Value
	left  int64
}

func (c *constantPages) ReadPage() (parquet.Page, error) {
	const pageRows = 1 << 12 // the value is copied for each row of a page
	rows := min(c.left, pageRows)
	if c.left -= rows; rows == 0 {
		return nil, io.EOF
	}
	page := parquet.ByteArrayType.NewColumnBuffer(0, int(rows))
	_, err := page.WriteValues(slices.Repeat([]parquet.Value{c.value}, int(rows)))
	return page.Page(), err
}

func (*constantPages) SeekToRow(int64) error { return errors.ErrUnsupported }
func (*constantPages) Close() error          { return nil }
