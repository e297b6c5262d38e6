package durable_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/tempohash/tempohash/formats/durable"
)

func TestRealPath(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("skipped: it needs links, and /dev/fd as Linux has it")
	}
	t.Chdir(t.TempDir())
	read, write, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer read.Close()
	defer write.Close()
	pipe := fmt.Sprint("/dev/fd/", read.Fd())
	if err := os.MkdirAll(filepath.Join("a", "b"), 0o700); err != nil {
		t.Fatal(err)
	}
	for link, target := range map[string]string{"folder": "a/b", "ahead": "folder/new", "loop": "loop"} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]string{"folder": "a/b", "folder/../new": "a/new", "ahead": "a/b/new", "loop": "./loop", "no/such": "no/such", pipe: pipe} {
		if got := durable.RealPath(path); got != want {
			t.Errorf("%s leads to %s, want %s", path, got, want)
		}
	}
}
