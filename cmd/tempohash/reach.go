package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/results"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/stream"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timecheck"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

type reachFlags struct {
	options  consumer.ReachOptions
	from, to *formats.Time
	reading  *formats.ReadOptions
	result   *results.Request
	shard    *flagset.Sharding
	stream   *streamFlags
	spread   *flagset.Spreading

	eventSizes string
}

func (a *app) reachCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reach EVENTS...",
		Short: "Compute every node's out-component size from events in the clear",
		Long: `Compute every node's out-component size: the number of nodes that it reaches by
time-respecting paths, itself included.

The methods matrix, sparse and si are exact, and matrix is nearly always the fastest.
hll and eventgraph estimate. --stream takes events in time order in one pass.`,
		Example: `  tempohash reach events.csv --top 10
  tempohash reach events.csv --directed --max-wait 1h --sizes sizes.csv
  tempohash reach events.csv --curve curve.csv --figure curve.svg
  tempohash reach events.csv --transmission 0.1 --max-wait 2d --top 10
  tempohash reach stays.csv --source patient --group ward --time admitted --end discharged
  tempohash reach events.csv --method eventgraph --event-sizes event-sizes.csv
  tempohash reach today.csv --stream --state reach.state`,
		Args: flagset.Needs(1, -1, "files of events, or - for standard input"),
	}
	f := &reachFlags{reading: flagset.Reading(cmd), result: flagset.Results(cmd), shard: flagset.Shard(cmd), stream: addStreamFlags(cmd)}
	flagset.Members(cmd, f.result)
	f.spread = flagset.Spread(cmd, f.result)
	flags := cmd.Flags()
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.In, "in", false, "compute in-components: who can reach each node")
	flagset.Ties(cmd, &f.options.Ties)
	flags.StringVar((*string)(&f.options.Method), "method", string(consumer.Matrix), "the `METHOD`: matrix, sparse, hll, eventgraph or si")
	flags.IntVar(&f.options.Precision, "precision", 0, fmt.Sprintf("give the sketches of hll and eventgraph 2^`P` registers (default %d)", consumer.DefaultPrecision))
	flags.StringVar(&f.options.SeedNode, "seed-node", "", "spread from this `NODE` alone, with the method si")
	flags.StringVar(&f.eventSizes, "event-sizes", "", "write each event's size to this `FILE`, with the method eventgraph; dates become seconds since 1970")
	flagset.Duration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path, such as 1h")
	flagset.Time(cmd, &f.from, "from", "leave out events before this `TIME`")
	flagset.Time(cmd, &f.to, "to", "leave out events after this `TIME`")
	flagset.Choices(cmd, "method", string(consumer.Matrix), string(consumer.Sparse), string(consumer.HLL), string(consumer.EventGraph), string(consumer.SI))
	help.Arrange(cmd, help.Common("directed max-wait top sizes report"), help.Paths, help.Results, help.Spread, help.Columns, help.Kinds, help.Files,
		help.On("Other methods", "method precision seed-node event-sizes"), help.On("Streams and shards", "stream state report-every shard output"))
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		f.options.Resources = a.resources
		for _, err := range []error{
			f.spread.Complete(cmd, &f.options.CurvePoints, &f.options.Transmission),
			f.completeMethod(cmd), f.options.CheckKind(f.reading.Kind()), timecheck.CheckOrder(f.from, f.to), f.checkStream(cmd),
			f.shard.Check(cmd, f.shard.Shard != nil, paths...), f.result.Check(a.console.JSON, paths...), a.checkReachOutputs(f, paths),
		} {
			if err != nil {
				return err
			}
		}
		if _, err := release.Open(paths[0], release.OpenOptions{}); err == nil {
			return exit.Usage("%s is a release, not events: run tempohash analyze on it", show.Text(paths[0]))
		}
		if f.stream.on {
			return a.reachStream(cmd.Context(), f, paths)
		}
		return a.reach(cmd.Context(), f, paths)
	}
	return cmd
}

// completeMethod fills in the options that belong to one method. Each chooses
// that method, unless --method is given.
func (f *reachFlags) completeMethod(cmd *cobra.Command) error {
	o, given := &f.options, cmd.Flags().Changed
	o.SeedNode, o.EventSizes = formats.NormalizeID(o.SeedNode, f.reading.FoldCase), f.eventSizes != ""
	switch {
	case given("seed-node") && o.SeedNode == "":
		return exit.Usage("--seed-node is the ID of a node")
	case given("precision") && o.Precision == 0:
		o.Precision = -1 // zero would ask for the default
	case given("method"):
	case o.SeedNode != "":
		o.Method = consumer.SI
	case o.EventSizes:
		o.Method = consumer.EventGraph
	}
	return nil
}

// checkReachOutputs keeps the state and the events' sizes apart from all other files.
func (a *app) checkReachOutputs(f *reachFlags, inputs []string) error {
	if f.eventSizes == "-" && (a.console.JSON || f.result.Members != "") {
		return exit.Usage("two outputs would go to stdout: give --event-sizes a file")
	}
	if f.options.SeedNode != "" && (f.result.Report != "" || f.result.Figure != "") {
		return exit.Usage("one node has no distribution to plot: leave out --seed-node, or --report and --figure")
	}
	for _, path := range []string{f.eventSizes, f.stream.state} {
		if slices.ContainsFunc(f.result.Files(), func(other string) bool { return output.SamePlace(path, other) }) {
			return exit.Usage("two outputs would go to %s: give each a file of its own", path)
		}
		if err := output.Check(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

func (a *app) reach(ctx context.Context, f *reachFlags, paths []string) error {
	if f.shard.Shard == nil && f.from == nil && f.to == nil && f.result.Members == "" {
		result, err := consumer.ReachFiles(ctx, paths, a.reader().Options(f.reading), f.options)
		if err != nil {
			return err
		}
		return a.writeReach(ctx, f, result, nil)
	}
	network, err := a.reader().Window(ctx, paths, f.reading, f.from, f.to)
	if err != nil {
		return err
	}
	defer network.Close()
	if f.shard.Shard != nil {
		part, err := consumer.ReachShard(ctx, network, *f.shard.Shard, f.options)
		if err != nil {
			return err
		}
		return a.writer().Part(ctx, f.shard.Part, output.Private, part)
	}
	var members []string
	if f.result.Members != "" {
		if members, err = consumer.Members(ctx, network, formats.NormalizeID(f.result.Members, f.reading.FoldCase), f.options); err != nil {
			return err
		}
	}
	if f.result.OnlyMembers(a.console.JSON) && !f.options.EventSizes && f.options.SeedNode == "" {
		return a.writer().Members(ctx, members)
	}
	result, err := consumer.Reach(ctx, network, f.options)
	if err != nil {
		return err
	}
	result.From, result.To = f.from, f.to
	return a.writeReach(ctx, f, result, members)
}

func (a *app) writeReach(ctx context.Context, f *reachFlags, result *consumer.Result, members []string) error {
	a.writer().WarnOfEstimate(result)
	if f.options.EventSizes {
		if err := a.writer().EventSizes(ctx, f.eventSizes, result); err != nil {
			return err
		}
	}
	return a.writer().Result(ctx, f.result, result, members)
}

type streamFlags struct {
	on    bool
	state string
	every time.Duration
}

func addStreamFlags(cmd *cobra.Command) *streamFlags {
	f, flags := new(streamFlags), cmd.Flags()
	flags.BoolVar(&f.on, "stream", false, "take events in time order in one pass, in memory that does not grow with their number")
	flags.StringVar(&f.state, "state", "", "resume a stream from this `FILE` if it exists, and save it there")
	flags.DurationVar(&f.every, "report-every", 5*time.Second, "report a stream's mean and maximum at this `INTERVAL`; 0 for never")
	return f
}

func (f *reachFlags) streamOptions() consumer.StreamOptions {
	return consumer.StreamOptions{ReachOptions: f.options, FoldCase: f.reading.FoldCase}
}

func (f *reachFlags) checkStream(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case !f.stream.on && (given("state") || given("report-every")):
		return exit.Usage("--state and --report-every belong to a stream: give --stream too")
	case !f.stream.on:
		return nil
	case f.reading.Kind() != formats.Instants:
		return exit.Usage("a stream keeps no event once it has passed, and so takes only instants between two nodes, not %s: leave out --stream", f.reading.Kind().Words())
	case given("state") && (f.stream.state == "" || f.stream.state == "-"):
		return exit.Usage("--state is the name of a file")
	case f.stream.every < 0:
		return exit.Usage("--report-every is an interval such as 10s, or 0 for never")
	case f.shard.Shard != nil:
		return exit.Usage("a stream cannot be sharded: leave out --shard or --stream")
	case f.result.Members != "" && f.options.Method == consumer.HLL:
		return exit.Usage("a stream of sketches cannot list --members: use --method matrix")
	}
	return f.streamOptions().Check()
}

// reachStream saves the state before it writes any result, since the results can
// be had again from the state, and the events of a pipe cannot.
func (a *app) reachStream(ctx context.Context, f *reachFlags, paths []string) error {
	fed, saved, err := stream.Job{
		Paths: paths, Reading: a.reader().Options(f.reading), From: f.from, To: f.to,
		Options: f.streamOptions(), State: f.stream.state, ReportEvery: f.stream.every,
	}.Run(ctx, &a.console)
	if err != nil {
		return err
	}
	if err = a.writeStream(ctx, f, fed); err != nil && saved {
		a.console.Warn("events-saved", "the events are saved in %s. Do not add them again: for the results, run with empty input.", show.Text(f.stream.state))
	}
	return err
}

func (a *app) writeStream(ctx context.Context, f *reachFlags, fed *consumer.Stream) error {
	result, err := fed.Result()
	if err != nil {
		return err
	}
	if f.stream.every > 0 {
		stream.Report(&a.console, result)
	}
	var members []string
	if f.result.Members != "" {
		if members, err = fed.Members(formats.NormalizeID(f.result.Members, f.reading.FoldCase)); err != nil {
			return err
		}
	}
	if f.result.OnlyMembers(a.console.JSON) {
		return a.writer().Members(ctx, members)
	}
	if a.writer().WarnOfEstimate(result); result.In && !f.options.In {
		a.console.Warn("in-components", "a stream of sketches gives in-component sizes. Their mean is also that of the out-components, but their distribution is not.")
	}
	return a.writer().Result(ctx, f.result, result, members)
}
