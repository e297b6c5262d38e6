package pages

import (
	"bytes"
	endian "encoding/binary"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// Some writers, DuckDB among them, take the differences of 32-bit integers in 64 bits
// and pack them in 33. parquet-go then gives wrong values and no error. The coding is
// the same for both sizes, so such columns are decoded as 64-bit ones, and cut to size.

// widened returns the row groups as a footer with 64-bit integers describes them.
func (f *File) widened() ([]parquet.RowGroup, error) {
	meta := *f.meta
	meta.Schema = slices.Clone(meta.Schema)
	for i, element := range meta.Schema {
		if element.Type.Valid && element.Type.V == format.Int32 {
			meta.Schema[i] = format.SchemaElement{Type: thrift.New(format.Int64), RepetitionType: element.RepetitionType, Name: element.Name}
		}
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &meta)
	if err != nil {
		return nil, err
	}
	footer = append(endian.LittleEndian.AppendUint32(footer, uint32(len(footer))), "PAR1"...)
	file, err := open(extended{f.whole, footer}, f.whole.Size()+int64(len(footer)))
	if err != nil {
		return nil, err
	}
	return file.RowGroups(), nil
}

// An extended file has more bytes after its own.
type extended struct {
	whole *io.SectionReader
	tail  []byte
}

func (e extended) ReadAt(p []byte, offset int64) (int, error) {
	if size := e.whole.Size(); offset >= size {
		return bytes.NewReader(e.tail).ReadAt(p, offset-size)
	}
	return e.whole.ReadAt(p, offset)
}

// narrow returns 64-bit values as 32-bit ones, which are valid until its next call.
func (c *Cursor) narrow(values encoding.Values) encoding.Values {
	c.narrowed = c.narrowed[:0]
	for _, value := range values.Int64() {
		c.narrowed = append(c.narrowed, int32(value))
	}
	return encoding.Int32Values(c.narrowed)
}
