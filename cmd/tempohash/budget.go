package main

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/privacy"
)

type spentSummary struct {
	// Epsilon and Delta sum the releases with noise. They bound nothing if Unbounded.
	Epsilon     float64 `json:"epsilon"`
	Delta       float64 `json:"delta"`
	Unit        string  `json:"unit,omitempty"`
	Unbounded   bool    `json:"unbounded"`
	Budget      float64 `json:"budget,omitempty"`
	BudgetDelta float64 `json:"budget_delta,omitempty"`
	BudgetUnit  string  `json:"budget_unit,omitempty"`
	doubled     bool
}

func summarizeSpent(ledger *privacy.Ledger) spentSummary {
	total, limits := ledger.Total(), ledger.Limits()
	return spentSummary{total.Epsilon, total.Delta, total.Unit, total.Unbounded, limits.Epsilon, limits.Delta, limits.Unit, total.Doubled}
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
	if s.doubled && !s.Unbounded {
		fmt.Fprint(w, " A release that protects a person counts twice beside one that protects less.")
	}
	if s.Delta >= 1 && !s.Unbounded {
		fmt.Fprint(w, " A δ of 1 or more guarantees nothing.")
	}
	if s.Budget > 0 {
		fmt.Fprintf(w, " The budget is ε = %g, δ = %g.", s.Budget, s.BudgetDelta)
	} else if s.BudgetDelta > 0 {
		fmt.Fprintf(w, " The budget is δ = %g, with no cap on ε.", s.BudgetDelta)
	}
	if s.BudgetUnit != "" {
		fmt.Fprintf(w, " Releases must protect %s.", s.BudgetUnit)
	}
	fmt.Fprintln(w)
}

func (a *app) checkAnchored(ledger *privacy.Ledger) {
	if ledger.Unanchored {
		a.warn("ledger-unanchored", "neither the key's folder nor your settings folder can be written, so a lost ledger or another --ledger would go unnoticed.")
	}
}

func (a *app) budgetCommand() *cobra.Command {
	var afresh bool
	cmd := &cobra.Command{
		Use:     "budget --key KEY",
		Short:   "Show what the releases under a key have spent",
		Example: "  tempohash budget --key owner.key",
		Args:    needs(0, 0, "no arguments: give --key KEY"),
	}
	flags := addOwnerFlags(cmd)
	flags.addLedger(cmd)
	cmd.Flags().BoolVar(&afresh, "start-afresh", false, "accept the ledger as it stands, even if missing, and forget the budget and releases of any other")
	require(cmd, "key")
	help.Arrange(cmd, help.Common("key"), help.On("The ledger", "ledger start-afresh"), help.Keys)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		owner, err := a.openOwner(flags)
		if err != nil {
			return err
		}
		ledger, err := owner.Spent()
		if afresh {
			lost := errors.Is(err, privacy.ErrLedgerLost)
			if ledger, err = owner.StartAfresh(cmd.Context()); err == nil && lost {
				a.warn("ledger-forgotten", "the key has forgotten its earlier ledger and that ledger's budget. Those releases still count against the people in them: allow for that in the next --budget.")
			}
		}
		if err != nil {
			return err
		}
		a.checkAnchored(ledger)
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
