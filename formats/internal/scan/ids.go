package scan

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// What the bytes of an ID show.
const (
	notDigit = 1 << iota
	needsCare
	atSign
	besideAddress
)

var byteClasses = func() (classes [256]uint8) {
	for c := range classes {
		switch {
		case c < ' ' || c >= utf8.RuneSelf:
			classes[c] = needsCare
		case c == '@':
			classes[c] = notDigit | atSign
		case c == '\'' || table.PartsAddresses(byte(c)):
			classes[c] = notDigit | besideAddress
		case c < '0' || c > '9':
			classes[c] = notDigit
		}
	}
	return classes
}()

// readPlainID is the short way to the code of one ID in ASCII, as most are. It turns
// down every cell that may be a list, need cleaning or be bad.
func (b *parsed) readPlainID(id []byte) (code uint32, ok bool) {
	var class uint8
	for _, c := range id {
		class |= byteClasses[c]
	}
	if len(id) == 0 || class&needsCare != 0 || class&besideAddress != 0 && (class&atSign != 0 || id[0] == ' ' || id[len(id)-1] == ' ') {
		return 0, false
	}
	if class != 0 && b.file.options.FoldCase {
		return 0, false
	}
	if class != 0 && b.file.NumericIDs {
		var err error
		if id, err = b.readNumericID(id); err != nil {
			return 0, false
		}
	}
	return b.names.Code(id), true
}

// readID returns an ID in its one spelling.
func (b *parsed) readID(id []byte) ([]byte, error) {
	f := b.file
	var all byte // has 0x40 if there is a letter, and 0x80 if id is not ASCII
	notDigits := false
	for _, c := range id {
		all, notDigits = all|c, notDigits || c-'0' > 9
	}
	if all >= utf8.RuneSelf || all >= '@' && f.options.FoldCase || len(id) > 0 && (id[0] <= ' ' || id[len(id)-1] <= ' ') {
		if !utf8.Valid(id) {
			var plausible bool
			if id, plausible = input.Western(id); !plausible {
				return nil, errEncoding
			}
			b.western = true
		} else if f.converted && bytes.ContainsRune(id, utf8.RuneError) {
			return nil, errEncoding
		}
		id = []byte(nodes.Normalize(string(id), f.options.FoldCase))
	}
	if len(id) == 0 {
		return nil, errMissing
	}
	if f.NumericIDs && notDigits {
		return b.readNumericID(id)
	}
	return id, nil
}

// readNumericID handles an ID that is not digits alone, in a file whose IDs are
// numbers.
func (b *parsed) readNumericID(id []byte) ([]byte, error) {
	switch text := string(id); {
	case table.IsMissing(text) || table.IsMissing(strings.ToUpper(text)):
		return nil, errMissing
	case table.IsTotal(text):
		return nil, errTotal
	case (b.file.FloatIDs || strings.Contains(text, "e+") || strings.Contains(text, "E+")) && strings.ContainsAny(text, ".+") && !nodes.LostDigits(text):
		// pandas writes 12 as 12.0 beside a gap, and R writes 100000 as 1e+05.
		if r, err := timetext.Decimal(id); err == nil && r.Frac == 0 && r.Cut == 0 && id[0] != '+' {
			b.inexact = b.inexact || max(r.Whole, -r.Whole) >= nodes.ExactFloats
			return strconv.AppendInt(nil, r.Whole, 10), nil
		}
	}
	return id, nil
}
