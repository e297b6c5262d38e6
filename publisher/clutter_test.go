package publisher_test

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

func TestWhatAppearsDuringAnAppendIsNotLost(t *testing.T) {
	for name, parts := range map[string]int{".DS_Store": 2, "nodes/Thumbs.db": 2, "notes.txt": 1, "nodes/notes.txt": 1} {
		owner, dir := throwawayOwner(t), filepath.Join(t.TempDir(), "release")
		network := networkNaming(t, []formats.Event{{U: 0, V: 1}}, nil)
		surely(publisher.Publish(t.Context(), owner, network, dir, publisher.Options{Hashes: 1}))
		appear := sync.OnceValue(func() error { return os.WriteFile(filepath.Join(dir, name), nil, 0o600) })
		_, err := publisher.Append(durable.Observe(t.Context(), func(_, _ string) error { return appear() }), owner, network, dir, publisher.Options{})
		_, lost := os.Stat(filepath.Join(dir, name))
		if got := surely(release.Open(dir, release.OpenOptions{})).Manifest.Parts(); got != parts || (err == nil) != (parts == 2) || lost != nil {
			t.Errorf("%s: %d parts, %v, %v", name, got, err, lost)
		}
	}
}
