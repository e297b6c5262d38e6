package formats

import (
	"encoding/binary"
	"math/bits"

	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// plainRows is the fast path, for rows of the usual width without quotes whose
// IDs are small integers and whose time is digits with an optional fraction.
type plainRows struct {
	roles     []uint8 // by column
	delimiter byte
	blanks    bool
	fractions bool      // a point in a time is a decimal point
	stops     [256]bool // the bytes that end an unused field, or need the general path
}

const unusedColumn = 3

func newPlainRows(f *eventFile, delimiter byte) *plainRows {
	if f.Format.Kind != timetext.Number || !f.NumericIDs || f.Width < f.MinWidth || f.Width > f.MaxWidth || delimiter == '.' {
		return nil
	}
	p := &plainRows{
		roles: make([]uint8, f.Width), delimiter: delimiter, blanks: delimiter == table.Blanks,
		fractions: f.Format.Mark == '.' || f.Format.Mark == 0 && !f.Format.CommaLocale,
	}
	for i := range p.roles {
		p.roles[i] = unusedColumn
	}
	for role, column := range f.Columns {
		p.roles[column] = uint8(role)
	}
	for c := range p.stops {
		p.stops[c] = c < ' ' || c == '"' || c == int(delimiter) || p.blanks && (c == ':' || c == '+')
	}
	return p
}

var tenTo = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// leadingDigits returns the value and count of the digits, eight at most, that
// start a little-endian word. It has no branch, as lengths are hard to predict.
func leadingDigits(word uint64) (value uint64, count int) {
	word ^= 0x3030303030303030
	count = bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
	word <<= uint(64 - 8*count)
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, count
}

// moreDigits continues a number of eight digits. The value is right only up to
// 19 digits, and the count up to 24.
func moreDigits(text []byte, value uint64) (uint64, int) {
	second, n := leadingDigits(binary.LittleEndian.Uint64(text[8:]))
	if value = value*tenTo[n] + second; n < 8 {
		return value, 8 + n
	}
	third, n := leadingDigits(binary.LittleEndian.Uint64(text[16:]))
	return value*tenTo[n] + third, 16 + n
}

// parse appends the events of the rows from at, and returns where the first row
// that is not plain starts. text ends with a line end, and has
// [table.ChunkPadding] bytes of capacity beyond that.
func (p *plainRows) parse(text []byte, at int, events []Event) (int, []Event) {
	end, last := len(text), len(p.roles)-1
	text = text[:end+table.ChunkPadding]
	for at < end {
		var values [4]uint64
		var frac uint64
		next := at
		for column, role := range p.roles {
			if role == unusedColumn {
				if next = p.skip(text, next, column == 0); next < 0 {
					return at, events
				}
			} else {
				value, count := leadingDigits(binary.LittleEndian.Uint64(text[next:]))
				if count == 8 {
					value, count = moreDigits(text[next:], value)
				}
				if role != table.Time {
					if uint(count-1) >= 10 || value >= nodes.Named || value < tenTo[count-1]&^1 {
						return at, events
					}
				} else if uint(count-1) >= 19 || int64(value) < 0 {
					return at, events
				} else if text[next+count] == '.' && p.fractions {
					var places int
					if frac, places = fraction(text[next+count+1:]); places > 18 {
						return at, events
					}
					count += 1 + places
				}
				values[role&3], next = value, next+count
			}
			switch c := text[next]; {
			case column == last:
				if c == '\r' {
					next++
				}
				if text[next] != '\n' {
					return at, events
				}
			case p.blanks && (c == ' ' || c == '\t'):
				for text[next+1] == ' ' {
					next++
				}
			case c != p.delimiter:
				return at, events
			}
			next++
		}
		events = append(events, Event{uint32(values[table.Source]), uint32(values[table.Target]), Time{int64(values[table.Time]), frac}})
		at = next
	}
	return at, events
}

func fraction(text []byte) (frac uint64, places int) {
	if frac, places = leadingDigits(binary.LittleEndian.Uint64(text)); places == 8 {
		frac, places = moreDigits(text, frac)
	}
	return frac * tenTo[18-min(places, 18)], places
}

// skip returns the end of an unused field, or -1 if the general path must see it.
func (p *plainRows) skip(text []byte, at int, first bool) int {
	start := at
	for !p.stops[text[at]] {
		at++
	}
	if p.blanks && at == start || first && at > start && text[start] < '0' || first && (text[start] == '`' || text[start] == 0xef) {
		return -1
	}
	return at
}
