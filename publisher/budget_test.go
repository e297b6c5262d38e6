package publisher_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

func TestPublishKeepsTheBudget(t *testing.T) {
	owner := surely(publisher.Keygen(t.Context(), filepath.Join(t.TempDir(), "key"), ""))
	try := func(delta, budget float64, want error) {
		t.Helper()
		noise := &publisher.Noise{Mechanism: privacy.Select, Epsilon: 0.1, Delta: delta, From: new(formats.IntTime(0)), To: new(formats.IntTime(9))}
		options := publisher.Options{Noise: noise, Tick: formats.IntTime(1), Budget: budget}
		if _, err := publisher.Publish(t.Context(), owner, goldenEvents(t, 0), filepath.Join(t.TempDir(), "release"), options); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	try(0.5, 1, privacy.ErrBudget)
	surely(0, os.Remove(owner.Ledger))
	try(0.5, 0, privacy.ErrLedgerLost)
	surely(owner.StartAfresh(t.Context()))
	try(0.5, 0, nil)
}
