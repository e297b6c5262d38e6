package flagset

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/results"
	"github.com/tempohash/tempohash/consumer"
)

// Spreading asks reach or analyze how fast things spread, and how far if that is uncertain.
type Spreading struct {
	result       *results.Request
	points       int
	transmission consumer.Transmission
}

// Spread adds the flags for a curve and for a chance of transmission.
func Spread(cmd *cobra.Command, result *results.Request) *Spreading {
	f, flags := &Spreading{result: result}, cmd.Flags()
	flags.StringVar(&result.Curve, "curve", "", "write how the mean size grows with time to this `FILE`: CSV, Parquet by extension, or - for stdout")
	flags.IntVar(&f.points, "curve-points", 100, "compute the curve at `N` times")
	flags.Float64Var(&f.transmission.Probability, "transmission", 0, "let each event pass on with probability `P`, and give the means over many runs")
	flags.IntVar(&f.transmission.Runs, "runs", 100, "make `R` runs of --transmission")
	flags.Uint64Var(&f.transmission.Seed, "seed", 1, "draw the runs of --transmission from this `NUMBER`")
	flags.Float64Var(&f.transmission.Share, "outbreak", 0.1, "with --transmission, give the chance of reaching more than this `SHARE` of the nodes")
	return f
}

// Complete sets the options that the flags stand for.
func (f *Spreading) Complete(cmd *cobra.Command, points *int, transmission **consumer.Transmission) error {
	given := cmd.Flags().Changed
	if given("curve") || given("curve-points") {
		*points = f.points
	}
	if given("transmission") {
		*transmission = &f.transmission
	}
	switch f.result.Spreads = *points != 0 || *transmission != nil; {
	case given("curve") && f.result.Curve == "":
		return exit.Usage("--curve is the name of a file")
	case f.points < 2:
		return exit.Usage("--curve-points is a number of times, at least 2")
	case f.transmission.Runs < 1:
		return exit.Usage("--runs is a number of runs, such as 100")
	case *transmission == nil && given("seed"):
		return exit.Usage("--seed chooses the runs of --transmission: give that too, or to start from one node use tempohash trace")
	case *transmission == nil && (given("runs") || given("outbreak")):
		return exit.Usage("--runs and --outbreak belong to --transmission: give that too")
	case f.result.Spreads && (given("shard") || given("hash")):
		return exit.Usage("a part holds only sizes: leave out --shard and --hash, or --curve and --transmission")
	}
	return nil
}
