// Package publishcheck looks at a release on its owner's behalf: in a dry run, before it is
// written, and after.
package publishcheck

import (
	"context"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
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

// Noise warns of noise that is absent or weak, and of a window or a δ that does not fit the
// events. It never stops the release, since that the release exists would then tell of the events.
// Nor does it name their times, which the owner might copy into the public window.
func Noise(ctx context.Context, c *console.Console, noise *publisher.Noise, network *formats.Network) {
	if noise == nil {
		if c.JSON { // the text says so itself
			c.Warn("no-noise", "this release has no noise: it is pseudonymised, not anonymous.")
		}
		return
	}
	if noise.Epsilon > weakEpsilon {
		c.Warn("large-epsilon", "ε = %g is above %d, and guarantees next to nothing. Values near 1 are usual.", noise.Epsilon, weakEpsilon)
	}
	if noise.Delta > 0 && noise.Unit == privacy.UnitPerson {
		c.Warn("delta-unused", "a person is protected with δ = 0, which is stronger than what --delta allows, so no δ is spent.")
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
		c.WarnPrivately("empty-window", "no event lies between --from and --to, which leaves noise alone. Check that they are in the unit of the times; --dry-run spends nothing.")
	case inside < seen:
		c.WarnPrivately("outside-window", "%d of %d events lie outside --from and --to, and are left out.", seen-inside, seen)
	}
	if noise.Mechanism == privacy.Select && noise.Delta*float64(inside) > 1 {
		c.WarnPrivately("large-delta", "each lone event is published with probability δ = %g, and there are %d events. Keep --delta far below one in that many.", noise.Delta, inside)
	}
}

// Crowding warns if appends have left a release with too few super-nodes for its nodes.
func Crowding(c *console.Console, m *release.Manifest) {
	if m.Parts() > 1 && m.Nodes > crowded*m.Supernodes {
		c.Warn("crowded", "the release has grown to %d nodes on %d super-nodes, which makes its results vague. Publish everything afresh, with more --supernodes.", m.Nodes, m.Supernodes)
	}
}

// Ledger warns if the loss of the ledger would go unnoticed.
func Ledger(c *console.Console, ledger *privacy.Ledger) {
	if ledger.Unanchored {
		c.Warn("ledger-unanchored", "neither the key's folder nor your settings folder can be written, so a lost ledger or another --ledger would go unnoticed.")
	}
}
