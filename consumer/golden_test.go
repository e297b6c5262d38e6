package consumer

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func TestEveryPartVersionHasAGoldenExample(t *testing.T) {
	paths, _ := filepath.Glob("testdata/parts/*.part")
	var opened [][]byte
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err == nil {
			_, err = ReadPart(bytes.NewReader(data))
		}
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		opened = append(opened, data)
	}
	requireEveryVersion(t, partKind, partVersion, opened)
}

func TestEveryStateVersionHasAGoldenExample(t *testing.T) {
	var opened [][]byte
	for name, options := range goldenStates {
		data := goldenState(t, name)
		resumed(t, data, options)
		opened = append(opened, data)
	}
	requireEveryVersion(t, stateKind, stateVersion, opened)
}

func requireEveryVersion(t *testing.T, kind string, newest int, files [][]byte) {
	t.Helper()
	seen := map[string]bool{}
	for _, file := range files {
		first, _, _ := bytes.Cut(file, []byte("\n"))
		seen[string(first)] = true
	}
	for version := 1; version <= newest; version++ {
		if !seen[fmt.Sprintf("tempohash %s %d", kind, version)] {
			t.Errorf("no golden %s has version %d: add one to testdata, and test its answers", kind, version)
		}
	}
}
