// Package generate draws synthetic temporal networks. They are seeded, come in
// time order, and take memory for their nodes but not for their events.
package generate

import (
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/tempohash/tempohash/formats"
)

// The models.
const (
	// Poisson is the paper's: an Erdős–Rényi graph with p = 2/n, and a Poisson
	// process of equal rate on each link.
	Poisson = "poisson"
	// Turnover has nodes that arrive and fade, hubs, and contacts in bursts.
	Turnover = "turnover"
)

// maxNodes is the most that a network can hold.
const maxNodes = 1 << 28

// Params describes a network. Equal Params give equal events.
type Params struct {
	Model  string
	Nodes  int
	Events int64
	Seed   uint64
}

// An Event has nodes below Params.Nodes, and a time in whole seconds.
type Event struct {
	Source int64 `parquet:"source,delta"`
	Target int64 `parquet:"target,delta"`
	Time   int64 `parquet:"time,delta"`
}

// Events returns the network's events.
func Events(p Params) (iter.Seq[Event], error) {
	start, ok := map[string]func(Params, *rand.Rand) func() Event{Poisson: poisson, Turnover: turnover}[p.Model]
	switch {
	case !ok:
		return nil, errors.New("--model is poisson or turnover")
	case p.Nodes < 2 || p.Nodes > maxNodes:
		return nil, errors.New("--nodes is from 2 to " + strconv.Itoa(maxNodes))
	case p.Events < 1:
		return nil, errors.New("--events is at least 1")
	}
	return func(yield func(Event) bool) {
		next := start(p, rand.New(rand.NewPCG(p.Seed, 0)))
		for range p.Events {
			if !yield(next()) {
				return
			}
		}
	}, nil
}

// Network holds the events in memory. It has only the nodes that they name.
func Network(p Params) (*formats.Network, error) {
	drawn, err := Events(p)
	if err != nil {
		return nil, err
	}
	var ids []string
	index := map[int64]uint32{}
	node := func(n int64) uint32 {
		if _, ok := index[n]; !ok {
			index[n], ids = uint32(len(ids)), append(ids, strconv.FormatInt(n, 10))
		}
		return index[n]
	}
	var events []formats.Event
	for e := range drawn {
		events = append(events, formats.Event{U: node(e.Source), V: node(e.Target), T: formats.IntTime(e.Time)})
	}
	return formats.NewNetwork(ids, events)
}

// meanGap is the mean time between events. Gaps are rounded up, so times are distinct.
const meanGap = 60

func gap(random *rand.Rand) int64 { return 1 + int64(random.ExpFloat64()*meanGap) }

// links draws G(n, 2/n) by skipping from one present pair to the next. It draws
// again if there is no link, on which no event could happen.
func links(n int, random *rand.Rand) (links [][2]int32) {
	logAbsent := math.Log1p(-min(1, 2/float64(n)))
	for len(links) == 0 {
		for u, v := 1, -1; u < n; {
			v += 1 + int(math.Log1p(-random.Float64())/logAbsent)
			for v >= u && u < n {
				u, v = u+1, v-u
			}
			if u < n {
				links = append(links, [2]int32{int32(u), int32(v)})
			}
		}
	}
	return links
}

// poisson uses that independent Poisson processes together are one, each of whose
// events falls on a link chosen evenly.
func poisson(p Params, random *rand.Rand) func() Event {
	graph, now := links(p.Nodes, random), int64(0)
	return func() Event {
		pick := random.IntN(2 * len(graph))
		link := graph[pick/2]
		now += gap(random)
		return Event{int64(link[pick%2]), int64(link[1-pick%2]), now}
	}
}

func turnover(p Params, random *rand.Rand) func() Event {
	const (
		burstOdds = 0.4  // that an event answers the one before, at once
		hubOdds   = 0.15 // that an end is a hub
		hubEvery  = 40
	)
	var last Event
	arrived, drawn := 1, 0.0
	// A node's activity falls with the number of nodes that came after it. Hubs last longer.
	pick := func() int64 {
		life, step := float64(p.Nodes)/25, 1
		if random.Float64() < hubOdds {
			life, step = life*4, hubEvery
		}
		age := int(life*random.ExpFloat64()*random.ExpFloat64()) % arrived
		return int64((arrived - 1 - age) / step * step)
	}
	return func() Event {
		drawn++
		switch {
		case arrived < p.Nodes && float64(arrived-1)*float64(p.Events) < drawn*float64(p.Nodes-1):
			last = Event{int64(arrived), pick(), last.Time + gap(random)}
			arrived++
		case random.Float64() < burstOdds:
			last = Event{last.Target, last.Source, last.Time + 1 + random.Int64N(3)}
		default:
			last = Event{pick(), pick(), last.Time + gap(random)}
			for last.Target == last.Source {
				last.Target = random.Int64N(int64(arrived))
			}
		}
		return last
	}
}
