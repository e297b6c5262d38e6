package publishcheck

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/publishview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

// DryRun shows what a release would be and cost. It then fails if the ledger would refuse the release.
func DryRun(ctx context.Context, c *console.Console, owner *publisher.Owner, network *formats.Network, options publisher.Options, reading []string, clues timescale.Clues) error {
	guarantee, err := options.Guarantee()
	if err != nil {
		return err
	}
	plan := publishview.NewPlan(guarantee, reading, clues)
	if options.Minimal {
		if plan.Kept, err = wouldKeep(ctx, owner, network, options); err != nil {
			return err
		}
	}
	ledger, refusal := owner.Preview(options)
	switch {
	case refusal == nil:
		plan.Spent = new(publishview.NewSpent(ledger))
	case errors.Is(refusal, privacy.ErrBudget) || errors.Is(refusal, privacy.ErrLedgerLost):
		plan.Refusal = refusal.Error()
	default:
		return refusal
	}
	if err := c.Print(plan, plan.WriteText); err != nil {
		return err
	}
	return refusal
}

// wouldKeep prunes just as publishing under this key would.
func wouldKeep(ctx context.Context, owner *publisher.Owner, network *formats.Network, options publisher.Options) (*formats.Kept, error) {
	pruned, kept, err := network.Minimal(ctx, formats.MinimalOptions{
		Directed: options.Directed, Chain: options.Ties == consumer.Chain, Lots: owner.Key.Lots(network.IDs), Resources: options.Resources,
	})
	if err != nil {
		return nil, err
	}
	return &kept, pruned.Close()
}
