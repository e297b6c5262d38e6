package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/auditview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/keys"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit"
)

type auditFlags struct {
	events               []string
	against, report      string
	risk, epsilon, delta float64
	require              string
	owner                *keys.Owner
	trust                *keys.Trust
	reading              *formats.ReadOptions
	from, to             *formats.Time
}

func (a *app) auditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "audit DIR",
		Short: "Measure what a release gives away, by attacking it",
		Long: `Check that a release holds nothing but what the format allows, and attack it. With
--events and --key, the attacks are scored against the truth.

An attack that succeeds proves a leak. One that fails does not prove safety.

Without --fail-above, --max-epsilon, --max-delta or --require, a finished audit exits with 0
whatever it finds. With any of them it exits with 3 if that demand is not met, if the folder
breaks the format, or if a synthetic release is a copy. --fail-above also fails a release that
is empty, whose ε or δ is too high, on which an attack could not run or had no trials, or that
has real contacts and was not scored, unless the limit is 1.`,
		Example: `  tempohash audit release
  tempohash audit release --events events.csv --key owner.key --fail-above 0.1 --report audit.html
  tempohash audit release --require person --max-epsilon 2`,
		Args: flagset.Needs(1, 1, "the folder of a release, and each file of events after an --events of its own"),
	}
	f, flags := &auditFlags{owner: flagset.Owner(cmd), trust: flagset.Trust(cmd), reading: flagset.Reading(cmd)}, cmd.Flags()
	flags.StringArrayVar(&f.events, "events", nil, "the `EVENTS` that the release was published from (repeatable)")
	flagset.Time(cmd, &f.from, "from", "leave out events before this `TIME`, as publish did for a release without noise")
	flagset.Time(cmd, &f.to, "to", "leave out events after this `TIME`, likewise")
	flags.StringVar(&f.against, "against", "", "try to link the pseudonyms to those of the release in this `DIR`")
	flags.Float64Var(&f.risk, "fail-above", 0, "exit with 3 if an attack exceeds this `RISK` from 0 to 1, or for a reason listed above")
	flags.Float64Var(&f.epsilon, "max-epsilon", audit.DefaultMaxEpsilon, "exit with 3 if the release claims more than this `ε`; if given, also if it has no noise")
	flags.Float64Var(&f.delta, "max-delta", audit.DefaultMaxDelta, "exit with 3 if the release claims more than this `δ`; if given, also if it has no noise")
	flags.StringVar(&f.require, "require", "", "exit with 3 unless the release protects a whole `person`")
	flagset.Choices(cmd, "require", "person")
	flagset.Report(cmd, &f.report)
	cmd.AddCommand(a.auditDPCommand())
	help.Arrange(cmd, help.Common("events key report"), help.On("Demands, for a script", "fail-above max-epsilon max-delta require"),
		help.On("What to compare with", "from to against"), help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.Changed("events") != flags.Changed("key") {
			return exit.Usage("scoring against the truth needs both --events and --key: give the other too")
		}
		demands, err := f.demands(cmd)
		switch {
		case err != nil:
			return err
		case flags.Changed("against") && (f.against == "" || f.events == nil):
			return exit.Usage("--against takes the folder of a second release, and needs --events and --key")
		case (f.from != nil || f.to != nil) && f.events == nil:
			return exit.Usage("--from and --to choose among --events: give those too")
		case f.report != "" && output.Within(args[0], f.report):
			return exit.Usage("the report would be sent with the release: give --report a file outside its folder")
		}
		if err := output.CheckReport(f.report, slices.Concat(f.events, f.trust.Identities, []string{f.owner.Key, f.owner.PassphraseFile, f.trust.Signer})...); err != nil {
			return err
		}
		return a.audit(cmd.Context(), f, args[0], demands)
	}
	return cmd
}

func (f *auditFlags) demands(cmd *cobra.Command) (audit.Limits, error) {
	given := func(name string, value float64) *float64 {
		if cmd.Flags().Changed(name) {
			return &value
		}
		return nil
	}
	demands := audit.Limits{Risk: given("fail-above", f.risk), Epsilon: given("max-epsilon", f.epsilon), Delta: given("max-delta", f.delta), Person: f.require == "person"}
	switch {
	case !(f.risk >= 0 && f.risk <= 1):
		return demands, exit.Usage("--fail-above is a risk from 0 to 1, such as 0.1")
	case !(f.epsilon > 0):
		return demands, exit.Usage("--max-epsilon is a number above 0, such as 2")
	case !(f.delta >= 0 && f.delta <= 1):
		return demands, exit.Usage("--max-delta is a chance from 0 to 1, such as 1e-9")
	case cmd.Flags().Changed("require") && !demands.Person:
		return demands, exit.Usage("the only demand is --require person")
	}
	return demands, nil
}

func (a *app) audit(ctx context.Context, f *auditFlags, dir string, demands audit.Limits) (err error) {
	options := audit.Options{Against: f.against, Resources: a.resources}
	if options.Open, err = f.trust.OpenOptions(&a.console, a.resources); err != nil {
		return err
	}
	if f.events != nil {
		owner, err := f.owner.Open(&a.console)
		if err != nil {
			return err
		}
		// The events must be read as publish read them. A release that cannot be opened is blocked anyway.
		if r, err := release.Open(dir, release.OpenOptions{}); err == nil {
			f.reading.FixedIDRules = r.Manifest.Protection.Level == release.DifferentialPrivacy
		}
		if options.Events, err = a.reader().Window(ctx, f.events, f.reading, f.from, f.to); err != nil {
			return err
		}
		defer options.Events.Close()
		options.Key = owner.Key
	}
	found, err := audit.Run(ctx, dir, options)
	if err != nil {
		return err
	}
	if m := found.Manifest; m != nil && m.Kind.Grouped() {
		a.console.Warn("links-not-pairs", "the attacks see %s as the links that the release stores, not as all pairs who met. "+
			"Whoever rebuilds the links has all those pairs, so the neighbourhood risk may be higher than is shown.", m.Kind.Words())
	}
	summary := auditview.New(found, demands)
	if f.report != "" {
		mode := output.Public
		if summary.Private {
			mode = output.Private
		}
		if err := output.Write(ctx, &a.console, f.report, mode, summary.Page(buildVersion()).Write); err != nil {
			return err
		}
	}
	if err := a.console.Print(summary, summary.WriteText); err != nil || len(summary.Objections) == 0 {
		return err
	}
	return exit.Audit("the release fails the audit: %s", strings.Join(summary.Objections, "; "))
}
