package distinguish

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/formats"
)

// lastTick is the last time of the networks on which a whole mechanism is attacked.
const lastTick = 63

// targets are the IDs of the pair in whose events the neighbours differ. If they
// differ by a person, it is the first.
var targets = [2]string{"target-a", "target-b"}

// Neighbours are two networks that differ by what a mechanism protects.
type Neighbours struct {
	Name  string
	sides [2]sketch
}

// A sketch is a list of events between named nodes.
type sketch []event

type event struct {
	u, v string
	t    int64
}

func numbered(role string, i int) string { return role + "-" + strconv.Itoa(i) }

// meetings returns an event between the targets at each time.
func meetings(times ...int64) (s sketch) {
	for _, t := range times {
		s = append(s, event{targets[0], targets[1], t})
	}
	return s
}

// star has a hub send to so many nodes of one role.
func star(hub, role string, partners int, t int64) (s sketch) {
	for i := range partners {
		s = append(s, event{hub, numbered(role, i), t})
	}
	return s
}

// plus returns s, and s with more events.
func (s sketch) plus(name string, more sketch) Neighbours { return s.either(name, nil, more) }

// either returns s with one or the other list of events.
func (s sketch) either(name string, one, other sketch) Neighbours {
	return Neighbours{name, [2]sketch{slices.Concat(s, one), slices.Concat(s, other)}}
}

func (s sketch) network() *formats.Network {
	var ids []string
	indices := map[string]uint32{}
	index := func(id string) uint32 {
		if _, known := indices[id]; !known {
			indices[id], ids = uint32(len(ids)), append(ids, id)
		}
		return indices[id]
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
		crowd = append(crowd, event{id("a"), id("b"), 0}, event{id("c"), id("d"), 0}, event{id("c"), id("e"), lastTick}, event{id("d"), id("f"), lastTick},
			event{id("c"), id("g"), 0}, event{id("d"), id("h"), 0})
	}
	known := append(slices.Clone(crowd), event{targets[0], "x", 0}, event{targets[1], "y", 0})
	return []Neighbours{
		crowd.plus("a pair of new nodes", meetings(0)),
		known.plus("a pair whose events change both nodes' profiles", meetings(0, lastTick)),
		sketch{}.plus("an empty network and one pair", meetings(0, 0, lastTick/2, lastTick)),
	}
}

// ByOnePerson returns networks that differ by one person with all their events.
func ByOnePerson() []Neighbours { return people(4, lastTick) }

// people returns the three ways for one person to matter most, with hubs of so many partners.
func people(partners int, last int64) []Neighbours {
	const hubs = 4 // several, so that one person can push more than one over its cap
	person, middle := targets[0], last/2
	var groups, bridge, full, visits sketch
	for i := range partners {
		for _, group := range []string{"left", "right"} {
			groups = append(groups, event{numbered(group, i), numbered(group, (i+1)%partners), middle})
		}
		bridge = append(bridge, event{numbered("left", i), person, 0}, event{person, numbered("right", i), last})
	}
	for i := range hubs {
		hub := numbered("hub", i)
		full = append(full, star(hub, hub, partners, middle)...)
		visits = append(visits, event{person, hub, 0}, event{hub, person, last})
	}
	// A hub that writes first and is answered last counts in every tally, at every cut.
	hub := star(person, "leaf", partners, 0)
	for i := range partners {
		hub = append(hub, event{numbered("leaf", i), person, last - last*int64(i%4)/8})
	}
	return []Neighbours{
		sketch{}.plus("a hub, whose partners know nobody else", hub),
		groups.plus("a bridge between two groups", bridge),
		full.plus("one of many partners of hubs that are at their cap", visits),
	}
}

// ByOneEvent returns networks that differ by one event. It first finds how often a
// contact must be repeated for the mechanism to show it, since an event matters
// most there, and a broken mechanism may have that point anywhere.
func (t Target) ByOneEvent(ctx context.Context) ([]Neighbours, error) {
	const (
		mostEvents = 1 << 10 // far above the threshold of select at a usual ε and δ
		probes     = 200     // runs, which tell a chance of a half to within about 0.07
	)
	repeated := func(count int) Neighbours {
		name := fmt.Sprintf("a contact repeated %d times and %d times", count, count+1)
		return slices.Repeat(sketch{{targets[0], targets[1], 0}}, count).plus(name, meetings(0))
	}
	low, high := 0, mostEvents
	for low < high {
		middle, shown := (low+high)/2, 0
		samples, err := t.observe(ctx, repeated(middle), probes)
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
