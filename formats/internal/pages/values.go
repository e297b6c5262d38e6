package pages

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A meaning says what a column's stored values stand for.
type meaning uint8

const (
	unusable meaning = iota
	integer
	unsigned
	float
	decimal
	text
	binary
	identifier // a UUID
	date
	clock
	timestamp
	julian // the 96-bit timestamp of Spark and Impala
)

// The widest decimal in use has 76 digits, in 32 bytes. Far more is damage, and slow to print.
const maxScale, maxDecimalBytes = 100, 64

type valueType struct {
	kind    parquet.Kind
	meaning meaning
	perUnit int64
	scale   int  // of a decimal
	present byte // the definition level of a value that is not null
}

func typeOf(column *parquet.Column) valueType {
	t := elementType(column)
	if column.MaxRepetitionLevel() > 1 {
		t.meaning = unusable
	}
	return t
}

// elementType is the type of a column's values, whether or not they stand in a list.
func elementType(column *parquet.Column) valueType {
	t := valueType{kind: column.Type().Kind(), perUnit: 1, present: byte(column.MaxDefinitionLevel())}
	t.meaning = map[parquet.Kind]meaning{
		parquet.Int32: integer, parquet.Int64: integer, parquet.Int96: julian, parquet.Float: float, parquet.Double: float,
		parquet.ByteArray: binary, parquet.FixedLenByteArray: binary,
	}[t.kind]
	logical := column.Type().LogicalType()
	if logical == nil {
		return t
	}
	switch logical := logical.Value.(type) {
	case nil:
	case *format.IntType:
		if !logical.IsSigned {
			t.meaning = unsigned
		}
	case *format.StringType, *format.EnumType:
		t.meaning = text
	case *format.UUIDType:
		t.meaning = identifier
	case *format.DecimalType:
		t.meaning, t.scale = decimal, int(logical.Scale)
	case *format.DateType:
		t.meaning = date
	case *format.TimeType:
		t.meaning, t.perUnit = clock, int64(time.Second/logical.Unit.Value.Duration())
	case *format.TimestampType:
		t.meaning, t.perUnit = timestamp, int64(time.Second/logical.Unit.Value.Duration())
	default:
		t.meaning = unusable
	}
	if t.scale < 0 || t.scale > maxScale {
		t.meaning = unusable
	}
	return t
}

// AppendText appends a value as a text file would hold it, without losing a digit.
func (c *Cursor) AppendText(to []byte, value int) []byte {
	switch c.meaning {
	case integer:
		return strconv.AppendInt(to, c.integer(value), 10)
	case unsigned:
		if c.kind == parquet.Int32 {
			return strconv.AppendUint(to, uint64(uint32(c.integer(value))), 10)
		}
		return strconv.AppendUint(to, uint64(c.integer(value)), 10)
	case float:
		if c.kind == parquet.Float {
			return c.appendFloat(to, float64(c.values.Float()[value]), 32, 1<<24)
		}
		return c.appendFloat(to, c.values.Double()[value], 64, 1<<53)
	case decimal:
		return c.appendDecimal(to, value)
	case identifier:
		return append(to, uuid.UUID(c.bytes(value)).String()...)
	case binary:
		return appendBinary(to, c.bytes(value))
	case date:
		return time.Unix(c.integer(value)*86400, 0).UTC().AppendFormat(to, time.DateOnly)
	case clock:
		return c.instant(value).AppendFormat(to, "15:04:05.999999999")
	case timestamp:
		return c.instant(value).AppendFormat(to, time.RFC3339Nano)
	case julian:
		const unixDay = 2440588
		v := c.values.Int96()[value]
		return time.Unix((int64(v[2])-unixDay)*86400, int64(v[1])<<32|int64(v[0])).UTC().AppendFormat(to, time.RFC3339Nano)
	}
	return append(to, c.bytes(value)...)
}

func (c *Cursor) integer(value int) int64 {
	if c.kind == parquet.Int32 {
		return int64(c.values.Int32()[value])
	}
	return c.values.Int64()[value]
}

func (c *Cursor) instant(value int) time.Time {
	n := c.integer(value)
	return time.Unix(n/c.perUnit, n%c.perUnit*(1e9/c.perUnit)).UTC()
}

func (c *Cursor) bytes(value int) []byte {
	if c.kind == parquet.FixedLenByteArray {
		data, size := c.values.FixedLenByteArray()
		return data[value*size : (value+1)*size : len(data)]
	}
	data, offsets := c.values.ByteArray()
	return data[offsets[value]:offsets[value+1]:len(data)]
}

// appendFloat writes a whole number without a point, since a column of integer
// IDs with a null becomes floats in pandas. NaN is that null. From exact on, a
// float of this size cannot hold every whole number.
func (c *Cursor) appendFloat(to []byte, x float64, size int, exact float64) []byte {
	c.rounded = c.rounded || math.Abs(x) >= exact
	switch {
	case math.IsNaN(x):
		return to
	case x == math.Trunc(x) && math.Abs(x) < 1<<63:
		return strconv.AppendInt(to, int64(x), 10)
	}
	return strconv.AppendFloat(to, x, 'f', -1, size)
}

// Rounded reports whether [Cursor.AppendText] has met a float too large to be exact.
func (c *Cursor) Rounded() bool { return c.rounded }

func (c *Cursor) appendDecimal(to []byte, value int) []byte {
	n := new(big.Int)
	if c.kind == parquet.Int32 || c.kind == parquet.Int64 {
		n.SetInt64(c.integer(value))
	} else if stored := c.bytes(value); len(stored) > maxDecimalBytes {
		return to
	} else if n.SetBytes(stored); len(stored) > 0 && stored[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
	}
	if n.Sign() < 0 {
		to = append(to, '-')
	}
	digits := n.Abs(n).String()
	digits = strings.Repeat("0", max(0, c.scale+1-len(digits))) + digits
	point := len(digits) - c.scale
	if to = append(to, digits[:point]...); strings.Trim(digits[point:], "0") == "" {
		return to
	}
	return append(append(to, '.'), digits[point:]...)
}

// appendBinary writes bytes that are not text in hexadecimal. Older writers
// store text without saying so.
func appendBinary(to, value []byte) []byte {
	if utf8.Valid(value) && !bytes.ContainsFunc(value, unicode.IsControl) {
		return append(to, value...)
	}
	return hex.AppendEncode(append(to, "0x"...), value)
}
