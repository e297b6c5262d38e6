// Package selection is the select mechanism: it publishes the real contacts that
// are repeated often within a tick, by the partition selection of Desfontaines,
// Voss, Gipson and Mandayam (arXiv 2006.03684). proofs.md in this folder has the proof.
package selection

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Cell is a pair of nodes in one tick. Without direction, U is the one whose
// ID sorts first.
type Cell struct {
	U, V uint32
	Tick int64
}

// Run is the whole mechanism. w must have a tick.
func Run(ctx context.Context, raw *formats.Network, w window.Window, epsilon, delta float64, sampler noise.Sampler, resources formats.Resources) (*formats.Network, error) {
	cells, err := Count(ctx, raw, w, resources)
	if err != nil {
		return nil, err
	}
	resources.Report("selecting", 0, 0)
	kept := Keep(cells, epsilon, delta, sampler)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return Assemble(kept, raw.IDs)
}

// Count returns the cells that hold events, grouped by how many.
func Count(ctx context.Context, raw *formats.Network, w window.Window, resources formats.Resources) (map[int][]Cell, error) {
	cells := map[int][]Cell{}
	open, tick := map[[2]uint32]int{}, int64(0)
	var order [][2]uint32
	closeTick := func() {
		for _, pair := range order {
			cells[open[pair]] = append(cells[open[pair]], Cell{pair[0], pair[1], tick})
			delete(open, pair)
		}
		order = order[:0]
	}
	err := w.EachBatch(ctx, raw, resources, "counting the contacts", func(batch []formats.Event) {
		for _, e := range batch {
			if now := w.TickOf(e.T); now != tick {
				closeTick()
				tick = now
			}
			pair := [2]uint32{e.U, e.V}
			if !w.Directed && raw.IDs[e.V] < raw.IDs[e.U] {
				pair = [2]uint32{e.V, e.U}
			}
			if open[pair]++; open[pair] == 1 {
				order = append(order, pair)
			}
		}
	})
	closeTick()
	return cells, err
}

// Keep tosses a coin of its own for each cell.
func Keep(cells map[int][]Cell, epsilon, delta float64, sampler noise.Sampler) []Cell {
	var kept []Cell
	curve := newCurve(epsilon, delta)
	for _, count := range slices.Sorted(maps.Keys(cells)) {
		p := curve.at(count)
		for _, cell := range cells[count] {
			if sampler.Bernoulli(p) {
				kept = append(kept, cell)
			}
		}
	}
	return kept
}

// Assemble returns one event for each cell. Nodes are numbered in the order of
// their IDs and events are sorted, so neither order tells of counts or of the input.
func Assemble(kept []Cell, ids []string) (*formats.Network, error) {
	renamed := map[uint32]uint32{}
	for _, cell := range kept {
		renamed[cell.U], renamed[cell.V] = 0, 0
	}
	nodes := slices.SortedFunc(maps.Keys(renamed), func(a, b uint32) int { return cmp.Compare(ids[a], ids[b]) })
	names := make([]string, len(nodes))
	for i, node := range nodes {
		renamed[node], names[i] = uint32(i), ids[node]
	}
	events := make([]formats.Event, len(kept))
	for i, cell := range kept {
		events[i] = formats.Event{U: renamed[cell.U], V: renamed[cell.V], T: formats.IntTime(cell.Tick)}
	}
	slices.SortFunc(events, func(a, b formats.Event) int {
		return cmp.Or(a.T.Compare(b.T), cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V))
	})
	return formats.NewNetwork(names, events)
}
