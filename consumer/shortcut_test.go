package consumer

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/tempohash/tempohash/formats"
)

func TestShortcutGivesTheSameResultOrStepsAside(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	file := func(nodes, events int) string {
		text, path := []byte("source,target,time\n"), filepath.Join(t.TempDir(), "events.csv")
		for i := range events {
			text = fmt.Appendf(text, "%d,%d,%d\n", random.IntN(nodes), random.IntN(nodes), i/3)
		}
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	ordered, late, many := file(700, 5000), file(700, 2), file(50000, 20000)
	options := ReachOptions{Directed: true}
	for i, paths := range [][]string{{ordered}, {ordered, late}, {many}} {
		if _, err := shortcut(t.Context(), paths, formats.ReadOptions{}, options); errors.Is(err, errNoShortcut) != (i > 0) {
			t.Errorf("input %d: error = %v", i, err)
		}
		var heard []string
		reading := formats.ReadOptions{
			Notice: func(line string) { heard = append(heard, line) },
			Times:  func(formats.TimeReading) error { heard = append(heard, "times"); return nil },
		}
		want, wantErr := ReachFiles(t.Context(), paths, reading, options)
		once := len(heard)
		if got, err := reachFiles(t.Context(), paths, reading, options, true); err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("input %d: trying the shortcut gives another result (%v, %v)", i, err, wantErr)
		}
		if once == 0 || len(heard) != 2*once {
			t.Errorf("input %d: %q was said without the shortcut, and %q with it", i, heard[:once], heard[once:])
		}
	}
}
