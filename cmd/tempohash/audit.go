package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit"
)

type auditFlags struct {
	events               []string
	against, report      string
	risk, epsilon, delta float64
	require              string
	owner                *ownerFlags
	trust                *trustFlags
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
		Args: needs(1, 1, "the folder of a release, and each file of events after an --events of its own"),
	}
	f, flags := &auditFlags{owner: addOwnerFlags(cmd), trust: addTrustFlags(cmd), reading: addReadFlags(cmd)}, cmd.Flags()
	flags.StringArrayVar(&f.events, "events", nil, "the `EVENTS` that the release was published from (repeatable)")
	addTime(cmd, &f.from, "from", "leave out events before this `TIME`, as publish did for a release without noise")
	addTime(cmd, &f.to, "to", "leave out events after this `TIME`, likewise")
	flags.StringVar(&f.against, "against", "", "try to link the pseudonyms to those of the release in this `DIR`")
	flags.Float64Var(&f.risk, "fail-above", 0, "exit with 3 if an attack exceeds this `RISK` from 0 to 1, or for a reason listed above")
	flags.Float64Var(&f.epsilon, "max-epsilon", audit.DefaultMaxEpsilon, "exit with 3 if the release claims more than this `ε`; if given, also if it has no noise")
	flags.Float64Var(&f.delta, "max-delta", audit.DefaultMaxDelta, "exit with 3 if the release claims more than this `δ`; if given, also if it has no noise")
	flags.StringVar(&f.require, "require", "", "exit with 3 unless the release protects a whole `person`")
	choices(cmd, "require", "person")
	addReport(cmd, &f.report)
	cmd.AddCommand(a.auditDPCommand())
	help.Arrange(cmd, help.Common("events key report"), help.On("Demands, for a script", "fail-above max-epsilon max-delta require"),
		help.On("What to compare with", "from to against"), help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.Changed("events") != flags.Changed("key") {
			return usageError("scoring against the truth needs both --events and --key: give the other too")
		}
		limits, err := f.limits(cmd)
		switch {
		case err != nil:
			return err
		case flags.Changed("against") && (f.against == "" || f.events == nil):
			return usageError("--against takes the folder of a second release, and needs --events and --key")
		case (f.from != nil || f.to != nil) && f.events == nil:
			return usageError("--from and --to choose among --events: give those too")
		case f.report != "" && within(args[0], f.report):
			return usageError("the report would be sent with the release: give --report a file outside its folder")
		}
		if err := checkReport(f.report, slices.Concat(f.events, f.trust.identities, []string{f.owner.key, f.owner.passphraseFile, f.trust.signer})...); err != nil {
			return err
		}
		return a.audit(cmd.Context(), f, args[0], limits)
	}
	return cmd
}

func (f *auditFlags) limits(cmd *cobra.Command) (audit.Limits, error) {
	given := func(name string, value float64) *float64 {
		if cmd.Flags().Changed(name) {
			return &value
		}
		return nil
	}
	limits := audit.Limits{Risk: given("fail-above", f.risk), Epsilon: given("max-epsilon", f.epsilon), Delta: given("max-delta", f.delta), Person: f.require == "person"}
	switch {
	case !(f.risk >= 0 && f.risk <= 1):
		return limits, usageError("--fail-above is a risk from 0 to 1, such as 0.1")
	case !(f.epsilon > 0):
		return limits, usageError("--max-epsilon is a number above 0, such as 2")
	case !(f.delta >= 0 && f.delta <= 1):
		return limits, usageError("--max-delta is a chance from 0 to 1, such as 1e-9")
	case cmd.Flags().Changed("require") && !limits.Person:
		return limits, usageError("the only demand is --require person")
	}
	return limits, nil
}

// within reports whether a file lies in a folder, at any depth.
func within(folder, file string) bool {
	outer, err := os.Stat(folder)
	path, absErr := filepath.Abs(file)
	for err == nil && absErr == nil && path != filepath.Dir(path) {
		path = filepath.Dir(path)
		if info, err := os.Stat(path); err == nil && os.SameFile(outer, info) {
			return true
		}
	}
	return false
}

func (a *app) audit(ctx context.Context, f *auditFlags, dir string, limits audit.Limits) (err error) {
	options := audit.Options{Against: f.against, Resources: a.resources}
	if options.Open, err = a.openOptions(f.trust); err != nil {
		return err
	}
	if f.events != nil {
		owner, err := a.openOwner(f.owner)
		if err != nil {
			return err
		}
		// The events must be read as publish read them. A release that cannot be opened is blocked anyway.
		if r, err := release.Open(dir, release.OpenOptions{}); err == nil {
			f.reading.FixedIDRules = r.Manifest.Protection.Level == release.DifferentialPrivacy
		}
		if options.Events, err = a.readWindow(ctx, f.events, f.reading, f.from, f.to); err != nil {
			return err
		}
		defer options.Events.Close()
		options.Key = owner.Key
	}
	found, err := audit.Run(ctx, dir, options)
	if err != nil {
		return auditError(err)
	}
	if m := found.Manifest; m != nil && m.Kind.Grouped() {
		a.warn("links-not-pairs", "the attacks see %s as the links that the release stores, not as all pairs who met. "+
			"Whoever rebuilds the links has all those pairs, so the neighbourhood risk may be higher than is shown.", m.Kind.Words())
	}
	summary := summarizeAudit(found, limits)
	if f.report != "" {
		mode := publicFile
		if summary.Private {
			mode = privateFile
		}
		if err := a.writeOutput(ctx, f.report, mode, summary.page().Write); err != nil {
			return err
		}
	}
	if err := a.print(summary, summary.write); err != nil || len(summary.Objections) == 0 {
		return err
	}
	return exitError{exitAudit, fmt.Errorf("the release fails the audit: %s", strings.Join(summary.Objections, "; "))}
}

func auditError(err error) error {
	if errors.Is(err, audit.ErrOption) {
		return exitError{exitUsage, err}
	}
	return err
}
