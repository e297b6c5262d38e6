package distinguish

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/formats"
)

// LastTick is the last time of the test networks, whose first is 0.
const LastTick = 63

// targets are the IDs of the pair in whose events the neighbours differ.
var targets = [2]string{"target-a", "target-b"}

// Neighbours are two networks that differ by what a mechanism protects.
type Neighbours struct {
	Name     string
	Networks [2]*formats.Network
}

// A sketch is a list of events between named nodes.
type sketch []event

type event struct {
	u, v string
	t    int64
}

// neighbours returns s, and s with more events between the targets.
func (s sketch) neighbours(name string, times ...int64) Neighbours {
	more := slices.Clone(s)
	for _, t := range times {
		more = append(more, event{targets[0], targets[1], t})
	}
	return Neighbours{name, [2]*formats.Network{s.network(), more.network()}}
}

func (s sketch) network() *formats.Network {
	var ids []string
	index := func(id string) uint32 {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
		return uint32(slices.Index(ids, id))
	}
	var events []formats.Event
	for _, e := range s {
		events = append(events, formats.Event{U: index(e.u), V: index(e.v), T: formats.IntTime(e.t)})
	}
	network, _ := formats.NewNetwork(ids, events) // fails only for an index without an ID
	return network
}

// ByOnePair returns networks that differ by all events of one pair.
func ByOnePair() []Neighbours {
	// Nodes like the targets, before and after, keep noisy counts from being cut off at zero.
	var crowd sketch
	for i := range 2 {
		id := func(role string) string { return role + strconv.Itoa(i) }
		crowd = append(crowd, event{id("a"), id("b"), 0}, event{id("c"), id("d"), 0}, event{id("c"), id("e"), LastTick}, event{id("d"), id("f"), LastTick},
			event{id("c"), id("g"), 0}, event{id("d"), id("h"), 0})
	}
	known := append(slices.Clone(crowd), event{targets[0], "x", 0}, event{targets[1], "y", 0})
	return []Neighbours{
		crowd.neighbours("a pair of new nodes", 0),
		known.neighbours("a pair whose events change both nodes' profiles", 0, LastTick),
		sketch{}.neighbours("an empty network and one pair", 0, 0, LastTick/2, LastTick),
	}
}

// ByOneEvent returns networks that differ by one event. It first finds how often a
// contact must be repeated for the mechanism to show it, since an event matters
// most there, and a broken mechanism may have that point anywhere.
func ByOneEvent(ctx context.Context, mechanism Mechanism, resources formats.Resources) ([]Neighbours, error) {
	const mostEvents, probes = 1 << 10, 200
	repeated := func(count int) Neighbours {
		name := fmt.Sprintf("a contact repeated %d times and %d times", count, count+1)
		return slices.Repeat(sketch{{targets[0], targets[1], 0}}, count).neighbours(name, 0)
	}
	low, high := 0, mostEvents
	for low < high {
		middle, shown := (low+high)/2, 0
		samples, err := runner{mechanism, resources, probes}.observe(ctx, repeated(middle))
		if err != nil {
			return nil, err
		}
		for _, f := range samples[1] {
			shown += int(min(f[eventCount], 1))
		}
		if 2*shown >= probes {
			high = middle
		} else {
			low = middle + 1
		}
	}
	var candidates []Neighbours
	for _, count := range slices.Compact([]int{0, max(low-1, 0), low}) {
		candidates = append(candidates, repeated(count))
	}
	return candidates, nil
}
