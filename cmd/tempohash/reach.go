package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
)

type reachFlags struct {
	options  consumer.ReachOptions
	from, to *formats.Time
	reading  *formats.ReadOptions
	result   *resultFlags
	shard    *shardFlags
	stream   *streamFlags
	spread   *spreadFlags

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
		Args: needs(1, -1, "files of events, or - for standard input"),
	}
	f := &reachFlags{reading: addReadFlags(cmd), result: addResultFlags(cmd), shard: addShardFlags(cmd), stream: addStreamFlags(cmd)}
	f.result.addMembers(cmd)
	f.result.addPages(cmd)
	f.spread = addSpreadFlags(cmd, f.result)
	flags := cmd.Flags()
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.In, "in", false, "compute in-components: who can reach each node")
	addTies(cmd, &f.options.Ties)
	flags.StringVar((*string)(&f.options.Method), "method", string(consumer.Matrix), "the `METHOD`: matrix, sparse, hll, eventgraph or si")
	flags.IntVar(&f.options.Precision, "precision", 0, fmt.Sprintf("give the sketches of hll and eventgraph 2^`P` registers (default %d)", consumer.DefaultPrecision))
	flags.StringVar(&f.options.SeedNode, "seed-node", "", "spread from this `NODE` alone, with the method si")
	flags.StringVar(&f.eventSizes, "event-sizes", "", "write each event's size to this `FILE`, with the method eventgraph; dates become seconds since 1970")
	addDuration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path, such as 1h")
	addTime(cmd, &f.from, "from", "leave out events before this `TIME`")
	addTime(cmd, &f.to, "to", "leave out events after this `TIME`")
	choices(cmd, "method", string(consumer.Matrix), string(consumer.Sparse), string(consumer.HLL), string(consumer.EventGraph), string(consumer.SI))
	help.Arrange(cmd, help.Common("directed max-wait top sizes report"), help.Paths, help.Results, help.Spread, help.Columns, help.Kinds, help.Files,
		help.On("Other methods", "method precision seed-node event-sizes"), help.On("Streams and shards", "stream state report-every shard output"))
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		f.options.Resources = a.resources
		for _, err := range []error{
			f.spread.complete(cmd, &f.options.CurvePoints, &f.options.Transmission),
			f.completeMethod(cmd), f.options.CheckKind(f.reading.Kind()), checkWindow(f.from, f.to), f.checkStream(cmd),
			f.shard.check(cmd, f.shard.shard != nil, paths...), a.checkResultFlags(f.result, paths...), a.checkReachOutputs(f, paths),
		} {
			if err != nil {
				return err
			}
		}
		if _, err := release.Open(paths[0], release.OpenOptions{}); err == nil {
			return usageError("%s is a release, not events: run tempohash analyze on it", shown(paths[0]))
		}
		if f.stream.on {
			return a.reachStream(cmd.Context(), f, paths)
		}
		return a.reach(cmd.Context(), f, paths)
	}
	return cmd
}

// addTies leaves ties empty unless it is given, since the default depends on the kind of event.
func addTies(cmd *cobra.Command, ties *consumer.Ties) {
	cmd.Flags().StringVar((*string)(ties), "ties", "", "whether a path may use simultaneous events: `strict|chain` (default strict, or what a minimal release keeps; events that last always chain)")
	choices(cmd, "ties", string(consumer.Strict), string(consumer.Chain))
}

// completeMethod fills in the options that belong to one method. Each chooses
// that method, unless --method is given.
func (f *reachFlags) completeMethod(cmd *cobra.Command) error {
	o, given := &f.options, cmd.Flags().Changed
	o.SeedNode, o.EventSizes = formats.NormalizeID(o.SeedNode, f.reading.FoldCase), f.eventSizes != ""
	switch {
	case given("seed-node") && o.SeedNode == "":
		return usageError("--seed-node is the ID of a node")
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
	if f.eventSizes == "-" && (a.json || f.result.members != "") {
		return usageError("two outputs would go to stdout: give --event-sizes a file")
	}
	if f.options.SeedNode != "" && (f.result.report != "" || f.result.figure != "") {
		return usageError("one node has no distribution to plot: leave out --seed-node, or --report and --figure")
	}
	for _, path := range []string{f.eventSizes, f.stream.state} {
		if slices.ContainsFunc(f.result.files(), func(other string) bool { return samePlace(path, other) }) {
			return usageError("two outputs would go to %s: give each a file of its own", path)
		}
		if err := checkOutput(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

func samePlace(a, b string) bool { return a != "" && b != "" && realPath(a) == realPath(b) }

// realPath returns one absolute name for all paths to a file, which need not exist yet.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return durable.RealPath(path)
}

func (a *app) reach(ctx context.Context, f *reachFlags, paths []string) error {
	if f.shard.shard == nil && f.from == nil && f.to == nil && f.result.members == "" {
		result, err := consumer.ReachFiles(ctx, paths, a.readOptions(f.reading), f.options)
		if err != nil {
			return err
		}
		return a.writeReach(ctx, f, result, nil)
	}
	network, err := a.readWindow(ctx, paths, f.reading, f.from, f.to)
	if err != nil {
		return err
	}
	defer network.Close()
	if f.shard.shard != nil {
		part, err := consumer.ReachShard(ctx, network, *f.shard.shard, f.options)
		if err != nil {
			return err
		}
		return a.writePart(ctx, f.shard.part, privateFile, part)
	}
	var members []string
	if f.result.members != "" {
		if members, err = consumer.Members(ctx, network, formats.NormalizeID(f.result.members, f.reading.FoldCase), f.options); err != nil {
			return err
		}
	}
	if a.onlyMembers(f.result) && !f.options.EventSizes && f.options.SeedNode == "" {
		return a.writeMembers(ctx, members)
	}
	result, err := consumer.Reach(ctx, network, f.options)
	if err != nil {
		return err
	}
	result.From, result.To = f.from, f.to
	return a.writeReach(ctx, f, result, members)
}

func (a *app) writeReach(ctx context.Context, f *reachFlags, result *consumer.Result, members []string) error {
	a.noteEstimate(result)
	if f.options.EventSizes {
		if err := a.writeTable(ctx, f.eventSizes, privateFile, eventSizesTable(result)); err != nil {
			return err
		}
		if a.times.hasRead(formats.Dates) {
			a.notice("--event-sizes gives each date as seconds since 1970 (UTC).")
		}
		if f.eventSizes == "-" {
			a.stdout = a.stderr // for the summary
		}
	}
	return a.writeResult(ctx, f.result, result, members)
}

func (a *app) noteEstimate(result *consumer.Result) {
	if result.Estimate {
		a.warn("estimate", "the sizes are estimates, with a standard error of about %.2f%% (--precision %d). --method matrix is exact.",
			100*result.StandardError, result.Precision)
	}
}

func eventSizesTable(result *consumer.Result) sizes.Table {
	source, target, size := sizes.Column{Name: "source", Text: []string{}}, sizes.Column{Name: "target", Text: []string{}}, sizes.Column{Name: "size"}
	var times []string
	for _, e := range result.EventSizes {
		source.Text, target.Text = append(source.Text, result.Nodes[e.U]), append(target.Text, result.Nodes[e.V])
		times, size.Numbers = append(times, e.T.String()), append(size.Numbers, e.Size)
	}
	return sizes.Table{source, target, timescale.Column(times), size}
}

// readWindow reads the events from one time to another. A nil bound is open.
func (a *app) readWindow(ctx context.Context, paths []string, reading *formats.ReadOptions, from, to *formats.Time) (*formats.Network, error) {
	network, err := a.readEvents(ctx, paths, reading)
	if err != nil || from == nil && to == nil {
		return network, err
	}
	defer network.Close()
	within, err := network.Window(ctx, from, to)
	if err == nil && within.Len() == 0 {
		a.warn("empty-window", "no event lies between --from and --to. Give them in the file's own terms.")
	}
	return within, err
}
