package audit_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

// An owner audits a release without noise before sending it.
func Example() {
	if err := publishAndAudit(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// identifier-scan: 0%
	// reconstruction: 100%
	// known-events: 100%
	// neighbourhood: 0%
	// Do not send: reconstruction has a risk of 100%, above the limit of 10%
	// Do not send: known-events has a risk of 100%, above the limit of 10%
}

func publishAndAudit(ctx context.Context) error {
	folder, err := os.MkdirTemp("", "audit")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	events, err := formats.NewNetwork([]string{"a", "b", "c"}, []formats.Event{
		{U: 0, V: 1, T: formats.IntTime(1)}, {U: 1, V: 2, T: formats.IntTime(2)}, {U: 2, V: 0, T: formats.IntTime(3)},
	})
	if err != nil {
		return err
	}
	dir, owner := filepath.Join(folder, "release"), &publisher.Owner{Key: hashing.NewKey(), Ledger: filepath.Join(folder, "ledger")}
	if _, err := publisher.Publish(ctx, owner, events, dir, publisher.Options{Supernodes: 1000}); err != nil {
		return err
	}

	report, err := audit.Run(ctx, dir, audit.Options{Events: events, Key: owner.Key})
	if err != nil {
		return err
	}
	for _, attack := range report.Attacks {
		fmt.Printf("%s: %.0f%%\n", attack.Name, 100*attack.Risk)
	}
	for _, reason := range report.Objections(0.1) {
		fmt.Println("Do not send:", reason)
	}
	return nil
}
