package formats

import (
	"strings"

	"github.com/tempohash/tempohash/formats/internal/nodes"
)

// NormalizeID returns id as [Read] stores it: without outer blanks, in Unicode
// normal form C and, with foldCase, with its letter case folded.
func NormalizeID(id string, foldCase bool) string { return nodes.Normalize(id, foldCase) }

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
