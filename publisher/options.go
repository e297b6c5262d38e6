package publisher

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"filippo.io/age"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// The paper's parameters.
const (
	defaultHashes = 5
	defaultShare  = 0.3
)

// ErrOption is wrapped by every error about options that are out of range, or
// that do not go together.
var ErrOption = errors.New("unusable option")

func badOption(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrOption, fmt.Sprintf(format, args...))
}

// Options says how to publish. The zero value gives five undirected files with
// 0.3 super-nodes for each node, and no noise.
type Options struct {
	// Hashes is the paper's K.
	Hashes int
	// Supernodes is the paper's n_s. If it is zero, n_s is SupernodeShare of the nodes.
	Supernodes     int
	SupernodeShare float64
	// Tick, if set, publishes times as numbers of ticks of this length. Otherwise
	// only their order is published.
	Tick     formats.Time
	Directed bool
	// Minimal publishes only the events that the components need: see [formats.Network.Minimal].
	// Ties is the rule under which they stay the same, and is [consumer.Strict] if empty.
	Minimal bool
	Ties    consumer.Ties
	// Noise, if set, makes the release differentially private. Read the events for
	// it with [formats.ReadOptions.FixedIDRules].
	Noise *Noise
	// Budget, if positive, caps the total ε of the owner's releases from now on.
	Budget float64
	// BudgetDelta, if positive, caps their total δ. A budget that was never given one
	// has [privacy.DefaultBudgetDelta].
	BudgetDelta float64
	// BudgetUnit is [privacy.UnitPerson] to refuse, from now on, releases that protect
	// less, or [privacy.UnitEvent] to lift that demand.
	BudgetUnit string

	// Recipients can decrypt every file. With Custodians, they get only the node table.
	Recipients []age.Recipient
	// Custodians[j] can decrypt the events of hash function j, and no others. If
	// there are no Recipients, they all get the node table.
	Custodians [][]age.Recipient
	// Identities let [Append] read the node table of an encrypted release.
	Identities []age.Identity

	Resources formats.Resources
}

// Noise chooses a mechanism, as [privacy.Params] does.
type Noise struct {
	Mechanism      string
	Epsilon, Delta float64
	From, To       *formats.Time
	Unit           string
}

// Check returns the error that [Publish] would give for these options on any
// network, so that a caller can learn of it before reading one.
func (o Options) Check() error {
	_, err := o.mechanism()
	return err
}

// Guarantee returns what a release with these options would promise: nil without noise.
func (o Options) Guarantee() (*privacy.Guarantee, error) {
	mechanism, err := o.mechanism()
	if mechanism == nil {
		return nil, err
	}
	return new(mechanism.Guarantee()), nil
}

func (o Options) budget() privacy.Budget {
	return privacy.Budget{Epsilon: o.Budget, Delta: o.BudgetDelta, Unit: o.BudgetUnit}
}

// mechanism checks the options, and returns nil if they ask for no noise.
func (o Options) mechanism() (*privacy.Mechanism, error) {
	switch {
	case o.Hashes < 0 || o.Hashes > release.MaxHashes:
		return nil, badOption("--hashes is from 1 to %d", release.MaxHashes)
	case o.Supernodes < 0 || !(o.SupernodeShare >= 0 && o.SupernodeShare <= 1):
		return nil, badOption("--supernodes is a share of the nodes such as 0.3, or a count such as 500")
	case o.Tick.Before(formats.Time{}):
		return nil, badOption("--tick must be positive")
	case !(o.Budget >= 0) || math.IsInf(o.Budget, 0):
		return nil, badOption("--budget is a positive total ε, such as 4")
	}
	if err := cmp.Or(o.checkMinimal(), o.budget().Check()); err != nil || o.Noise == nil {
		return nil, err
	}
	return privacy.NewMechanism(privacy.Params{
		Mechanism: o.Noise.Mechanism, Unit: o.Noise.Unit, Epsilon: o.Noise.Epsilon, Delta: o.Noise.Delta,
		From: o.Noise.From, To: o.Noise.To, Tick: o.Tick, Directed: o.Directed,
	})
}

// supernodes never fails, since under noise the number of nodes is not known beforehand.
func (o Options) supernodes(nodes int) int {
	count := cmp.Or(o.Supernodes, int(math.Round(cmp.Or(o.SupernodeShare, defaultShare)*float64(nodes))))
	return min(max(count, 1), nodes+release.SpareSupernodes)
}

func (o Options) recipients(hashes int) (release.Recipients, error) {
	to := release.Recipients{Nodes: o.Recipients, Events: o.Custodians}
	switch {
	case len(o.Custodians) == 0 && len(o.Recipients) > 0:
		to.Events = slices.Repeat([][]age.Recipient{o.Recipients}, hashes)
	case len(o.Custodians) == 0:
	case len(o.Custodians) != hashes || slices.ContainsFunc(o.Custodians, func(keys []age.Recipient) bool { return len(keys) == 0 }):
		return to, badOption("split custody needs --custodian J=KEY for every J from 0 to %d, and no other", hashes-1)
	case len(o.Recipients) == 0:
		to.Nodes = slices.Concat(o.Custodians...)
	}
	// age refuses some mixes of keys, and that must show before the ledger is charged.
	for _, keys := range append([][]age.Recipient{to.Nodes}, to.Events...) {
		if _, err := age.Encrypt(io.Discard, keys...); err != nil && len(keys) > 0 {
			return to, badOption("these recipients cannot share a file (%v): use keys of one kind", err)
		}
	}
	return to, nil
}
