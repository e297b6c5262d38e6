package publishcheck

import (
	"context"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

// poorError is the error, in percent of the true mean size, above which publish warns: a figure
// that is off by a quarter can change what a study concludes.
const poorError = 25

// Accuracy compares a release with noise with the exact answer. If that fails it only warns, and
// returns nil, since the release is written by then.
func Accuracy(ctx context.Context, c *console.Console, published *publisher.Published, network *formats.Network, scale timescale.Scale, resources formats.Resources) *publishview.Accuracy {
	all, err := published.Accuracies(ctx, network, resources)
	if err != nil {
		c.Warn("accuracy-unmeasured", "the release is written, but its accuracy was not measured: %v", err)
		return nil
	}
	if all[0].TrueNodes == 0 {
		return nil // there is nothing to compare with, and Noise has said so
	}
	if warning := poorAccuracy(all, published.Manifest.Protection.Unit, scale); warning != "" {
		c.WarnPrivately("poor-accuracy", "%s", warning)
	}
	return &publishview.Accuracy{Accuracy: all[0], Waits: all[1:]}
}

// poorAccuracy returns a warning or nothing. A waiting limit that the release says it cannot answer misleads nobody.
func poorAccuracy(all []publisher.Accuracy, unit string, scale timescale.Scale) string {
	poor := slices.IndexFunc(all, func(a publisher.Accuracy) bool {
		return a.RelativePercent > poorError && (a.MaxWait == nil || !a.Unanswerable)
	})
	if poor < 0 {
		return ""
	}
	when, remedy := "", "A larger --epsilon"
	if wait := all[poor].MaxWait; wait != nil {
		when = " with a waiting limit of " + scale.ShortLength(*wait)
	}
	if unit != privacy.UnitPerson { // only one mechanism protects a person
		remedy += " or the other --mechanism"
	}
	return fmt.Sprintf("the accuracy of this release is poor%s. %s may do better, but each try spends budget, and choosing by this figure leaks too.", when, remedy)
}
