package release

import (
	"fmt"
	"io"
	"reflect"
	"strconv"

	"github.com/parquet-go/parquet-go"

	"github.com/tempohash/tempohash/formats/internal/strictparquet"
)

// Pages are not compressed: hashed values do not shrink, and a reader that never
// decompresses cannot be sent a bomb.
func writerOptions(stamp string) []parquet.WriterOption {
	return []parquet.WriterOption{
		parquet.MaxRowsPerRowGroup(strictparquet.GroupRows),
		parquet.DataPageVersion(2),
		parquet.CreatedBy(strictparquet.Creator, strconv.Itoa(firstVersion), "parquet-go"),
		parquet.KeyValueMetadata(strictparquet.StampKey, stamp),
	}
}

func encodeEvents(out io.Writer, stamp string, produce func(write func([]Row) error) error) (rows int64, err error) {
	writer := parquet.NewGenericWriter[Row](out, writerOptions(stamp)...)
	err = produce(func(block []Row) error {
		rows += int64(len(block))
		_, err := writer.Write(block)
		return err
	})
	if err != nil {
		return 0, err
	}
	return rows, writer.Close()
}

// nodeSchema goes through a struct type, since a parquet.Group would put the
// columns in alphabetical order.
func nodeSchema(hashes int) *parquet.Schema {
	var fields []reflect.StructField
	for i, column := range nodeColumns(hashes) {
		kind, encoding := reflect.TypeFor[int32](), "delta"
		if i == 0 {
			kind, encoding = reflect.TypeFor[string](), "plain"
		}
		tag := fmt.Sprintf(`parquet:"%s,%s"`, column.Name, encoding)
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("C", i), Type: kind, Tag: reflect.StructTag(tag)})
	}
	return parquet.NewSchema("Node", parquet.SchemaOf(reflect.New(reflect.StructOf(fields)).Interface()))
}

func encodeNodes(out io.Writer, stamp string, nodes *Nodes) error {
	const batch = strictparquet.GroupRows / 32 // small enough for the cache, and ends where a group does
	writer := parquet.NewWriter(out, append(writerOptions(stamp), nodeSchema(len(nodes.Supernodes)))...)
	values, text := make([]parquet.Value, 0, batch), make([]byte, 0, batch*pseudonymLength)
	for from := 0; from < len(nodes.Pseudonyms); from += batch {
		to := min(from+batch, len(nodes.Pseudonyms))
		for i, column := range writer.ColumnWriters() {
			values, text = values[:0], text[:0]
			for u := from; u < to; u++ {
				if i == 0 {
					text = nodes.Pseudonyms[u].appendTo(text)
					values = append(values, parquet.ByteArrayValue(text[len(text)-pseudonymLength:]))
				} else {
					values = append(values, parquet.Int32Value(int32(nodes.Supernodes[i-1][u])))
				}
			}
			if _, err := column.WriteRowValues(values); err != nil {
				return err
			}
		}
		if to%strictparquet.GroupRows == 0 {
			if err := writer.Flush(); err != nil {
				return err
			}
		}
	}
	return writer.Close()
}
