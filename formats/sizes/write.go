// Package sizes writes and reads tables of results, such as each node's component
// size, as CSV or Parquet.
package sizes

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"

	"github.com/parquet-go/parquet-go"

	"github.com/tempohash/tempohash/formats"
)

// A Column has one value for each row: Text, or if that is nil Reals, or else Numbers.
type Column struct {
	Name    string
	Text    []string
	Numbers []int
	// Reals may be NaN, which is an empty cell in CSV.
	Reals []float64
}

// A Table is columns of equal length.
type Table []Column

func (t Table) rows() (int, error) {
	rows := 0
	for i, c := range t {
		length := len(c.Text)
		if c.Text == nil && c.Reals != nil {
			length = len(c.Reals)
		} else if c.Text == nil {
			length = len(c.Numbers)
		}
		if i == 0 {
			rows = length
		} else if length != rows {
			return 0, errors.New("the columns of a table must be equally long")
		}
	}
	return rows, nil
}

// WriteCSV writes a header and the rows. Text stays text in a spreadsheet: see
// [formats.CSVText].
func (t Table) WriteCSV(w io.Writer) error {
	rows, err := t.rows()
	if err != nil {
		return err
	}
	out, record := csv.NewWriter(w), make([]string, len(t))
	for row := -1; row < rows; row++ {
		for i, c := range t {
			switch {
			case row < 0:
				record[i] = formats.CSVText(c.Name)
			case c.Text != nil:
				record[i] = formats.CSVText(c.Text[row])
			case c.Reals == nil:
				record[i] = strconv.Itoa(c.Numbers[row])
			case math.IsNaN(c.Reals[row]):
				record[i] = ""
			default:
				record[i] = strconv.FormatFloat(c.Reals[row], 'f', -1, 64)
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// WriteParquet writes text as strings, unchanged, numbers as 64-bit integers and reals as doubles.
// Names must be plain words.
func (t Table) WriteParquet(w io.Writer) error {
	rows, err := t.rows()
	if err != nil {
		return err
	}
	// A struct type keeps the columns in their order, where a parquet.Group would not.
	var fields []reflect.StructField
	for i, c := range t {
		kind := reflect.TypeFor[int64]()
		if c.Text != nil {
			kind = reflect.TypeFor[string]()
		} else if c.Reals != nil {
			kind = reflect.TypeFor[float64]()
		}
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("C", i), Type: kind, Tag: reflect.StructTag(fmt.Sprintf("parquet:%q", c.Name+",plain"))})
	}
	schema := parquet.NewSchema("Sizes", parquet.SchemaOf(reflect.New(reflect.StructOf(fields)).Interface()))
	const groupRows = 1 << 20 // the writer holds a whole group in memory
	out := parquet.NewWriter(w, schema, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(groupRows))
	record := make(parquet.Row, len(t))
	for row := range rows {
		for i, c := range t {
			switch {
			case c.Text != nil:
				record[i] = parquet.ByteArrayValue([]byte(c.Text[row])).Level(0, 0, i)
			case c.Reals != nil:
				record[i] = parquet.DoubleValue(c.Reals[row]).Level(0, 0, i)
			default:
				record[i] = parquet.Int64Value(int64(c.Numbers[row])).Level(0, 0, i)
			}
		}
		if _, err := out.WriteRows([]parquet.Row{record}); err != nil {
			return err
		}
	}
	return out.Close()
}
