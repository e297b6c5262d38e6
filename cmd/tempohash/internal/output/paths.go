package output

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/tempohash/tempohash/formats/durable"
)

// SamePlace reports whether two names lead to one file, which need not exist.
func SamePlace(a, b string) bool { return a != "" && b != "" && RealPath(a) == RealPath(b) }

// RealPath returns one absolute name for all paths to a file, which need not exist yet.
func RealPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return durable.RealPath(path)
}

// Within reports whether a file lies in a folder, at any depth.
func Within(folder, file string) bool {
	outer, err := os.Stat(folder)
	path, absErr := filepath.Abs(file)
	for err == nil && absErr == nil && path != filepath.Dir(path) {
		path = filepath.Dir(path)
		if info, err := os.Stat(path); err == nil && os.SameFile(outer, info) {
			return true
		}
	}
	return false
}

// IsWorkbook reports whether a name asks for a format that no table is written in.
func IsWorkbook(path string) bool { return strings.EqualFold(filepath.Ext(path), ".xlsx") }
