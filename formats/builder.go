package formats

import (
	"context"
	"fmt"

	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/scratch"
)

// A networkBuilder collects events in any order and sorts them into a [Network],
// within a memory budget. Events with equal times keep their order.
type networkBuilder struct {
	resources Resources
	pending   [][]Event // the run being collected
	count     int       // events in pending
	unsorted  bool      // pending is out of order
	nodes     int       // highest node index seen, plus one

	spilled *scratch.Log[Event] // sorted runs, one after another
	runs    []int               // the first block of each
	last    Time                // the end of the latest run
}

// newBuilder returns an empty networkBuilder.
func newBuilder(resources Resources) *networkBuilder { return &networkBuilder{resources: resources} }

// Add takes over a batch of events: the caller must not use the slice again.
func (b *networkBuilder) Add(batch []Event) error {
	if len(batch) == 0 {
		return nil
	}
	previous := batch[0].T
	if b.count > 0 {
		tail := b.pending[len(b.pending)-1]
		previous = tail[len(tail)-1].T
	}
	highest, unsorted := uint32(0), b.unsorted
	for i := range batch {
		e := &batch[i]
		highest = max(highest, e.U, e.V)
		if e.T.Before(previous) {
			unsorted = true
		}
		previous = e.T
	}
	b.nodes, b.unsorted = max(b.nodes, int(highest)+1), unsorted
	b.pending, b.count = append(b.pending, batch), b.count+len(batch)
	if memory := b.resources.Memory; memory > 0 && int64(b.count)*eventBytes > memory/eventShare {
		return b.spill()
	}
	return nil
}

// Network sorts the events and returns them with ids as the nodes' names. The
// networkBuilder is empty afterwards.
func (b *networkBuilder) Network(ctx context.Context, ids []string) (*Network, error) {
	defer b.Close()
	if b.nodes > len(ids) {
		return nil, fmt.Errorf("an event names node %d, but there are only %d IDs", b.nodes-1, len(ids))
	}
	if len(ids) > nodes.Max {
		return nil, fmt.Errorf("the network has more than %d nodes: split it", nodes.Max)
	}
	network := &Network{IDs: ids, memory: b.resources.Memory}
	if b.spilled == nil {
		network.events = scratch.NewLog[Event](scratch.Unlimited)
		return network, b.drain(network.events)
	}
	if err := b.spill(); err != nil {
		return nil, err
	}
	if len(b.runs) == 1 {
		network.events, b.spilled = b.spilled, nil
		return network, nil
	}
	var err error
	if network.events, err = mergeRuns(ctx, b.spilled, b.runs, b.resources); err != nil {
		return nil, err
	}
	return network, nil
}

// Close drops what has been collected.
func (b *networkBuilder) Close() error {
	spilled := b.spilled
	if *b = (networkBuilder{resources: b.resources}); spilled == nil {
		return nil
	}
	return spilled.Close()
}

func (b *networkBuilder) spill() error {
	if b.count == 0 {
		return nil
	}
	if b.spilled == nil {
		b.spilled = scratch.NewLog[Event](0)
	}
	b.sortPending()
	// Input that is in order makes one long run, which needs no merge.
	if len(b.runs) == 0 || b.pending[0][0].T.Before(b.last) {
		b.runs = append(b.runs, b.spilled.Blocks())
	}
	tail := b.pending[len(b.pending)-1]
	b.last = tail[len(tail)-1].T
	return b.drain(b.spilled)
}

func (b *networkBuilder) sortPending() {
	if b.unsorted {
		b.pending, b.unsorted = [][]Event{sortEvents(b.pending, b.count)}, false
	}
}

// drain moves the pending events into log, in order.
func (b *networkBuilder) drain(log *scratch.Log[Event]) error {
	b.sortPending()
	for _, batch := range b.pending {
		for len(batch) > 0 {
			size := min(len(batch), blockEvents)
			if err := log.Append(batch[:size:size]); err != nil {
				return err
			}
			batch = batch[size:]
		}
	}
	b.pending, b.count = nil, 0
	return nil
}
