package pages

import (
	"bytes"
	endian "encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A Column is one of any type, for a table that is passed on rather than mined for events.
type Column struct {
	// Name lacks the levels that Parquet adds to a list.
	Name string

	file  *File
	index int
	leaf  *parquet.Column
	lists []byte // the definition level of an item in each list around it, from the outside
}

// Columns returns all columns, in the order of [File.Names].
func (f *File) Columns() (columns []Column, err error) {
	defer Recover(&err)
	file, err := open(f.whole, f.whole.Size())
	if err != nil {
		return nil, ErrDamaged
	}
	var add func(parent *parquet.Column, lists []byte)
	add = func(parent *parquet.Column, outer []byte) {
		for _, column := range parent.Columns() {
			lists := outer
			if column.Repeated() {
				lists = append(bytes.Clone(outer), byte(column.MaxDefinitionLevel()))
			}
			if add(column, lists); column.Leaf() {
				name := f.Names[len(columns)]
				if len(lists) > 0 {
					name = strings.NewReplacer(".list.element", "", ".list.item", "", ".key_value.", ".").Replace(name)
				}
				columns = append(columns, Column{name, f, len(columns), column, lists})
			}
		}
	}
	add(file.Root(), nil)
	return columns, nil
}

// Each passes visit the text of each row in turn. A null is empty, and a list is JSON.
// As a list grows, its size is passed to fits, whose error ends the reading.
func (c Column) Each(fits func(size int) error, visit func(text []byte) error) (err error) {
	defer Recover(&err)
	for group, rows := range c.file.Groups {
		if err := c.eachOfGroup(group, rows, fits, visit); err != nil {
			return err
		}
	}
	return nil
}

func (c Column) eachOfGroup(group int, rows int64, fits func(int) error, visit func([]byte) error) error {
	cursor := c.file.Cursor(group, c.index)
	defer cursor.Close()
	cursor.valueType = elementType(c.leaf)
	var text []byte
	unclosed := 0
	for ; rows > 0; rows-- {
		for first := true; ; first = false {
			var err error
			for cursor.left == 0 && err == nil {
				err = cursor.read()
			}
			if errors.Is(err, io.EOF) && !first {
				break
			} else if err != nil {
				return ErrDamaged
			}
			repeated := 0
			if levels := cursor.page.RepetitionLevels(); len(c.lists) > 0 {
				repeated = int(levels[len(levels)-cursor.left])
			}
			if repeated > unclosed {
				return ErrDamaged
			} else if repeated == 0 && !first {
				break
			}
			text, unclosed = c.appendItem(text, cursor, unclosed, repeated)
			if err := fits(len(text)); err != nil {
				return err
			}
		}
		if err := visit(append(text, strings.Repeat("]", unclosed)...)); err != nil {
			return err
		}
		text, unclosed = text[:0], 0
	}
	return cursor.CheckEnd()
}

// appendItem adds the cursor's next value to a row in which some lists are not closed yet.
// The value goes on the one that repeated counts from 1, or starts the row.
func (c Column) appendItem(to []byte, cursor *Cursor, unclosed, repeated int) (text []byte, depth int) {
	level := cursor.present
	if cursor.levels != nil {
		level = cursor.levels[0]
	}
	if repeated > 0 {
		to = append(append(to, strings.Repeat("]", unclosed-repeated)...), ',')
	}
	for depth = repeated; depth < len(c.lists) && level >= c.lists[depth]; depth++ {
		to = append(to, '[')
	}
	switch value, ok := cursor.Next(); {
	case ok && depth == 0:
		to = c.appendValue(to, cursor, value)
	case ok:
		start := len(to)
		if to = c.appendValue(to, cursor, value); cursor.kind == parquet.ByteArray && cursor.meaning != decimal || !json.Valid(to[start:]) {
			to = quoteFrom(to, start)
		}
	case depth < len(c.lists) && level+1 == c.lists[depth]:
		to = append(to, "[]"...)
	case depth > 0:
		to = append(to, "null"...)
	}
	return to, depth
}

// quoteFrom turns the end of text into a JSON string.
func quoteFrom(text []byte, start int) []byte {
	if !bytes.ContainsFunc(text[start:], func(r rune) bool { return r < ' ' || r == '"' || r == '\\' }) {
		return append(slices.Insert(text, start, '"'), '"')
	}
	quoted, _ := json.Marshal(string(text[start:])) // a string always can be
	return append(text[:start], quoted...)
}

// appendValue is [Cursor.AppendText], and also writes what can be no ID or time.
func (c Column) appendValue(to []byte, cursor *Cursor, value int) []byte {
	local := false
	if logical := c.leaf.Type().LogicalType(); logical != nil {
		switch logical := logical.Value.(type) {
		case *format.Float16Type:
			return appendNumber(to, half(endian.LittleEndian.Uint16(cursor.bytes(value))), 32)
		case *format.TimestampType:
			local = !logical.IsAdjustedToUTC
		}
	}
	switch {
	case cursor.kind == parquet.Boolean:
		return strconv.AppendBool(to, cursor.values.Boolean()[value/8]>>(value%8)&1 == 1)
	case cursor.kind == parquet.Float:
		return appendNumber(to, float64(cursor.values.Float()[value]), 32)
	case cursor.kind == parquet.Double:
		return appendNumber(to, cursor.values.Double()[value], 64)
	case local:
		return bytes.TrimSuffix(cursor.AppendText(to, value), []byte("Z"))
	case cursor.meaning != unusable && cursor.meaning != binary:
		return cursor.AppendText(to, value)
	case cursor.kind == parquet.Int32 || cursor.kind == parquet.Int64:
		return strconv.AppendInt(to, cursor.integer(value), 10)
	}
	// Text that does not say so, such as JSON, may still have lines.
	stored := cursor.bytes(value)
	if utf8.Valid(stored) && !bytes.ContainsFunc(stored, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }) {
		return append(to, stored...)
	}
	return appendBinary(to, stored)
}

// appendNumber writes the fewest digits that keep x, with an exponent where JSON has one.
func appendNumber(to []byte, x float64, bits int) []byte {
	switch size := math.Abs(x); {
	case math.IsInf(x, 1):
		return append(to, "Inf"...)
	case size >= 1e21 || size < 1e-6 && size > 0:
		return strconv.AppendFloat(to, x, 'e', -1, bits)
	}
	return strconv.AppendFloat(to, x, 'f', -1, bits)
}

// half decodes IEEE 754's float of 16 bits: a sign, 5 of exponent and 10 of fraction.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
