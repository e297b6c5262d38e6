package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/generate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
)

// largestExact is the number up to which a float64 holds every whole number.
const largestExact = 1 << 53

// A countFlag is a whole number that may be written as 1e8.
type countFlag int64

func (*countFlag) Type() string     { return "count" }
func (f *countFlag) String() string { return strconv.FormatInt(int64(*f), 10) }

func (f *countFlag) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) > largestExact {
		return errors.New("give a whole number, such as 5000 or 1e8")
	}
	*f = countFlag(value)
	return nil
}

func (a *app) generateCommand() *cobra.Command {
	var params generate.Params
	var path string
	nodes, events := countFlag(1000), countFlag(10000)
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Write a synthetic network",
		Long: `Write a synthetic network in time order. Equal flags give equal events.

poisson is the paper's model: an Erdős–Rényi graph with p = 2/n and a Poisson process
on each link. turnover has nodes that arrive and fade, hubs, and contacts in bursts.`,
		Example: `  tempohash generate --model turnover --nodes 2000 --events 30000 -o events.csv
  tempohash generate --nodes 1e4 --events 1e8 | tempohash reach - --stream`,
		Args: flagset.Needs(0, 0, "no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			params.Nodes, params.Events = int(nodes), int64(events)
			drawn, err := generate.Events(params)
			if err != nil {
				return exit.Usage("%w", err)
			}
			if a.console.JSON && path == "-" {
				return exit.Usage("the events and --json would both go to stdout: give -o FILE")
			}
			if err := output.Check(path); err != nil {
				return err
			}
			write := generate.WriteCSV
			if cli.IsParquet(path) {
				write = generate.WriteParquet
			}
			err = output.Write(cmd.Context(), &a.console, path, output.Public, func(w io.Writer) error {
				return write(w, drawn, func(done int64) error {
					if path != "-" { // on a pipe, the reader draws the bar
						a.resources.Report("generating", done, params.Events)
					}
					return cmd.Context().Err()
				})
			})
			if err != nil || path == "-" {
				return err
			}
			return a.console.Print(map[string]any{"path": path, "model": params.Model, "nodes": params.Nodes, "events": params.Events, "seed": params.Seed},
				func(w io.Writer) { fmt.Fprintf(w, "Wrote %d events to %s.\n", params.Events, show.Text(path)) })
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&params.Model, "model", generate.Poisson, "the model: `poisson|turnover`")
	flags.VarP(&nodes, "nodes", "n", "the number `N` of nodes; with poisson, some have no link and never appear")
	flags.VarP(&events, "events", "m", "the number `M` of events")
	flags.Uint64Var(&params.Seed, "seed", 1, "the `SEED` of the random numbers")
	flags.StringVarP(&path, "output", "o", "-", "write to this `FILE`: CSV, or Parquet by extension")
	flagset.Choices(cmd, "model", generate.Poisson, generate.Turnover)
	help.Arrange(cmd, help.Common("output nodes events model seed"))
	return cmd
}
