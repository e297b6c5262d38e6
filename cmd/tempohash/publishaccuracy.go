package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

// poorError is the error, in percent of the true mean size, above which publish warns.
const poorError = 25

// An accuracySummary is for paths with no waiting limit, and holds those with one.
type accuracySummary struct {
	publisher.Accuracy
	Waits []publisher.Accuracy `json:"waits,omitempty"`
}

// checkAccuracy only warns of a failure, since the release is out by then.
func (a *app) checkAccuracy(ctx context.Context, published *publisher.Published, network *formats.Network) *accuracySummary {
	all, err := published.Accuracies(ctx, network, a.resources)
	if err != nil {
		a.warn("accuracy-unmeasured", "the release is written, but its accuracy was not measured: %v", err)
		return nil
	}
	if all[0].TrueNodes == 0 {
		return nil // there is nothing to compare with, and checkNoise has said so
	}
	if warning := poorAccuracy(all, published.Manifest.Protection.Unit); warning != "" {
		a.warnPrivately("poor-accuracy", "%s", warning)
	}
	return &accuracySummary{all[0], all[1:]}
}

// poorAccuracy returns a warning or nothing. A waiting limit that the release says it cannot answer misleads nobody.
func poorAccuracy(all []publisher.Accuracy, unit string) string {
	poor := slices.IndexFunc(all, func(a publisher.Accuracy) bool {
		return a.RelativePercent > poorError && (a.MaxWait == nil || !a.Unanswerable)
	})
	if poor < 0 {
		return ""
	}
	when, remedy := "", "A larger --epsilon"
	if wait := all[poor].MaxWait; wait != nil {
		when = " with a waiting limit of " + wait.String()
	}
	if unit != privacy.UnitPerson { // which only one mechanism protects
		remedy += " or the other --mechanism"
	}
	return fmt.Sprintf("the accuracy of this release is poor%s. %s may do better, but each try spends budget, and choosing by this figure leaks too.", when, remedy)
}

func (s *accuracySummary) write(w io.Writer) {
	fmt.Fprint(w, "PRIVATE, not in the release, do not pass on: the error of the out-component sizes (EMD).\n\n")
	table := newTable(w)
	defer table.Flush()
	fmt.Fprintln(table, "longest wait\t% of mean\t% of nodes\ttrue mean\treleased\t  the researcher's interval")
	for _, a := range append([]publisher.Accuracy{s.Accuracy}, s.Waits...) {
		told := "none"
		if a.Unanswerable {
			told = "none: the release says that it cannot answer"
		} else if a.MeanInterval != nil {
			if told = rangeOf(*a.MeanInterval); !a.MeanInterval.Holds(a.TrueMean) {
				told += ", which misses"
			}
		}
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%.1f\t%.1f\t  %s\n", waitOf(a.MaxWait), a.RelativePercent, a.EMDPercent, a.TrueMean, a.ReleasedMean, told)
	}
}
