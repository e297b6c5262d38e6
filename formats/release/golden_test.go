package release

import (
	"path/filepath"
	"testing"
)

// The golden releases lie with package publisher, whose tests check their answers.
func TestEveryVersionHasAGoldenExample(t *testing.T) {
	manifests, _ := filepath.Glob("../../publisher/testdata/golden/*/" + ManifestName)
	seen := map[int]bool{}
	for _, manifest := range manifests {
		r, err := Open(filepath.Dir(manifest), OpenOptions{})
		if err != nil {
			t.Fatalf("%s: %v", manifest, err)
		}
		seen[r.Manifest.Version] = true
	}
	for version := firstVersion; version <= latestVersion; version++ {
		if !seen[version] {
			t.Errorf("no golden release has version %d: add one to publisher/testdata/golden, and test its answers", version)
		}
	}
}
