package formats

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/prune"
)

// MinimalOptions says which paths [Network.Minimal] keeps intact.
type MinimalOptions struct {
	Directed bool
	// Chain lets a path use several events of one time.
	Chain bool
	// Lots has a different number for each node. They decide between equally good events,
	// so they must say nothing of the IDs if the choice is not to.
	Lots      []uint64
	Resources Resources
}

// Kept says how much of a network [Network.Minimal] kept. Events counts self-loops and
// repeats too. A pair is two nodes with an event between them, in either direction.
type Kept struct {
	Events     int `json:"events"`
	KeptEvents int `json:"kept_events"`
	Pairs      int `json:"pairs"`
	KeptPairs  int `json:"kept_pairs"`
}

// Minimal returns all nodes, and a subset of the events in which each node reaches just the
// nodes that it did, with no waiting limit. When and how it reaches them may change. The subset
// is small, but seldom the smallest. It depends on the events and the lots, and not on their order,
// the IDs or the resources. The caller must close it.
func (n *Network) Minimal(ctx context.Context, options MinimalOptions) (_ *Network, kept Kept, err error) {
	switch {
	case len(options.Lots) != len(n.IDs):
		return nil, kept, errors.New("pruning needs one lot for each node")
	case int64(n.Len()) > math.MaxUint32:
		return nil, kept, errors.New("pruning takes fewer than 2³² events: split the network")
	}
	// From here on a node is known only by its place among the lots.
	nodeAt, placeOf := make([]uint32, len(n.IDs)), make([]uint32, len(n.IDs))
	for u := range nodeAt {
		nodeAt[u] = uint32(u)
	}
	slices.SortFunc(nodeAt, func(u, v uint32) int { return cmp.Compare(options.Lots[u], options.Lots[v]) })
	for place, u := range nodeAt {
		placeOf[u] = uint32(place)
	}
	resources := options.Resources
	set := &prune.Set{
		Nodes: len(n.IDs), Rules: prune.Rules{Directed: options.Directed, Chain: options.Chain},
		Workers: resources.Workers(), Memory: resources.Memory, Report: resources.Report,
	}
	defer set.Close()
	err = n.ranked(ctx, func(block []Event, ranks []uint32) error {
		events := make([]prune.Event, len(block))
		for i, e := range block {
			events[i] = prune.Event{U: placeOf[e.U], V: placeOf[e.V], T: ranks[i]}
		}
		return set.Add(events)
	})
	if err != nil {
		return nil, kept, err
	}
	if kept.Pairs, err = set.Pairs(ctx); err != nil {
		return nil, kept, err
	}
	if err := set.Prune(ctx); err != nil {
		return nil, kept, err
	}
	if kept.KeptPairs, err = set.Pairs(ctx); err != nil {
		return nil, kept, err
	}
	kept.Events, kept.KeptEvents = n.Len(), set.Events().Len()
	minimal, err := n.restore(ctx, set, nodeAt, resources)
	return minimal, kept, err
}

// ranked is [Network.Forward] with the rank of each event's time.
func (n *Network) ranked(ctx context.Context, visit func(block []Event, ranks []uint32) error) error {
	var ranks []uint32
	next := uint32(0)
	return n.Forward(ctx, func(block []Event) error {
		ranks = ranks[:0]
		for i := range block {
			if i == 0 || block[i].T != block[i-1].T {
				next++
			}
			ranks = append(ranks, next-1)
		}
		return visit(block, ranks)
	})
}

// restore gives the events of a set their own nodes and times again.
func (n *Network) restore(ctx context.Context, set *prune.Set, nodeAt []uint32, resources Resources) (*Network, error) {
	b, log := newBuilder(resources), set.Events()
	defer b.Close()
	var waiting, buffer []prune.Event
	next := 0
	err := n.ranked(ctx, func(block []Event, ranks []uint32) (err error) {
		var events []Event
		for i := 0; i < len(block); {
			if len(waiting) == 0 && next < log.Blocks() {
				if waiting, err = log.Block(next, &buffer); err != nil {
					return err
				}
				next++
			}
			if len(waiting) == 0 || waiting[0].T != ranks[i] {
				i++
				continue
			}
			events, waiting = append(events, Event{nodeAt[waiting[0].U], nodeAt[waiting[0].V], block[i].T}), waiting[1:]
		}
		return b.Add(events)
	})
	if err != nil {
		return nil, err
	}
	return b.Network(ctx, n.IDs)
}
