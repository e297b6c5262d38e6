package main

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/privacy"
)

type spentSummary struct {
	// Epsilon and Delta sum the releases with noise. They bound nothing if Unbounded.
	Epsilon   float64 `json:"epsilon"`
	Delta     float64 `json:"delta"`
	Unit      string  `json:"unit,omitempty"`
	Unbounded bool    `json:"unbounded"`
	Budget    float64 `json:"budget,omitempty"`
}

func summarizeSpent(ledger *privacy.Ledger) spentSummary {
	total := ledger.Total()
	return spentSummary{total.Epsilon, total.Delta, total.Unit, total.Unbounded, ledger.Budget}
}

func (s spentSummary) write(w io.Writer) {
	switch {
	case s.Unbounded:
		fmt.Fprint(w, "Spent under this key: unbounded, because a release gives no guarantee.")
	case s.Unit == "":
		fmt.Fprint(w, "Spent under this key: nothing.")
	default:
		fmt.Fprintf(w, "Spent under this key: ε = %g, δ = %g, for %s.", s.Epsilon, s.Delta, shown(s.Unit))
	}
	if s.Delta >= 1 && !s.Unbounded {
		fmt.Fprint(w, " A δ of 1 or more guarantees nothing.")
	}
	if s.Budget > 0 {
		fmt.Fprintf(w, " The budget is ε = %g.", s.Budget)
	}
	fmt.Fprintln(w)
}

func (a *app) budgetCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "budget --key KEY",
		Short:   "Show what the releases under a key have spent",
		Example: "  tempohash budget --key owner.key",
		Args:    needs(0, 0, "no arguments: give --key KEY"),
	}
	flags := addOwnerFlags(cmd)
	flags.addLedger(cmd)
	require(cmd, "key")
	cmd.RunE = func(*cobra.Command, []string) error {
		owner, err := a.openOwner(flags)
		if err != nil {
			return err
		}
		ledger, err := owner.Spent()
		if err != nil {
			return err
		}
		summary := struct {
			spentSummary
			Releases []privacy.Entry `json:"releases"`
		}{summarizeSpent(ledger), append([]privacy.Entry{}, ledger.Entries...)}
		return a.print(summary, func(w io.Writer) {
			writeEntries(w, ledger.Entries)
			summary.write(w)
		})
	}
	return cmd
}

func writeEntries(w io.Writer, entries []privacy.Entry) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer table.Flush()
	for i, e := range entries {
		if i == 0 {
			fmt.Fprintln(table, "time\tmechanism\tε\tδ\tpath")
		}
		loss := fmt.Sprintf("%g\t%g", e.Epsilon, e.Delta)
		if e.Mechanism == privacy.None {
			loss = "unbounded\t-"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", e.Time.UTC().Format(time.RFC3339), shown(e.Mechanism), loss, shown(e.Path))
	}
}
