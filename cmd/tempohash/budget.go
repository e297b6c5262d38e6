package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishcheck"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishview"
	"github.com/tempohash/tempohash/privacy"
)

func (a *app) budgetCommand() *cobra.Command {
	var afresh bool
	cmd := &cobra.Command{
		Use:     "budget --key KEY",
		Short:   "Show what the releases under a key have spent",
		Example: "  tempohash budget --key owner.key",
		Args:    flagset.Needs(0, 0, "no arguments: give --key KEY"),
	}
	flags := flagset.Owner(cmd)
	flagset.Ledger(cmd, flags)
	cmd.Flags().BoolVar(&afresh, "start-afresh", false, "accept the ledger as it stands, even if missing, and forget the budget and releases of any other")
	flagset.Require(cmd, "key")
	help.Arrange(cmd, help.Common("key"), help.On("The ledger", "ledger start-afresh"), help.Keys)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		owner, err := flags.Open(&a.console)
		if err != nil {
			return err
		}
		ledger, err := owner.Spent()
		if afresh {
			lost := errors.Is(err, privacy.ErrLedgerLost)
			if ledger, err = owner.StartAfresh(cmd.Context()); err == nil && lost {
				a.console.Warn("ledger-forgotten", "the key has forgotten its earlier ledger and that ledger's budget. Those releases still count against the people in them: allow for that in the next --budget.")
			}
		}
		if err != nil {
			return err
		}
		publishcheck.Ledger(&a.console, ledger)
		summary := publishview.NewLedger(ledger)
		return a.console.Print(summary, summary.WriteText)
	}
	return cmd
}
