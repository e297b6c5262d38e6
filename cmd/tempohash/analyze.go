package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/results"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
)

type analyzeFlags struct {
	options consumer.AnalyzeOptions
	hash    int
	result  *results.Request
	shard   *flagset.Sharding
}

func (a *app) analyzeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "analyze DIR",
		Short: "Compute every node's out-component size from a release, without its IDs",
		Long: `Verify a release, and compute every node's out-component size with a lower and an
upper bound. It needs the release's folder and nothing else. For a synthetic release it
gives intervals about the true network instead.`,
		Example: `  tempohash analyze release --top 10
  tempohash analyze release --signer owner.key.pub --sizes sizes.csv --report report.html
  tempohash analyze release --from 7d --to 14d --curve curve.csv --transmission 0.1
  tempohash analyze private --max-wait 1d --figure tail.pdf`,
		Args: flagset.Needs(1, 1, "the folder of a release"),
	}
	f, trust := &analyzeFlags{result: flagset.Results(cmd), shard: flagset.Shard(cmd)}, flagset.Trust(cmd)
	flagset.Members(cmd, f.result)
	spread, flags := flagset.Spread(cmd, f.result), cmd.Flags()
	flagset.ReleaseWindow(cmd, &f.options.From, &f.options.To)
	flags.StringVar((*string)(&f.options.Fusion), "fusion", "", "how to combine the K files: `joint|intersect` (default joint)")
	flags.BoolVar(&f.options.In, "in", false, "compute in-components: who can reach each node")
	flagset.Ties(cmd, &f.options.Ties)
	flagset.Duration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path; needs a release with a tick")
	flags.IntVar(&f.hash, "hash", 0, "split custody: read only hashed file `J`, and write its matrix to -o")
	flagset.Choices(cmd, "fusion", string(consumer.Joint), string(consumer.Intersect))
	cmd.MarkFlagsMutuallyExclusive("hash", "shard")
	help.Arrange(cmd, help.Common("signer top sizes report figure"), help.Paths, help.Results, help.Spread, help.Keys,
		help.On("Combining the files, and sharing the work", "fusion shard hash output"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.options.Resources = a.resources
		if err := spread.Complete(cmd, &f.options.CurvePoints, &f.options.Transmission); err != nil {
			return err
		}
		if err := f.shard.Check(cmd, f.shard.Shard != nil || flags.Changed("hash")); err != nil {
			return err
		}
		if err := f.result.Check(a.console.JSON); err != nil {
			return err
		}
		r, err := a.reader().Release(args[0], trust, f.options.From, f.options.To)
		if err != nil {
			return err
		}
		if f.shard.Part != "" {
			return a.analyzePart(cmd.Context(), f, r)
		}
		return a.analyze(cmd.Context(), f, r)
	}
	return cmd
}

func (a *app) analyze(ctx context.Context, f *analyzeFlags, r *release.Release) (err error) {
	var members []string
	if f.result.Members != "" {
		if members, err = consumer.ReleaseMembers(ctx, r, f.result.Members, f.options); err != nil {
			return err
		}
		if f.options.From != nil || f.options.To != nil {
			a.console.Notice("%s", timescale.New(r.Manifest, a.times.Clues()).Meaning())
		}
		a.console.Warn("members-estimated", "these are the members by the estimate. They are sure only if the node's bounds in --sizes are equal.")
	}
	if f.result.OnlyMembers(a.console.JSON) {
		return a.writer().Members(ctx, members)
	}
	result, err := consumer.Analyze(ctx, r, f.options)
	if err != nil {
		return err
	}
	f.result.OriginChecked = r.OriginChecked()
	return a.writer().Result(ctx, f.result, result, members)
}

func (a *app) analyzePart(ctx context.Context, f *analyzeFlags, r *release.Release) (err error) {
	var part *consumer.Part
	if f.shard.Shard != nil {
		part, err = consumer.AnalyzeShard(ctx, r, *f.shard.Shard, f.options)
	} else {
		part, err = consumer.AnalyzeHash(ctx, r, f.hash, f.options)
	}
	if err != nil {
		return err
	}
	return a.writer().Part(ctx, f.shard.Part, output.Public, part)
}
