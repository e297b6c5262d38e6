package formats

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// NormalizeID returns id as [Read] stores it: without outer blanks, in Unicode
// normal form C and, with foldCase, with its letter case folded.
func NormalizeID(id string, foldCase bool) string {
	id = norm.NFC.String(strings.TrimFunc(id, isBlank))
	if foldCase {
		return foldedID(id)
	}
	return id
}

func foldedID(id string) string {
	if !strings.ContainsFunc(id, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(id)
	}
	return norm.NFC.String(cases.Fold().String(id))
}

// lostDigits reports whether id is written like 1.23457E+15, with an exponent
// beyond its digits.
func lostDigits(id string) bool {
	if len(id) < 7 || id[1] != '.' && id[1] != ',' || id[len(id)-3] != '+' || id[len(id)-4]|0x20 != 'e' {
		return false
	}
	exponent, err := strconv.Atoi(id[len(id)-2:])
	return err == nil && exponent > 10 && exponent > len(id)-6
}

// isBlank includes the padding and invisible marks that exports and copying leave.
func isBlank(r rune) bool { return r <= ' ' || unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

// CSVText returns field in a form that a spreadsheet takes as text and never
// runs as a formula: one that starts with =, +, -, @, a tab or a carriage return
// gets an apostrophe in front. Plain numbers such as -5 and all other fields are
// unchanged. Apply it before CSV quoting.
func CSVText(field string) string {
	// Looking past apostrophes keeps the IDs =1 and '=1 apart.
	rest := strings.TrimLeft(field, "' ")
	if rest == "" || !strings.ContainsRune("=+-@\t\r\n", rune(rest[0])) {
		return field
	}
	if whole, frac, _ := strings.Cut(rest[1:], "."); rest[0] == '-' && whole != "" && strings.Trim(whole+frac, "0123456789") == "" {
		return field
	}
	return "'" + field
}
