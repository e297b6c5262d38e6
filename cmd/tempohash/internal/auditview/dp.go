package auditview

import (
	"fmt"
	"io"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/privacy/audit"
)

// DP is what audit dp prints.
type DP struct {
	Passed     bool              `json:"passed"`
	Mechanisms []*audit.DPReport `json:"mechanisms"`
}

// WriteText writes the summary for a terminal.
func (s DP) WriteText(w io.Writer) {
	table := show.Table(w)
	fmt.Fprintln(table, "mechanism\tclaimed ε\tδ\tlower bound on ε\t")
	for _, r := range s.Mechanisms {
		outcome := "not refuted"
		if r.Violated {
			outcome = "VIOLATED"
		}
		fmt.Fprintf(table, "%s\t%g\t%g\t%.2f\t  %s\n", r.Mechanism, r.Epsilon, r.Delta, r.LowerBound, outcome)
	}
	table.Flush()
	for _, r := range s.Mechanisms {
		fmt.Fprintf(w, "\n%s protects %s.\n  Neighbours: %s.\n  Best attack: %s.\n  It fired in %d of %d fresh runs on one network, and in %d on the other.\n",
			r.Mechanism, r.Unit, r.Neighbours, r.Feature, r.Hits, r.Trials, r.FalseHits)
		if r.Readings != nil {
			writeReadings(w, *r.Readings)
		}
	}
	fmt.Fprintf(w, "\nA sound mechanism fails this test with a chance of at most %g. Passing it is no proof.\n", s.Mechanisms[0].FalseAlarm)
}

func writeReadings(w io.Writer, readings []audit.DPReading) {
	table := show.Table(w)
	fmt.Fprintln(table, "\nreadings\treach\tlower bound\t  neighbours")
	for _, r := range readings {
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t  %s\n", r.Statistic, r.Reach, r.LowerBound, r.Neighbours)
	}
	table.Flush()
	fmt.Fprintln(w, "  The reach is how much of a proof's bound the neighbours use. Above 1, the proof is wrong.")
}
