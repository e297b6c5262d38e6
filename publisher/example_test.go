package publisher_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/publisher"
)

// An owner publishes with differential privacy, under a budget.
func Example() {
	if err := publishPrivately(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// differential-privacy by synthetic in 5 files
	// spent ε = 1 of 3
}

func publishPrivately(ctx context.Context) error {
	folder, err := os.MkdirTemp("", "publisher")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	owner, err := publisher.Keygen(ctx, filepath.Join(folder, "owner.key"), "")
	if err != nil {
		return err
	}
	// Events from files come from formats.Read, with FixedIDRules if they get noise.
	network, err := formats.NewNetwork([]string{"a", "b", "c"}, []formats.Event{
		{U: 0, V: 1, T: formats.IntTime(10)}, {U: 1, V: 2, T: formats.IntTime(20)},
	})
	if err != nil {
		return err
	}

	from, to := formats.IntTime(0), formats.IntTime(100) // public, and never read off the data
	published, err := publisher.Publish(ctx, owner, network, filepath.Join(folder, "release"), publisher.Options{
		Noise:  &publisher.Noise{Epsilon: 1, From: &from, To: &to},
		Budget: 3,
	})
	if err != nil {
		return err
	}
	m := published.Manifest
	fmt.Println(m.Protection.Level, "by", m.Protection.Mechanism, "in", m.Hashes, "files")
	fmt.Println("spent ε =", published.Ledger.Total().Epsilon, "of", published.Ledger.Budget)
	return nil
}
