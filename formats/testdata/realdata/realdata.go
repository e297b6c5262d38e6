// Package realdata finds the public networks that some tests read. They are not part
// of the project.
//
// Only tests may import it. It lies under testdata because the tests of every folder
// can import it from there, and it is still no part of the API.
package realdata

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"
)

const (
	variable      = "TEMPOHASH_DATA"
	defaultFolder = "../shared/data"
)

// top is found before any test can change the working folder.
var top = topOfCheckout()

func topOfCheckout() string {
	dir, _ := os.Getwd() // without it, only an absolute folder is found
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "formats", "testdata", "realdata")); err == nil {
			break
		}
	}
	return dir
}

// Path returns the absolute path of a file among the real networks, or with no name
// that of their folder. It skips the test if that is absent.
//
// The folder is $TEMPOHASH_DATA, or else ../shared/data. A relative one starts at the
// top of the checkout.
func Path(tb testing.TB, name ...string) string {
	tb.Helper()
	folder := cmp.Or(os.Getenv(variable), defaultFolder)
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(top, folder)
	}
	path := filepath.Join(folder, filepath.Join(name...))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("skipped: it needs the real networks, so set %s to their folder: %v", variable, err)
	}
	return path
}
