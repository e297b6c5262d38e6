// Package record lets a test hold a command to the names that it has promised, such as
// its flags. A record is a sorted text file with one name on each line.
package record

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// variable makes [Check] add the names that a record lacks.
const variable = "TEMPOHASH_RECORD"

// Check fails the test if the record at path has a name that is not among names, or
// lacks one that is. With TEMPOHASH_RECORD=add it adds those. It never drops a name.
func Check(t testing.TB, path string, names []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	if gone := without(recorded, names); len(gone) > 0 {
		t.Errorf("users' scripts rely on these names in %s, so bring them back:\n%s", path, strings.Join(gone, "\n"))
	}
	switch added := without(names, recorded); {
	case len(added) == 0:
	case os.Getenv(variable) == "add":
		all := slices.Sorted(slices.Values(append(recorded, added...)))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	default:
		t.Errorf("%s lacks these names. To keep them for good, run `%s=add go test -run %s` in this package's folder:\n%s",
			path, variable, t.Name(), strings.Join(added, "\n"))
	}
}

// without returns, sorted and once each, the names that others lacks.
func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool { return slices.Contains(others, name) })
}
