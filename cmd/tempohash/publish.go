package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

const (
	// crowded is the number of nodes for each super-node at which an append warns: twice the default.
	crowded = 7
	// weakEpsilon is the ε above which publish warns: e^10 is over 20,000.
	weakEpsilon = 10
)

type publishSummary struct {
	Path    string          `json:"path"`
	Release *releaseSummary `json:"release"`
	Spent   spentSummary    `json:"spent"`
	// Meaning says what the ε of a release with noise means for someone in the data.
	Meaning string `json:"meaning,omitempty"`
	// Kept is set for a minimal release, which does not hold these counts.
	Kept *formats.Kept `json:"private_kept,omitempty"`
	// Accuracy is read off the raw events, and no guarantee covers it.
	Accuracy *accuracySummary `json:"private_accuracy,omitempty"`
}

func (a *app) publishCommand() *cobra.Command {
	var dir string
	var extend, noAccuracy, dryRun bool
	cmd := &cobra.Command{
		Use:   "publish EVENTS... --key KEY -o DIR",
		Short: "Turn events into a signed release of K hashed Parquet files",
		Long: `Turn events into a signed release of K hashed Parquet files.

Without --epsilon the release is pseudonymised, not anonymous: whoever holds its
files can rebuild the network. With --epsilon it is differentially private.
With --minimal it has only the events that the components need, and is still not anonymous.`,
		Example: `  tempohash publish events.csv --key owner.key -o release
  tempohash publish events.csv --key owner.key -o small --minimal
  tempohash publish events.csv --key owner.key -o private --epsilon 1 --protect person --from 2024-01-01 --to 2024-07-01`,
		Args: needs(1, -1, "files of events, or - for standard input"),
	}
	ownerFlags, flags, reading := addOwnerFlags(cmd), addPublishFlags(cmd), addReadFlags(cmd)
	ownerFlags.addLedger(cmd)
	cmd.Flags().StringVarP(&dir, "output", "o", "", "write the release to this new `DIR`")
	cmd.Flags().BoolVar(&extend, "append", false, "add later events to the release without noise that is in DIR")
	cmd.Flags().BoolVar(&noAccuracy, "no-accuracy", false, "do not compare a release with noise with the exact answer")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "show the reading, the window, the unit and the cost, and write nothing")
	require(cmd, "key")
	help.Arrange(cmd, help.Common("key output directed from to tick dry-run"),
		help.On("Noise", "epsilon protect mechanism delta no-accuracy"), help.On("Without noise", "minimal ties append"),
		help.On("The budget", "budget budget-delta budget-unit ledger"), help.On("Hashing", "hashes supernodes"),
		help.On("Encryption", "recipient custodian"), help.Keys, help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		ctx, publish := cmd.Context(), publisher.Append
		options, err := a.publishOptions(cmd, flags)
		if err != nil {
			return err
		}
		if err := options.CheckKind(reading.Kind()); err != nil {
			return err
		}
		switch {
		case dir == "" && !dryRun || dir == "-":
			return usageError("a release is a folder: give -o DIR")
		case dryRun && extend && options.Noise != nil:
			return usageError("a release with noise cannot be appended to: leave out --append")
		case extend && options.Minimal:
			return usageError("a minimal release cannot be appended to, since later paths may need events that it drops: leave out --append or --minimal")
		case extend && reading.Kind() != formats.Instants:
			return usageError("%s cannot be appended, since a release stores them by one scale for all: leave out --append, and publish everything afresh", reading.Kind().Words())
		case !extend && dir != "":
			if publish, err = publisher.Publish, release.CheckFree(dir); err != nil {
				return err
			}
		}
		owner, err := a.openOwner(ownerFlags)
		if err != nil {
			return err
		}
		network, lines, err := a.readToPublish(ctx, paths, reading, options)
		if err != nil {
			return err
		}
		defer network.Close()
		if from, to := flags.noise.From, flags.noise.To; options.Noise == nil && (from != nil || to != nil) {
			if network, err = a.cutToWindow(ctx, network, from, to); err != nil {
				return err
			}
			defer network.Close()
		}
		if err := a.times.checkWindowFits(options.Noise); err != nil {
			return err
		}
		if extend {
			if err := a.times.checkAppendedUnit(dir); err != nil {
				return err
			}
			if err := checkUnsplit(ctx, owner, dir, options, a.unsplitIDs(ctx, paths, *reading, network.IDs)); err != nil {
				return err
			}
		}
		a.checkNoise(ctx, options.Noise, network)
		if dryRun {
			return a.showPlan(ctx, owner, network, options, lines)
		}
		published, err := publish(ctx, owner, network, dir, options)
		if err != nil {
			return err
		}
		summary := publishSummary{Path: dir, Release: summarizeRelease(published.Manifest), Spent: summarizeSpent(published.Ledger), Kept: published.Kept}
		summary.Release.Dated = a.times.clues().Dated()
		a.checkAnchored(published.Ledger)
		if m := published.Manifest; options.Noise != nil {
			summary.Meaning = meaningOfLoss(m.Protection.Unit, m.Protection.Epsilon, *m.Protection.Delta)
		} else if m.Parts() > 1 && m.Nodes > crowded*m.Supernodes {
			a.warn("crowded", "the release has grown to %d nodes on %d super-nodes, which makes its results vague. Publish everything afresh, with more --supernodes.", m.Nodes, m.Supernodes)
		}
		if options.Noise != nil && !noAccuracy {
			summary.Accuracy = a.checkAccuracy(ctx, published, network)
		}
		return a.print(summary, summary.write)
	}
	return cmd
}

// readToPublish also returns what the reader said of the files.
func (a *app) readToPublish(ctx context.Context, paths []string, reading *formats.ReadOptions, options publisher.Options) (network *formats.Network, lines []string, err error) {
	if options.Noise != nil {
		readForNoise(reading)
	}
	read := a.readOptions(reading)
	tell := read.Notice
	read.Notice = func(line string) {
		lines = append(lines, line)
		tell(line)
	}
	network, err = formats.Read(ctx, paths, read)
	// With noise, even that there were no events must not show.
	if errors.Is(err, formats.ErrNoEvents) && options.Noise != nil {
		a.warnPrivately("no-events", "%v", err)
		network, err = formats.NewNetwork(nil, nil)
	}
	return network, lines, err
}

// checkNoise warns of noise that is absent or weak, and of a window or a δ that does not
// fit the events. It must not stop the release, whose existence would then depend on
// them, nor name their times, which the owner would copy into the public window.
func (a *app) checkNoise(ctx context.Context, noise *publisher.Noise, network *formats.Network) {
	if noise == nil {
		if a.json { // the text says so itself
			a.warn("no-noise", "this release has no noise: it is pseudonymised, not anonymous.")
		}
		return
	}
	if noise.Epsilon > weakEpsilon {
		a.warn("large-epsilon", "ε = %g is above %d, and guarantees next to nothing. Values near 1 are usual.", noise.Epsilon, weakEpsilon)
	}
	if noise.Delta > 0 && noise.Unit == privacy.UnitPerson {
		a.warn("delta-unused", "a person is protected with δ = 0, which is stronger than what --delta allows, so no δ is spent.")
	}
	seen, inside := network.Len(), 0
	err := network.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if e.T.Within(noise.From, noise.To) {
				inside++
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return
	case inside == 0 && seen > 0:
		a.warnPrivately("empty-window", "no event lies between --from and --to, which leaves noise alone. Check that they are in the unit of the times; --dry-run spends nothing.")
	case inside < seen:
		a.warnPrivately("outside-window", "%d of %d events lie outside --from and --to, and are left out.", seen-inside, seen)
	}
	if noise.Mechanism == privacy.Select && noise.Delta*float64(inside) > 1 {
		a.warnPrivately("large-delta", "each lone event is published with probability δ = %g, and there are %d events. Keep --delta far below one in that many.", noise.Delta, inside)
	}
}

func (s publishSummary) write(w io.Writer) {
	fmt.Fprintf(w, "Wrote %s.\n", shown(s.Path))
	s.Release.write(w)
	if s.Meaning != "" {
		fmt.Fprintln(w, s.Meaning)
	}
	if s.Kept != nil {
		fmt.Fprintf(w, "%s stayed home. Those in the release are all real.\n", droppedWords(*s.Kept))
	}
	s.Spent.write(w)
	if s.Accuracy != nil {
		s.Accuracy.write(w)
	}
}
