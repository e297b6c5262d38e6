package main

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/input"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/keys"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishcheck"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timecheck"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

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
		Args: flagset.Needs(1, -1, "files of events, or - for standard input"),
	}
	ownerFiles, flags, reading := flagset.Owner(cmd), addPublishFlags(cmd), flagset.Reading(cmd)
	flagset.Ledger(cmd, ownerFiles)
	cmd.Flags().StringVarP(&dir, "output", "o", "", "write the release to this new `DIR`")
	cmd.Flags().BoolVar(&extend, "append", false, "add later events to the release without noise that is in DIR")
	cmd.Flags().BoolVar(&noAccuracy, "no-accuracy", false, "do not compare a release with noise with the exact answer")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "show the reading, the window, the unit and the cost, and write nothing")
	flagset.Require(cmd, "key")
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
			return exit.Usage("a release is a folder: give -o DIR")
		case dryRun && extend && options.Noise != nil:
			return exit.Usage("a release with noise cannot be appended to: leave out --append")
		case extend && options.Minimal:
			return exit.Usage("a minimal release cannot be appended to, since later paths may need events that it drops: leave out --append or --minimal")
		case extend && reading.Kind() != formats.Instants:
			return exit.Usage("%s cannot be appended, since a release stores them by one scale for all: leave out --append, and publish everything afresh", reading.Kind().Words())
		case !extend && dir != "":
			if publish, err = publisher.Publish, release.CheckFree(dir); err != nil {
				return err
			}
		}
		owner, err := ownerFiles.Open(&a.console)
		if err != nil {
			return err
		}
		a.times.Publishes = true
		network, lines, err := a.reader().ToPublish(ctx, paths, reading, options)
		if err != nil {
			return err
		}
		defer network.Close()
		if from, to := flags.noise.From, flags.noise.To; options.Noise == nil && (from != nil || to != nil) {
			if network, err = a.reader().CutToWindow(ctx, network, from, to); err != nil {
				return err
			}
			defer network.Close()
		}
		if err := a.times.CheckNoiseWindow(options.Noise); err != nil {
			return err
		}
		if extend {
			if err := a.times.CheckAppend(dir); err != nil {
				return err
			}
			if err := input.CheckUnsplit(ctx, owner, dir, options, a.reader().UnsplitIDs(ctx, paths, *reading, network.IDs)); err != nil {
				return err
			}
		}
		publishcheck.Noise(ctx, &a.console, options.Noise, network)
		if dryRun {
			return publishcheck.DryRun(ctx, &a.console, owner, network, options, lines, a.times.Clues())
		}
		published, err := publish(ctx, owner, network, dir, options)
		if err != nil {
			return err
		}
		summary := publishview.New(dir, published, a.times.Clues())
		publishcheck.Ledger(&a.console, published.Ledger)
		publishcheck.Crowding(&a.console, published.Manifest)
		if options.Noise != nil && !noAccuracy {
			summary.Accuracy = publishcheck.Accuracy(ctx, &a.console, published, network, summary.Release.Scale, a.resources)
		}
		return a.console.Print(summary, summary.WriteText)
	}
	return cmd
}

// publishFlags are the flags that make up [publisher.Options].
type publishFlags struct {
	options                         publisher.Options
	noise                           publisher.Noise
	tick                            *formats.Time
	supernodes, budgetUnit, protect string
	recipients, custodians          []string
	trust                           keys.Trust
}

func addPublishFlags(cmd *cobra.Command) *publishFlags {
	f, flags := new(publishFlags), cmd.Flags()
	flags.IntVar(&f.options.Hashes, "hashes", 5, "the number `K` of hashed files")
	flags.StringVar(&f.supernodes, "supernodes", "0.3", "super-nodes in each file: a `SHARE` of the nodes, or a count")
	flagset.Duration(cmd, &f.tick, "tick", "publish times in ticks of this `LENGTH`, such as 1h (default only their order)")
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.Minimal, "minimal", false, "publish only the events that the components need; the release then answers nothing else")
	flags.StringVar((*string)(&f.options.Ties), "ties", "", "the rule for simultaneous events that --minimal keeps intact: `strict|chain` (default strict)")
	flags.Float64Var(&f.noise.Epsilon, "epsilon", 0, "add noise for differential privacy at this `ε`; needs --from and --to")
	flags.Float64Var(&f.noise.Delta, "delta", 0, "the `δ` of --mechanism select, such as 1e-6")
	flags.StringVar(&f.noise.Mechanism, "mechanism", privacy.Synthetic, "the noise: `synthetic|select`")
	flags.StringVar(&f.protect, "protect", "pair", "what the synthetic mechanism hides, all events of one: `pair|person`; give person for data about people")
	flagset.Time(cmd, &f.noise.From, "from", "leave out events before this `TIME`; with noise the window is public, so do not read it off the data")
	flagset.Time(cmd, &f.noise.To, "to", "leave out events after this `TIME`")
	flags.Float64Var(&f.options.Budget, "budget", 0, "cap the total `ε` of this key's releases, from now on")
	flags.Float64Var(&f.options.BudgetDelta, "budget-delta", 0, "cap their total `δ` (default 1e-5 under a budget)")
	flags.StringVar(&f.budgetUnit, "budget-unit", "", "from now on, refuse releases that protect less than this: `person|event`")
	flags.StringArrayVar(&f.recipients, "recipient", nil, "encrypt to this age or SSH public `KEY`, or file of keys (repeatable)")
	flags.StringArrayVar(&f.custodians, "custodian", nil, "split custody: with `J=KEY`, encrypt hashed file J to that key alone (repeat for every J)")
	flagset.Identity(cmd, &f.trust)
	flagset.Choices(cmd, "mechanism", privacy.Synthetic, privacy.Select)
	flagset.Choices(cmd, "ties", string(consumer.Strict), string(consumer.Chain))
	flagset.Choices(cmd, "protect", "pair", "person")
	flagset.Choices(cmd, "budget-unit", "person", "event")
	return f
}

func (a *app) publishOptions(cmd *cobra.Command, f *publishFlags) (options publisher.Options, err error) {
	options, given := f.options, cmd.Flags().Changed
	options.Resources = a.resources
	options.BudgetUnit = map[string]string{"person": privacy.UnitPerson, "event": privacy.UnitEvent}[f.budgetUnit]
	switch {
	case options.Hashes < 1:
		return options, exit.Usage("--hashes is from 1 to %d", release.MaxHashes)
	case given("budget") && options.Budget == 0:
		return options, exit.Usage("--budget is a positive total ε, such as 4")
	case given("budget-delta") && options.BudgetDelta == 0:
		return options, exit.Usage("--budget-delta is a positive total δ, such as 1e-6")
	case given("budget-unit") && options.BudgetUnit == "":
		return options, exit.Usage("--budget-unit is person, or event to lift that demand")
	case f.tick != nil && !(formats.Time{}).Before(*f.tick):
		return options, exit.Usage("--tick must be positive, such as 1h")
	case given("epsilon"):
		if options.Noise = &f.noise; given("protect") {
			if f.noise.Unit, err = flagset.ParseUnit(f.protect); err != nil {
				return options, err
			}
		}
	case given("protect"):
		return options, exit.Usage("--protect belongs to a release with noise, and one without protects nobody: give --epsilon too")
	case given("mechanism") || given("delta"):
		return options, exit.Usage("--mechanism and --delta belong to a release with noise: give --epsilon too")
	default:
		if err := timecheck.CheckOrder(f.noise.From, f.noise.To); err != nil {
			return options, err
		}
	}
	if !given("hashes") {
		options.Hashes = 0 // so that an append takes the release's
	}
	if f.tick != nil {
		options.Tick = *f.tick
	}
	if options.Supernodes, options.SupernodeShare, err = flagset.ParseSupernodes(f.supernodes); err != nil {
		return options, err
	}
	if options.Recipients, options.Custodians, err = keys.Recipients(&a.console, f.recipients, f.custodians); err != nil {
		return options, err
	}
	if options.Identities, err = f.trust.ReadIdentities(&a.console); err != nil {
		return options, err
	}
	return options, options.Check()
}
