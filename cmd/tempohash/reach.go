package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

type reachFlags struct {
	options  consumer.ReachOptions
	from, to *formats.Time
	reading  *formats.ReadOptions
	result   *resultFlags
	shard    *shardFlags
}

func (a *app) reachCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reach EVENTS...",
		Short: "Compute every node's out-component size from events in the clear",
		Long: `Compute every node's out-component size: the number of nodes that it reaches by
time-respecting paths, itself included.`,
		Example: `  tempohash reach events.csv --top 10
  tempohash reach events.csv --directed --max-wait 1h --sizes sizes.csv`,
		Args: needs(1, -1, "files of events, or - for standard input"),
	}
	f := &reachFlags{reading: addReadFlags(cmd), result: addResultFlags(cmd), shard: addShardFlags(cmd)}
	f.result.addMembers(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.In, "in", false, "compute in-components: who can reach each node")
	flags.StringVar((*string)(&f.options.Ties), "ties", string(consumer.Strict), "whether a path may use simultaneous events: `strict|chain`")
	flags.StringVar((*string)(&f.options.Method), "method", string(consumer.Matrix), "the `METHOD`: matrix")
	addDuration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path, such as 1h")
	addTime(cmd, &f.from, "from", "leave out events before this `TIME`")
	addTime(cmd, &f.to, "to", "leave out events after this `TIME`")
	choices(cmd, "ties", string(consumer.Strict), string(consumer.Chain))
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		f.options.Resources = a.resources
		for _, err := range []error{
			f.options.Check(), checkWindow(f.from, f.to),
			f.shard.check(cmd, f.shard.shard != nil, paths...), a.checkResultFlags(f.result, paths...),
		} {
			if err != nil {
				return err
			}
		}
		return a.reach(cmd.Context(), f, paths)
	}
	return cmd
}

func (a *app) reach(ctx context.Context, f *reachFlags, paths []string) error {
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
	if a.onlyMembers(f.result) {
		return a.writeMembers(ctx, members)
	}
	result, err := consumer.Reach(ctx, network, f.options)
	if err != nil {
		return err
	}
	return a.writeResult(ctx, f.result, result, members)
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
		a.notice("warning: no event lies between --from and --to. Give them in the file's own terms.")
	}
	return within, err
}
