package nodes

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Max is the most nodes of a network. It leaves room in 32 bits for the working
// rows of the matrix algorithm.
const Max = 1 << 28

// Normalize is formats.NormalizeID.
func Normalize(id string, foldCase bool) string {
	id = norm.NFC.String(strings.TrimFunc(id, IsBlank))
	if foldCase {
		return Fold(id)
	}
	return id
}

// Fold returns id with its letter case folded.
func Fold(id string) string {
	if !strings.ContainsFunc(id, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(id)
	}
	return norm.NFC.String(cases.Fold().String(id))
}

// LostDigits reports whether id is written like 1.23457E+15, with an exponent
// beyond its digits.
func LostDigits(id string) bool {
	if len(id) < 7 || id[1] != '.' && id[1] != ',' || id[len(id)-3] != '+' || id[len(id)-4]|0x20 != 'e' {
		return false
	}
	exponent, err := strconv.Atoi(id[len(id)-2:])
	const writtenOut = 10 // the highest exponent at which a spreadsheet still shows all digits
	return err == nil && exponent > writtenOut && exponent > len(id)-6
}

// IsBlank includes the padding and invisible marks that exports and copying leave.
func IsBlank(r rune) bool { return r <= ' ' || unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }
