// Package timeline puts events in the order that a path meets them, and turns
// their times into ticks: ranks among the distinct times.
package timeline

import (
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
)

// EventBytes is the most memory that [New] takes for each event.
const EventBytes = 12 + 4 + 16

// maxEvents lets 32 bits number a few things for each event.
const maxEvents = 1 << 29

// A Step is an event, from the node that a path leaves to the one it arrives at.
type Step struct{ From, To, Tick uint32 }

// A Timeline is a network's events in time order. For in-components it is their
// mirror image: the last comes first, and each leads from its target to its source.
type Timeline struct {
	Steps []Step
	// Limits has, for each tick, the first later one that is too long a wait
	// away, or else the number of ticks.
	Limits []uint32
}

// New returns the timeline of a network.
func New(ctx context.Context, network *formats.Network, rules matrix.Rules) (*Timeline, error) {
	if network.Len() > maxEvents {
		return nil, errors.New("the network has too many events for this method: use --method matrix")
	}
	steps, times := make([]Step, 0, network.Len()), make([]formats.Time, 0, network.Len())
	err := network.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if len(times) == 0 || times[len(times)-1] != e.T {
				times = append(times, e.T)
			}
			steps = append(steps, Step{e.U, e.V, uint32(len(times) - 1)})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	wait := func(tick, later int) formats.Time { return times[later].Sub(times[tick]) }
	if rules.In {
		slices.Reverse(steps)
		slices.Reverse(times)
		for i, s := range steps {
			steps[i] = Step{s.To, s.From, uint32(len(times)-1) - s.Tick}
		}
		wait = func(tick, later int) formats.Time { return times[tick].Sub(times[later]) }
	}
	limits, limit := make([]uint32, len(times)), 0
	for tick := range limits {
		for limit < len(times) && (rules.MaxWait == nil || !rules.MaxWait.Before(wait(tick, limit))) {
			limit++
		}
		limits[tick] = uint32(limit)
	}
	return &Timeline{steps, limits}, nil
}
