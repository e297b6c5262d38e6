package main

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/auditview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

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
		Args: flagset.Needs(0, 0, "no arguments"),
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
	flagset.Choices(cmd, "mechanism", privacy.Synthetic, privacy.Select)
	flagset.Choices(cmd, "protect", "pair", "person")
	help.Arrange(cmd, help.Common("mechanism protect epsilon"), help.On("The test", "delta directed runs"))
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		names := []string{privacy.Synthetic, privacy.Select}
		if flags.Changed("protect") {
			if options.Unit, err = flagset.ParseUnit(protect); err != nil {
				return err
			}
			names = names[:1]
		}
		if options.Mechanism != "" {
			names = []string{options.Mechanism}
		}
		if options.Runs == 0 {
			return exit.Usage("--runs is a number of runs, such as 6000")
		}
		summary := auditview.DP{Passed: true}
		for _, name := range names {
			one := options
			if one.Mechanism, one.Resources = name, a.resources; name == privacy.Synthetic && (len(names) > 1 || !flags.Changed("delta")) {
				one.Delta = 0
			}
			result, err := audit.RunDP(cmd.Context(), one)
			if err != nil {
				return err
			}
			summary.Mechanisms, summary.Passed = append(summary.Mechanisms, result), summary.Passed && !result.Violated
		}
		return a.finishDP(summary)
	}
	return cmd
}

func (a *app) finishDP(summary auditview.DP) error {
	if err := a.console.Print(summary, summary.WriteText); err != nil || summary.Passed {
		return err
	}
	return exit.Audit("a mechanism leaks more than it claims: publish nothing with it, and report this output as a bug")
}
