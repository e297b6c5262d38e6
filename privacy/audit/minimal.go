package audit

import (
	"context"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/attack"
)

// The attacker of a minimal release is told which events the owner dropped, though that
// takes the key. One who looked for those events would fail, and make the release look
// safer than it is.

// prune returns the contacts that a minimal release of g would have, with its ranks.
func prune(ctx context.Context, g *attack.Graph, claim *release.Minimal, lots []uint64, resources formats.Resources) (*attack.Graph, error) {
	events := make([]formats.Event, len(g.Contacts))
	for i, c := range g.Contacts {
		events[i] = formats.Event{U: c.U, V: c.V, T: formats.IntTime(c.T)}
	}
	network, err := formats.NewNetwork(make([]string, g.Nodes), events)
	if err != nil {
		return nil, err
	}
	pruned, _, err := network.Minimal(ctx, formats.MinimalOptions{Directed: g.Directed, Chain: claim.Chains(), Lots: lots, Resources: resources})
	if err != nil {
		return nil, err
	}
	defer pruned.Close()
	var contacts []attack.Contact
	rank := int64(-1)
	err = pruned.Forward(ctx, func(block []formats.Event) error {
		for i, e := range block {
			if i == 0 || e.T != block[i-1].T {
				rank++
			}
			contacts = append(contacts, attack.Contact{U: e.U, V: e.V, T: rank})
		}
		return nil
	})
	return attack.NewGraph(g.Nodes, g.Directed, contacts), err
}

// prunedLike returns the rebuilt network, pruned as another release was if only that is minimal.
func (t *truth) prunedLike(ctx context.Context, other *truth, options Options) (*attack.Graph, error) {
	if other.Manifest.Minimal == nil || t.Manifest.Minimal != nil {
		return t.graph, nil
	}
	lots := make([]uint64, t.graph.Nodes)
	for row, p := range t.nodes.Pseudonyms {
		lots[row] = uint64(p) // for those who are not among the events
	}
	for person, lot := range options.Key.Lots(t.ids) {
		if row := t.byKey[person]; row != attack.Nobody {
			lots[row] = lot
		}
	}
	return prune(ctx, t.graph, other.Manifest.Minimal, lots, options.Resources)
}
