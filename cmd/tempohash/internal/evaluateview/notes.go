package evaluateview

import (
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

const evaluationIsPrivate = "These figures come from the raw events, and no guarantee covers them: do not pass them on."

const settingsExplained = "K is the number of hashed files (--hashes), and n_s the number of super-nodes in each (--supernodes). " +
	"Joint and intersect are the ways to combine the files (--fusion)."

const intervalsExplained = "Interval held is the share of the runs whose interval held the true mean. High/low is its upper end over its lower one: 1 would be exact."

func accuracyNotes(plan evaluate.Plan) []string {
	notes := []string{
		"The error is the earth mover's distance (EMD) to the true size distribution, in percent of the true mean size and of the nodes.",
		fmt.Sprintf("Tail recall is the share of the largest %g%% of the nodes that is found. × exact is the ratio of the column before it to that of the exact method, reach matrix.", plan.TailPercent),
	}
	if len(plan.Releases) > 0 {
		notes = append(notes, "Seconds and RAM are those of the analysis, and bytes those of the release's files.", settingsExplained)
	}
	ticked := slices.ContainsFunc(plan.Releases, func(o publisher.Options) bool { return o.Tick != formats.Time{} })
	if ticked || slices.ContainsFunc(plan.Waits, func(wait *formats.Time) bool { return wait != nil }) {
		notes = append(notes, "Ticks and waits are in the unit of the events' times, which is seconds for dates.")
	}
	return notes
}

func riskNotes(rows []evaluate.Row) []string {
	return append([]string{"Risks are the audit's, from 0 to 1, with - for an attack that does not apply. A low risk shows that these attacks failed, not that all would."}, syntheticNote(rows)...)
}

// syntheticNote keeps a risk of 0 at every ε from being read as safety. It is nil if no release is synthetic.
func syntheticNote(rows []evaluate.Row) []string {
	if !slices.ContainsFunc(rows, func(row evaluate.Row) bool { return row.Release != nil && row.Mechanism == privacy.Synthetic }) {
		return nil
	}
	return []string{"On a synthetic release the attacks only check that it is no copy, and score near 0 at any ε. Its risk is bounded by ε: the smaller, the safer."}
}
