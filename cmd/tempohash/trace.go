package main

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

type traceFlags struct {
	options consumer.TraceOptions
	output  string
	reading *formats.ReadOptions
	trust   *trustFlags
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
		Args: needs(1, -1, "files of events, - for standard input, or the folder of a release"),
	}
	f, flags := new(traceFlags), cmd.Flags()
	f.forEvents = namesAdded(cmd, func() { f.reading = addReadFlags(cmd) })
	f.forRelease = namesAdded(cmd, func() { f.trust = addTrustFlags(cmd) })
	flags.StringArrayVar(&f.options.Seeds, "seed", nil, "start from this `NODE` (repeatable)")
	flags.StringArrayVar(&f.options.Without, "without", nil, "leave out this `NODE` and its events (repeatable)")
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.In, "in", false, "trace backwards: who can reach a seed, and by leaving how late")
	flags.StringVarP(&f.output, "output", "o", "-", "write the table to this `FILE`: CSV, or Parquet by extension")
	addTies(cmd, &f.options.Ties)
	addDuration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path, such as 1h")
	addReleaseWindow(cmd, &f.options.From, &f.options.To)
	require(cmd, "seed")
	help.Arrange(cmd, help.Common("seed without output"), help.Paths, help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		f.options.Resources = a.resources
		if f.output == "" || strings.EqualFold(filepath.Ext(f.output), ".xlsx") {
			return usageError("-o is the name of a table, in CSV or Parquet: end it in .csv, which spreadsheets open")
		}
		if err := checkOutput(f.output, paths...); err != nil {
			return err
		}
		trace, others, what := a.traceEvents, f.forRelease, "a release"
		if slices.ContainsFunc(paths, isRelease) {
			trace, others, what = a.traceRelease, f.forEvents, "events in the clear"
		}
		if i := slices.IndexFunc(others, flags.Changed); i >= 0 {
			return usageError("--%s is for %s: leave it out", others[i], what)
		}
		routes, err := trace(cmd.Context(), f, paths)
		if err != nil {
			return err
		}
		return a.writeRoutes(cmd.Context(), f.output, routes)
	}
	return cmd
}

// isRelease goes by the names of files, so that a damaged release is not read as events.
func isRelease(path string) bool {
	_, unsigned := os.Stat(filepath.Join(path, release.SignatureName))
	_, noManifest := os.Stat(filepath.Join(path, release.ManifestName))
	_, noNodes := os.Stat(filepath.Join(path, "nodes"))
	return unsigned == nil || noManifest == nil && noNodes == nil
}

func (a *app) traceEvents(ctx context.Context, f *traceFlags, paths []string) (*consumer.Routes, error) {
	if given, ok := a.times.find(givenTime.sinceStart); ok {
		return nil, usageError("%v is a length, and events have times of their own: give a number in the file's unit, or a date", given)
	}
	for _, ids := range [][]string{f.options.Seeds, f.options.Without} {
		for i, id := range ids {
			ids[i] = formats.NormalizeID(id, f.reading.FoldCase)
		}
	}
	if err := f.options.CheckKind(f.reading.Kind()); err != nil {
		return nil, err
	}
	network, err := a.readEvents(ctx, paths, f.reading)
	if err != nil {
		return nil, err
	}
	defer network.Close()
	return consumer.Trace(ctx, network, f.options)
}

func (a *app) traceRelease(ctx context.Context, f *traceFlags, paths []string) (*consumer.Routes, error) {
	if len(paths) > 1 {
		return nil, usageError("a release is traced on its own: give one folder")
	}
	r, err := a.openForAnalysis(paths[0], f.trust, f.options.From, f.options.To)
	if err != nil {
		return nil, err
	}
	return consumer.Trace(ctx, r, f.options)
}
