package main

import (
	"strconv"
	"strings"

	"filippo.io/age"
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

// publishFlags are the flags that make up [publisher.Options].
type publishFlags struct {
	options                         publisher.Options
	noise                           publisher.Noise
	tick                            *formats.Time
	supernodes, budgetUnit, protect string
	recipients, custodians          []string
	trust                           trustFlags
}

func addPublishFlags(cmd *cobra.Command) *publishFlags {
	f, flags := new(publishFlags), cmd.Flags()
	flags.IntVar(&f.options.Hashes, "hashes", 5, "the number `K` of hashed files")
	flags.StringVar(&f.supernodes, "supernodes", "0.3", "super-nodes in each file: a `SHARE` of the nodes, or a count")
	addDuration(cmd, &f.tick, "tick", "publish times in ticks of this `LENGTH`, such as 1h (default only their order)")
	flags.BoolVar(&f.options.Directed, "directed", false, "an event leads only from its source to its target")
	flags.BoolVar(&f.options.Minimal, "minimal", false, "publish only the events that the components need; the release then answers nothing else")
	flags.StringVar((*string)(&f.options.Ties), "ties", "", "the rule for simultaneous events that --minimal keeps intact: `strict|chain` (default strict)")
	flags.Float64Var(&f.noise.Epsilon, "epsilon", 0, "add noise for differential privacy at this `ε`; needs --from and --to")
	flags.Float64Var(&f.noise.Delta, "delta", 0, "the `δ` of --mechanism select, such as 1e-6")
	flags.StringVar(&f.noise.Mechanism, "mechanism", privacy.Synthetic, "the noise: `synthetic|select`")
	flags.StringVar(&f.protect, "protect", "pair", "what the synthetic mechanism hides, all events of one: `pair|person`; give person for data about people")
	addTime(cmd, &f.noise.From, "from", "leave out events before this `TIME`; with noise the window is public, so do not read it off the data")
	addTime(cmd, &f.noise.To, "to", "leave out events after this `TIME`")
	flags.Float64Var(&f.options.Budget, "budget", 0, "cap the total `ε` of this key's releases, from now on")
	flags.Float64Var(&f.options.BudgetDelta, "budget-delta", 0, "cap their total `δ` (default 1e-5 under a budget)")
	flags.StringVar(&f.budgetUnit, "budget-unit", "", "from now on, refuse releases that protect less than this: `person|event`")
	flags.StringArrayVar(&f.recipients, "recipient", nil, "encrypt to this age or SSH public `KEY`, or file of keys (repeatable)")
	flags.StringArrayVar(&f.custodians, "custodian", nil, "split custody: with `J=KEY`, encrypt hashed file J to that key alone (repeat for every J)")
	f.trust.addIdentity(cmd)
	choices(cmd, "mechanism", privacy.Synthetic, privacy.Select)
	choices(cmd, "ties", string(consumer.Strict), string(consumer.Chain))
	choices(cmd, "protect", "pair", "person")
	choices(cmd, "budget-unit", "person", "event")
	return f
}

func (a *app) publishOptions(cmd *cobra.Command, f *publishFlags) (options publisher.Options, err error) {
	options, given := f.options, cmd.Flags().Changed
	options.Resources = a.resources
	options.BudgetUnit = map[string]string{"person": privacy.UnitPerson, "event": privacy.UnitEvent}[f.budgetUnit]
	switch {
	case options.Hashes < 1:
		return options, usageError("--hashes is from 1 to %d", release.MaxHashes)
	case given("budget") && options.Budget == 0:
		return options, usageError("--budget is a positive total ε, such as 4")
	case given("budget-delta") && options.BudgetDelta == 0:
		return options, usageError("--budget-delta is a positive total δ, such as 1e-6")
	case given("budget-unit") && options.BudgetUnit == "":
		return options, usageError("--budget-unit is person, or event to lift that demand")
	case f.tick != nil && !(formats.Time{}).Before(*f.tick):
		return options, usageError("--tick must be positive, such as 1h")
	case given("epsilon"):
		if options.Noise = &f.noise; given("protect") {
			if f.noise.Unit, err = parseUnit(f.protect); err != nil {
				return options, err
			}
		}
	case given("protect"):
		return options, usageError("--protect belongs to a release with noise, and one without protects nobody: give --epsilon too")
	case given("mechanism") || given("delta"):
		return options, usageError("--mechanism and --delta belong to a release with noise: give --epsilon too")
	default:
		if err := checkWindow(f.noise.From, f.noise.To); err != nil {
			return options, err
		}
	}
	if !given("hashes") {
		options.Hashes = 0 // so that an append takes the release's
	}
	if f.tick != nil {
		options.Tick = *f.tick
	}
	if options.Supernodes, options.SupernodeShare, err = parseSupernodes(f.supernodes); err != nil {
		return options, err
	}
	if options.Recipients, options.Custodians, err = a.readRecipients(f); err != nil {
		return options, err
	}
	if options.Identities, err = a.readIdentities(&f.trust); err != nil {
		return options, err
	}
	return options, options.Check()
}

// parseUnit reads a value of --protect.
func parseUnit(name string) (string, error) {
	unit, known := map[string]string{"pair": privacy.UnitPair, "person": privacy.UnitPerson}[name]
	if !known {
		return "", usageError("--protect is pair or person")
	}
	return unit, nil
}

// parseSupernodes reads "500" and "1" as counts, and "0.3" and "1.0" as shares.
func parseSupernodes(text string) (count int, share float64, err error) {
	if count, err := strconv.Atoi(text); err == nil && count > 0 {
		return count, 0, nil
	}
	if share, err := strconv.ParseFloat(text, 64); err == nil && share > 0 && share <= 1 {
		return 0, share, nil
	}
	return 0, 0, usageError("--supernodes is a share of the nodes such as 0.3, or a count such as 500")
}

func (a *app) readRecipients(f *publishFlags) (recipients []age.Recipient, custodians [][]age.Recipient, err error) {
	add := func(to *[]age.Recipient, value, flag string) error {
		keys, err := a.readRecipient(value, flag)
		*to = append(*to, keys...)
		return err
	}
	for _, value := range f.recipients {
		if err := add(&recipients, value, "--recipient"); err != nil {
			return nil, nil, err
		}
	}
	for _, value := range f.custodians {
		number, key, _ := strings.Cut(value, "=")
		j, err := strconv.Atoi(number)
		if err != nil || j < 0 || j >= release.MaxHashes {
			return nil, nil, usageError("--custodian is J=KEY, with J the number of a hashed file from 0")
		}
		custodians = append(custodians, make([][]age.Recipient, max(0, j+1-len(custodians)))...)
		if err := add(&custodians[j], key, "--custodian"); err != nil {
			return nil, nil, err
		}
	}
	return recipients, custodians, nil
}
