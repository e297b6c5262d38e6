package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/input"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/keys"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

type traceFlags struct {
	options consumer.TraceOptions
	output  string
	reading *formats.ReadOptions
	trust   *keys.Trust
	// The names of the flags that only events take, and only a release.
	forEvents, forRelease []string
}

// namesAdded returns the names of the flags that add gives a command.
func namesAdded(cmd *cobra.Command, add func()) (names []string) {
	known := map[string]bool{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { known[flag.Name] = true })
	add()
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !known[flag.Name] {
			names = append(names, flag.Name)
		}
	})
	return names
}

func (a *app) traceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace EVENTS...|DIR --seed NODE",
		Short: "List when each node is first reached from some seeds, and from whom",
		Long: `Print node,time,hops,via as CSV: when a path from a seed first comes to each node,
after how many steps, and who passed it on. The seeds come first.

With --in, list the possible sources instead: when a path to a seed last leaves each
node, and to whom. On a release, nodes are pseudonyms, which its owner can resolve.`,
		Example: `  tempohash trace events.csv --seed ann --from 2024-01-31 --max-wait 2d
  tempohash trace events.csv --seed ann --seed bob --in --without cy -o sources.csv
  tempohash trace release --seed PSEUDONYM --to 7d`,
		Args: flagset.Needs(1, -1, "files of events, - for standard input, or the folder of a release"),
	}
	f, flags := new(traceFlags), cmd.Flags()
	f.forEvents = namesAdded(cmd, func() { f.reading = flagset.Reading(cmd) })
	f.forRelease = namesAdded(cmd, func() { f.trust = flagset.Trust(cmd) })
	flags.StringArrayVar(&f.options.Seeds, "seed", nil, "start from this `NODE` (repeatable)")
	flags.StringArrayVar(&f.options.Without, "without", nil, "leave out this `NODE` and its events (repeatable)")
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.In, "in", false, "trace backwards: who can reach a seed, and by leaving how late")
	flags.StringVarP(&f.output, "output", "o", "-", "write the table to this `FILE`: CSV, or Parquet by extension")
	flagset.Ties(cmd, &f.options.Ties)
	flagset.Duration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path, such as 1h")
	flagset.ReleaseWindow(cmd, &f.options.From, &f.options.To)
	flagset.Require(cmd, "seed")
	help.Arrange(cmd, help.Common("seed without output"), help.Paths, help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		f.options.Resources = a.resources
		if f.output == "" || output.IsWorkbook(f.output) {
			return exit.Usage("-o is the name of a table, in CSV or Parquet: end it in .csv, which spreadsheets open")
		}
		if err := output.Check(f.output, paths...); err != nil {
			return err
		}
		trace, others, what := a.traceEvents, f.forRelease, "a release"
		if slices.ContainsFunc(paths, input.IsRelease) {
			trace, others, what = a.traceRelease, f.forEvents, "events in the clear"
		}
		if i := slices.IndexFunc(others, flags.Changed); i >= 0 {
			return exit.Usage("--%s is for %s: leave it out", others[i], what)
		}
		routes, err := trace(cmd.Context(), f, paths)
		if err != nil {
			return err
		}
		return a.writer().Routes(cmd.Context(), f.output, routes)
	}
	return cmd
}

func (a *app) traceEvents(ctx context.Context, f *traceFlags, paths []string) (*consumer.Routes, error) {
	if err := a.times.CheckEventWindow(); err != nil {
		return nil, err
	}
	for _, ids := range [][]string{f.options.Seeds, f.options.Without} {
		for i, id := range ids {
			ids[i] = formats.NormalizeID(id, f.reading.FoldCase)
		}
	}
	if err := f.options.CheckKind(f.reading.Kind()); err != nil {
		return nil, err
	}
	network, err := a.reader().Events(ctx, paths, f.reading)
	if err != nil {
		return nil, err
	}
	defer network.Close()
	return consumer.Trace(ctx, network, f.options)
}

func (a *app) traceRelease(ctx context.Context, f *traceFlags, paths []string) (*consumer.Routes, error) {
	if len(paths) > 1 {
		return nil, exit.Usage("a release is traced on its own: give one folder")
	}
	r, err := a.reader().Release(paths[0], f.trust, f.options.From, f.options.To)
	if err != nil {
		return nil, err
	}
	return consumer.Trace(ctx, r, f.options)
}
