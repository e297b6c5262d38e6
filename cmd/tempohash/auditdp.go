package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

type dpSummary struct {
	Passed     bool              `json:"passed"`
	Mechanisms []*audit.DPReport `json:"mechanisms"`
}

func (a *app) auditDPCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dp",
		Short: "Test a mechanism's ε by attacking it",
		Long: `Run a mechanism many times on neighbouring networks, choose an attack on some of the
runs, and score it on fresh ones. That gives a lower bound on the true ε. The synthetic
mechanism is attacked by its network, by all its noisy readings, and by each statistic.
Exit with 3 if the claim is refuted. The test needs no data, and spends no budget.`,
		Example: `  tempohash audit dp
  tempohash audit dp --protect person
  tempohash audit dp --mechanism select --epsilon 2 --delta 1e-9 --runs 100000`,
		Args: needs(0, 0, "no arguments"),
	}
	var options audit.DPOptions
	var protect string
	flags := cmd.Flags()
	flags.StringVar(&options.Mechanism, "mechanism", "", "test only this one: `synthetic|select` (default both)")
	flags.StringVar(&protect, "protect", "pair", "test only the synthetic mechanism, for this unit: `pair|person`")
	flags.Float64Var(&options.Epsilon, "epsilon", 1, "the `ε` to run at, and to test")
	flags.Float64Var(&options.Delta, "delta", 1e-6, "the `δ` of the select mechanism")
	flags.IntVar(&options.Runs, "runs", 6000, "run `N` times on each network; more runs give a tighter bound")
	flags.BoolVar(&options.Directed, "directed", false, "test the mechanisms for directed events")
	choices(cmd, "mechanism", privacy.Synthetic, privacy.Select)
	choices(cmd, "protect", "pair", "person")
	help.Arrange(cmd, help.Common("mechanism protect epsilon"), help.On("The test", "delta directed runs"))
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		names := []string{privacy.Synthetic, privacy.Select}
		if flags.Changed("protect") {
			if options.Unit, err = parseUnit(protect); err != nil {
				return err
			}
			names = names[:1]
		}
		if options.Mechanism != "" {
			names = []string{options.Mechanism}
		}
		if options.Runs == 0 {
			return usageError("--runs is a number of runs, such as 6000")
		}
		summary := dpSummary{Passed: true}
		for _, name := range names {
			one := options
			if one.Mechanism, one.Resources = name, a.resources; name == privacy.Synthetic && (len(names) > 1 || !flags.Changed("delta")) {
				one.Delta = 0
			}
			result, err := audit.RunDP(cmd.Context(), one)
			if err != nil {
				return auditError(err)
			}
			summary.Mechanisms, summary.Passed = append(summary.Mechanisms, result), summary.Passed && !result.Violated
		}
		return a.finishDP(summary)
	}
	return cmd
}

func (a *app) finishDP(summary dpSummary) error {
	if err := a.print(summary, summary.write); err != nil || summary.Passed {
		return err
	}
	return exitError{exitAudit, errors.New("a mechanism leaks more than it claims: publish nothing with it, and report this output as a bug")}
}

func (s dpSummary) write(w io.Writer) {
	table := newTable(w)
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
	table := newTable(w)
	fmt.Fprintln(table, "\nreadings\treach\tlower bound\t  neighbours")
	for _, r := range readings {
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t  %s\n", r.Statistic, r.Reach, r.LowerBound, r.Neighbours)
	}
	table.Flush()
	fmt.Fprintln(w, "  The reach is how much of a proof's bound the neighbours use. Above 1, the proof is wrong.")
}
