package input

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/keys"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// Release opens a release, and sets the flags that hold times against it.
func (r Reader) Release(dir string, trust *keys.Trust, from, to *formats.Time) (*release.Release, error) {
	opened, err := trust.Open(r.Console, dir, r.Resources)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(r.Times.CheckWait(r.Console, opened.Manifest), r.Times.PlaceWindow(r.Console, opened.Manifest, from, to)); err != nil {
		return nil, err
	}
	if !opened.OriginChecked() {
		r.Console.Notice(cli.OriginUnchecked)
	}
	return opened, nil
}

// IsRelease reports whether a path is the folder of a release. It goes by the names of files,
// so that a damaged release is not read as events.
func IsRelease(path string) bool {
	_, unsigned := os.Stat(filepath.Join(path, release.SignatureName))
	_, noManifest := os.Stat(filepath.Join(path, release.ManifestName))
	_, noNodes := os.Stat(filepath.Join(path, "nodes"))
	return unsigned == nil || noManifest == nil && noNodes == nil
}
