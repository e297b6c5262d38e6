package main

import (
	"context"
	"fmt"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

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

func minimalWords(m *release.Minimal) string {
	return fmt.Sprintf("only enough events to keep who reaches whom, under %s ties", m.Ties)
}

// droppedWords is the subject of a sentence. It rounds down, so that 100% means all.
func droppedWords(k formats.Kept) string {
	dropped := func(all, kept int, what string) string {
		tenths := 1000 * int64(all-kept) / int64(max(all, 1))
		return fmt.Sprintf("%d.%d%% of the %s (%d of %d)", tenths/10, tenths%10, what, all-kept, all)
	}
	return dropped(k.Events, k.KeptEvents, "events") + " and " + dropped(k.Pairs, k.KeptPairs, "pairs")
}
