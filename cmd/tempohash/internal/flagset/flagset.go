// Package flagset defines the flags that several commands share, and checks how they go together.
package flagset

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/privacy"
)

// Needs returns a check that a command has from least to most arguments, where a
// most below zero means any number. what says what they are.
func Needs(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return exit.Usage("%s takes %s", cmd.Name(), what)
		}
		return nil
	}
}

// Require has a command refuse to run without these flags.
func Require(cmd *cobra.Command, flags ...string) {
	for _, flag := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(flag)) // fails only for a flag that was never defined
	}
}

// Choices offers a flag's values to shell completion.
func Choices(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// Ties adds --ties. It stays empty unless it is given, since the default depends on the kind of event.
func Ties(cmd *cobra.Command, ties *consumer.Ties) {
	cmd.Flags().StringVar((*string)(ties), "ties", "", "whether a path may use simultaneous events: `strict|chain` (default strict, or what a minimal release keeps; events that last always chain)")
	Choices(cmd, "ties", string(consumer.Strict), string(consumer.Chain))
}

// ParseUnit reads a value of --protect.
func ParseUnit(name string) (string, error) {
	unit, known := map[string]string{"pair": privacy.UnitPair, "person": privacy.UnitPerson}[name]
	if !known {
		return "", exit.Usage("--protect is pair or person")
	}
	return unit, nil
}

// ParseSupernodes reads "500" and "1" as counts, and "0.3" and "1.0" as shares.
func ParseSupernodes(text string) (count int, share float64, err error) {
	if count, err := strconv.Atoi(text); err == nil && count > 0 {
		return count, 0, nil
	}
	if share, err := strconv.ParseFloat(text, 64); err == nil && share > 0 && share <= 1 {
		return 0, share, nil
	}
	return 0, 0, exit.Usage("--supernodes is a share of the nodes such as 0.3, or a count such as 500")
}
