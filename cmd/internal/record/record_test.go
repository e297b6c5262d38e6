package record

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A listener keeps the failures of a test to itself.
type listener struct {
	testing.TB
	heard string
}

func (l *listener) Errorf(format string, args ...any) { l.heard += fmt.Sprintf(format, args...) }

func TestCheck(t *testing.T) {
	for _, c := range []struct{ mode, names, failure, after string }{
		{"", "d b b", "", "b\nd\n"},
		{"", "b", "bring them back:\nd", "b\nd\n"},
		{"", "b c d", "TEMPOHASH_RECORD=add", "b\nd\n"},
		{"add", "b c c d", "", "b\nc\nd\n"},
		{"add", "a b", "bring them back:\nd", "a\nb\nd\n"},
	} {
		t.Setenv(variable, c.mode)
		path, l := filepath.Join(t.TempDir(), "record"), &listener{TB: t}
		if err := os.WriteFile(path, []byte("b\nd\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		Check(l, path, strings.Fields(c.names))
		if after, _ := os.ReadFile(path); string(after) != c.after || !strings.Contains(l.heard, c.failure) || (l.heard == "") != (c.failure == "") {
			t.Errorf("%+v leaves %q, and says %q", c, after, l.heard)
		}
	}
}
