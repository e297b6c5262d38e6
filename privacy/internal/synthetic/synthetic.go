// Package synthetic is the synthetic mechanism: it measures a few histograms of
// the network with noise, and draws a new network from those alone.
package synthetic

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

const classes = 4

// Run is the whole mechanism.
func Run(ctx context.Context, raw *formats.Network, w window.Window, epsilon float64, sampler noise.Sampler) (*formats.Network, error) {
	type node struct {
		first, last float64
		events      uint
	}
	nodes := map[uint32]node{}
	span := max(w.To.Sub(w.From).Float64(), 1e-18)
	err := raw.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			for _, id := range []uint32{e.U, e.V} {
				if !w.Holds(e.T) {
					break
				}
				at, n := e.T.Sub(w.From).Float64()/span, nodes[id]
				if n.events == 0 {
					n.first = at
				}
				nodes[id] = node{n.first, max(at, n.first), n.events + 1}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	budget := noise.RateOf(epsilon)
	count := min(max(int64(len(nodes))+sampler.Laplace(budget/10/2), 0), 1<<20)
	side := int(min(1+math.Sqrt(float64(count)*epsilon/7.5), 64))
	cells := make([]int64, side*side*classes)
	for _, n := range nodes {
		bin := func(at float64) int { return min(int(at*float64(side)), side-1) }
		cells[(bin(n.first)*side+bin(n.last))*classes+min(bits.Len(n.events)/2, classes-1)]++
	}
	type stub struct {
		node uint32
		at   float64
	}
	var stubs []stub
	var ids []string
	random := rand.New(rand.NewPCG(sampler.Uint64(), sampler.Uint64()))
	for i, cell := range cells {
		first, last := float64(i/classes/side), float64(i/classes%side)
		for k := cell + sampler.Laplace(budget/10*9/4); k > 0 && first <= last && int64(len(ids)) < count; k-- {
			for range 2 << (2 * (i % classes)) {
				stubs = append(stubs, stub{uint32(len(ids)), (first + random.Float64()*(last+1-first)) / float64(side)})
			}
			ids = append(ids, strconv.Itoa(len(ids)))
		}
	}
	slices.SortFunc(stubs, func(a, b stub) int { return cmp.Compare(a.at, b.at) })
	var events []formats.Event
	for i := 0; i < len(stubs); i += 2 {
		at := int64(i)
		if w.HasTick() {
			at = min(int64(stubs[i].at*float64(w.TickOf(w.To))), w.TickOf(w.To))
		}
		events = append(events, formats.Event{U: stubs[i].node, V: stubs[i+1].node, T: formats.IntTime(at)})
	}
	return formats.NewNetwork(ids, events)
}
