package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

func TestShortcutGivesTheSameResultOrStepsAside(t *testing.T) {
	dir := t.TempDir()
	ordered, many, late := filepath.Join(dir, "ordered.csv"), filepath.Join(dir, "many.csv"), filepath.Join(dir, "late.csv")
	command(t, "", "generate", "--nodes", "700", "--events", "5000", "-o", ordered)
	command(t, "", "generate", "--model", "turnover", "--nodes", "21000", "--events", "21000", "-o", many)
	if err := os.WriteFile(late, []byte("source,target,time\n1,2,0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	a := &app{stderr: io.Discard}
	f := &reachFlags{reading: new(formats.ReadOptions), options: consumer.ReachOptions{Directed: true, Method: consumer.Matrix}}
	network, err := formats.Read(t.Context(), []string{ordered}, formats.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	want, wantErr := consumer.Reach(t.Context(), network, f.options)
	if got, err := a.shortcut(t.Context(), f, []string{ordered}); err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the shortcut gives another result (%v, %v)", err, wantErr)
	}
	for _, paths := range [][]string{{ordered, late}, {many}} {
		if _, err := a.shortcut(t.Context(), f, paths); !errors.Is(err, errNoShortcut) {
			t.Errorf("%v: error = %v", paths, err)
		}
	}
}
