package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

type analyzeFlags struct {
	options consumer.AnalyzeOptions
	hash    int
	result  *resultFlags
	shard   *shardFlags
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
		Args: needs(1, 1, "the folder of a release"),
	}
	f, trust := &analyzeFlags{result: addResultFlags(cmd), shard: addShardFlags(cmd)}, addTrustFlags(cmd)
	f.result.addMembers(cmd)
	f.result.addPages(cmd)
	spread, flags := addSpreadFlags(cmd, f.result), cmd.Flags()
	addReleaseWindow(cmd, &f.options.From, &f.options.To)
	flags.StringVar((*string)(&f.options.Fusion), "fusion", "", "how to combine the K files: `joint|intersect` (default joint)")
	flags.BoolVar(&f.options.In, "in", false, "compute in-components: who can reach each node")
	addTies(cmd, &f.options.Ties)
	addDuration(cmd, &f.options.MaxWait, "max-wait", "the longest `WAIT` between two events of a path; needs a release with a tick")
	flags.IntVar(&f.hash, "hash", 0, "split custody: read only hashed file `J`, and write its matrix to -o")
	choices(cmd, "fusion", string(consumer.Joint), string(consumer.Intersect))
	cmd.MarkFlagsMutuallyExclusive("hash", "shard")
	help.Arrange(cmd, help.Common("signer top sizes report figure"), help.Paths, help.Results, help.Spread, help.Keys,
		help.On("Combining the files, and sharing the work", "fusion shard hash output"))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.options.Resources = a.resources
		if err := spread.complete(cmd, &f.options.CurvePoints, &f.options.Transmission); err != nil {
			return err
		}
		if err := f.shard.check(cmd, f.shard.shard != nil || flags.Changed("hash")); err != nil {
			return err
		}
		if err := a.checkResultFlags(f.result); err != nil {
			return err
		}
		r, err := a.openForAnalysis(args[0], trust, f.options.From, f.options.To)
		if err != nil {
			return err
		}
		if f.shard.part != "" {
			return a.analyzePart(cmd.Context(), f, r)
		}
		return a.analyze(cmd.Context(), f, r)
	}
	return cmd
}

// openForAnalysis opens a release, and sets the flags that hold times against it.
func (a *app) openForAnalysis(dir string, trust *trustFlags, from, to *formats.Time) (*release.Release, error) {
	r, err := a.openRelease(dir, trust)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(a.checkReleaseUnit(r.Manifest), a.placeWindow(r.Manifest, from, to)); err != nil {
		return nil, err
	}
	if !r.OriginChecked() {
		a.notice(cli.OriginUnchecked)
	}
	return r, nil
}

func (a *app) analyze(ctx context.Context, f *analyzeFlags, r *release.Release) (err error) {
	var members []string
	if f.result.members != "" {
		if members, err = consumer.ReleaseMembers(ctx, r, f.result.members, f.options); err != nil {
			return err
		}
		if f.options.From != nil || f.options.To != nil {
			a.notice("%s", a.timeScale(r.Manifest).Meaning())
		}
		a.warn("members-estimated", "these are the members by the estimate. They are sure only if the node's bounds in --sizes are equal.")
	}
	if a.onlyMembers(f.result) {
		return a.writeMembers(ctx, members)
	}
	result, err := consumer.Analyze(ctx, r, f.options)
	if err != nil {
		return err
	}
	f.result.originChecked = r.OriginChecked()
	return a.writeResult(ctx, f.result, result, members)
}

func (a *app) analyzePart(ctx context.Context, f *analyzeFlags, r *release.Release) (err error) {
	var part *consumer.Part
	if f.shard.shard != nil {
		part, err = consumer.AnalyzeShard(ctx, r, *f.shard.shard, f.options)
	} else {
		part, err = consumer.AnalyzeHash(ctx, r, f.hash, f.options)
	}
	if err != nil {
		return err
	}
	return a.writePart(ctx, f.shard.part, publicFile, part)
}
