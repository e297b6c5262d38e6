package scan

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"time"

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
	ending    table.Ending
	triples   bool      // the columns are source, target and time, and no more
	fractions bool      // a point in a time is a decimal point
	wary      bool      // a time such as 1.234 needs the general path
	stops     [256]bool // the bytes that end an unused field, or need the general path
}

const unusedColumn = table.End + 1

// isPlain reports whether each role is one cell of a usual row, read as it stands.
func (f *eventFile) isPlain() bool {
	roles := table.Roles
	if f.Ending != table.Instant {
		if unit := f.DurationUnit().Length(); unit != 0 && unit != time.Second || f.Format.PerSecond > 1 {
			return false
		}
		roles++
	}
	return f.verbatim && len(slices.Concat(f.parts[:]...)) == roles && len(f.used) == roles && slices.Max(f.used) < f.Width
}

func newPlainRows(f *eventFile) *plainRows {
	delimiter := f.Delimiter
	if !f.isPlain() || f.Format.Kind != timetext.Number || !f.NumericIDs || f.Width < f.MinWidth || f.Width > f.MaxWidth || f.Widest > 0 && f.Width > f.Widest || delimiter == '.' {
		return nil
	}
	p := &plainRows{
		roles: make([]uint8, f.Width), delimiter: delimiter, blanks: delimiter == table.Blanks, ending: f.Ending,
		fractions: f.Format.Mark == '.' || f.Format.Mark == 0 && !f.Format.CommaLocale,
	}
	if p.wary = f.weighsMarks(); p.wary && f.Format.CommaLocale {
		p.fractions = false // each point is a clue
	}
	if f.Format.PerSecond > 1 {
		p.fractions = false // only the general path notes places that are cut
	}
	p.triples = f.Width == 3 && f.Ending == table.Instant && f.Columns == [3]int{0, 1, 2}
	for i := range p.roles {
		p.roles[i] = unusedColumn
	}
	for role, parts := range f.parts {
		for _, part := range parts {
			p.roles[part.Column] = uint8(role)
		}
	}
	for c := range p.stops {
		p.stops[c] = c < ' ' || c == '"' || c == int(delimiter) || p.blanks && (c == ':' || c == '+')
	}
	return p
}

var tenTo = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// zeros turns a word of ASCII digits into their values.
const zeros = 0x3030303030303030

// digitCount returns how many bytes below ten start a little-endian word. Adding 0x76 to
// a byte sets its top bit if it is ten or more. Like digitValue this has no branch, as
// lengths are hard to predict.
func digitCount(word uint64) uint {
	return uint(bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080)) >> 3
}

// digitValue returns the number whose eight digits are the bytes of word. Each step joins
// neighbours, into numbers of two digits, then four, then eight.
func digitValue(word uint64) uint64 {
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// leadingDigits returns the value and count of the digits, eight at most, that
// start a word of text.
func leadingDigits(word uint64) (value uint64, count int) {
	n := digitCount(word ^ zeros)
	return digitValue((word ^ zeros) << (64 - 8*n)), int(n)
}

// parseTriples is [plainRows.parse] unrolled for the commonest rows: two IDs of
// up to 7 digits and a time of up to 15, with one delimiter between them.
func parseTriples(text []byte, at, end int, delimiter byte, events []Event) (int, []Event) {
	room := events[len(events):cap(events)]
	i := 0
	for ; i < len(room) && at < end; i++ {
		row := (*[40]byte)(text[at:])
		u := binary.LittleEndian.Uint64(row[:]) ^ zeros
		nu := digitCount(u) & 7
		v := binary.LittleEndian.Uint64(row[nu+1:]) ^ zeros
		nv := digitCount(v) & 7
		// A count of eight has become zero. Of the IDs that start with 0, only 0 is an integer.
		if nu == 0 || nv == 0 || row[nu] != delimiter || row[nu+1+nv] != delimiter || byte(u) == 0 && nu > 1 || byte(v) == 0 && nv > 1 {
			break
		}
		e := &room[i]
		e.U, e.V = uint32(digitValue(u<<(-8*int(nu)&63))), uint32(digitValue(v<<(-8*int(nv)&63)))
		size := nu + nv + 2
		t := binary.LittleEndian.Uint64(row[size:]) ^ zeros
		if nt := digitCount(t); nt == 8 {
			rest := binary.LittleEndian.Uint64(row[size+8:]) ^ zeros
			nt = digitCount(rest) & 7
			t, size = digitValue(t)*tenTo[nt]+digitValue(rest<<8<<((56-8*nt)&63)), size+8+nt
		} else if nt > 0 {
			t, size = digitValue(t<<(-8*int(nt)&63)), size+nt
		} else {
			break
		}
		if size &= 31; row[size] != '\n' {
			if size++; row[size-1] != '\r' || row[size] != '\n' {
				break
			}
		}
		e.T, at = timetext.Value{Whole: int64(t)}, at+int(size)+1
	}
	return at, events[:len(events)+i]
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
func (p *plainRows) parse(text []byte, at int, events []Event, ends *[]timetext.Value) (int, []Event) {
	end, last := len(text), len(p.roles)-1
	text = text[:end+table.ChunkPadding]
	if p.triples {
		at, events = parseTriples(text, at, end, p.delimiter, events)
	}
	for at < end {
		var values [4]uint64
		var fracs [2]uint64 // of the time and the end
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
				switch {
				case role < table.Time:
					// An ID with a leading zero is below the least number of its length.
					if uint(count-1) >= 10 || value >= nodes.Named || value < tenTo[count-1]&^1 {
						return at, events
					}
				case uint(count-1) >= 19 || int64(value) < 0:
					return at, events
				case text[next+count] == '.' && p.fractions:
					var places int
					if fracs[role&1], places = fraction(text[next+count+1:]); places > 18 || places == 3 && count <= 3 && p.wary {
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
		start := timetext.Value{Whole: int64(values[table.Time]), Frac: fracs[0]}
		if p.ending != table.Instant && !p.addEnd(ends, cap(events), start, timetext.Value{Whole: int64(values[table.End]), Frac: fracs[1]}) {
			return at, events
		}
		events = append(events, Event{uint32(values[table.Source]), uint32(values[table.Target]), start})
		at = next
	}
	return at, events
}

// addEnd adds the end that a cell gives, and reports whether it is a sound one.
func (p *plainRows) addEnd(ends *[]timetext.Value, room int, start, end timetext.Value) bool {
	if p.ending == table.Duration {
		end, _ = add(start, end) // a sum out of range is before the start
	}
	if before(end, start) {
		return false
	}
	if *ends == nil {
		*ends = make([]timetext.Value, 0, room)
	}
	*ends = append(*ends, end)
	return true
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
