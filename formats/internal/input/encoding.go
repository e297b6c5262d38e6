package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrBinary is the error for a file that is neither text nor a known format.
var ErrBinary = errors.New("it is not text, Parquet, a workbook or a known archive: export the events as CSV")

var encodingAliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "utf16": "utf-16", "utf-8-sig": "utf-8", "macroman": "macintosh",
}

// Encoding returns the character set with a name such as "windows-1251", or nil
// for the empty name.
func Encoding(name string) (encoding.Encoding, error) {
	if name = strings.ToLower(name); name == "" {
		return nil, nil
	}
	if alias, ok := encodingAliases[name]; ok {
		name = alias
	}
	found, err := htmlindex.Get(name)
	if err != nil || found == encoding.Replacement {
		return nil, errors.New("give a name such as utf-8, utf-16le, windows-1252, windows-1251, gbk, shift_jis or euc-kr")
	}
	return found, nil
}

// A Decoding says how the encoding of a text was chosen.
type Decoding uint8

// The decodings.
const (
	AsIs    Decoding = iota // the text is the file's bytes
	Stated                  // by a byte-order mark or the user
	Guessed                 // from the zeros among the first bytes
)

// Decode returns the text of f without its byte-order mark. A mark outranks the
// given encoding, which may be nil. Unless it is left as is, the text is UTF-8 in
// which U+FFFD stands for what could not be decoded.
func Decode(f *File, given encoding.Encoding) (text io.Reader, how Decoding, err error) {
	head, text, err := Peek(f.Reader, headSize, f.Ready)
	if err == nil {
		err = nameBinary(head)
	}
	if err != nil {
		return nil, AsIs, err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var zeros [2]int // at even and odd offsets
	controls := 0
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		} else if c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	switch {
	case starts("\xef\xbb\xbf"):
		if _, err = io.CopyN(io.Discard, text, 3); err != nil {
			return nil, AsIs, err
		}
		text, err = checkText(head[3:], text, f)
		return text, AsIs, err
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		given = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff"):
		given = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case given != nil:
	case zeros[1] > len(head)/wideZeros && zeros[0] <= zeros[1]/strayZeros:
		given, how = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), Guessed
	case zeros[0] > len(head)/wideZeros && zeros[1] <= zeros[0]/strayZeros:
		given, how = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), Guessed
	case controls > len(head)/binaryControls && !utf8.Valid(head) || zeros[0]+zeros[1] > len(head)*(wideZeros-1)/wideZeros:
		return nil, AsIs, ErrBinary
	default:
		text, err = checkText(head, text, f)
		return text, AsIs, err
	}
	head, _ = given.NewDecoder().Bytes(head) // what cannot be decoded names no format
	text, err = checkText(head, given.NewDecoder().Reader(text), f)
	return text, max(how, Stated), err
}

// What tells text without a byte-order mark from UTF-16 and from binary data. Each is a
// share, given as one byte in so many.
const (
	// In UTF-16, every other byte of ASCII is zero. Half of that is enough, and a file
	// with as few bytes that are not zero is no text at all.
	wideZeros = 4
	// Those zeros are all at even places or all at odd ones, but for a few letters.
	strayZeros = 8
	// Random bytes have one control character in 12, and text has next to none.
	binaryControls = 50
)

// documentHead is how much of a JSON object is looked at to tell a data set from a row.
const documentHead = 1 << 16

// checkText returns text, which starts with head, unless it is in a format that is no table.
func checkText(head []byte, text io.Reader, f *File) (_ io.Reader, err error) {
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		if head, text, err = peekObject(head, text, f.Ready); err != nil {
			return nil, err
		}
	}
	return text, nameText(head)
}

// peekObject looks further into text, unless its first line is whole already: a pipe
// may have no more to give.
func peekObject(head []byte, text io.Reader, ready func(time.Time) bool) ([]byte, io.Reader, error) {
	if line, _, whole := bytes.Cut(bytes.TrimSpace(head), []byte("\n")); ready != nil && (whole && json.Valid(line) || len(head) < headSize) {
		return head, text, nil
	}
	return Peek(text, documentHead, ready)
}

// Western returns text with each byte that is not part of valid UTF-8 read as
// Windows-1252. plausible is false if the result does not look like a Western
// language, in which three accented letters in a row are rare.
func Western(text []byte) (decoded []byte, plausible bool) {
	const rareRun = 3
	plausible = true
	run := 0
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if run++; r < utf8.RuneSelf {
			run = 0
		} else if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
			plausible = plausible && r != utf8.RuneError
		}
		decoded, text, plausible = utf8.AppendRune(decoded, r), text[size:], plausible && run < rareRun
	}
	return decoded, plausible
}
