package distinguish

import (
	"context"
	"math/bits"

	"github.com/tempohash/tempohash/formats"
)

const (
	// An output is summed up by quarters of its window and by four classes of degree. The test
	// networks are small, so finer bins would hold mostly noise.
	periods = 4
	classes = 4

	// The places in features. Each of the last three begins a histogram.
	nodeCount, eventCount, pairCount, targetCount = 0, 1, 2, 3

	byPeriod  = 4
	byDegree  = byPeriod + periods
	byProfile = byDegree + classes
)

// features is what the attacker reads off one output.
type features [byProfile + periods*periods*classes]float32

func featureName(i int) string {
	switch {
	case i >= byProfile:
		return "the number of nodes with one profile"
	case i >= byDegree:
		return "the number of nodes with some number of partners"
	case i >= byPeriod:
		return "the number of events in one period"
	}
	return [...]string{"the number of nodes", "the number of events", "the number of pairs", "whether the pair's IDs appear"}[i]
}

func (f *features) measure(ctx context.Context, noisy *formats.Network) error {
	defer noisy.Close()
	type profile struct{ first, last, events, partners int }
	nodes, pairs := make([]profile, len(noisy.IDs)), make(map[[2]uint32]bool, noisy.Len())
	err := noisy.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			period, pair := int(min(max(e.T.Floor(), 0), lastTick)*periods/(lastTick+1)), [2]uint32{min(e.U, e.V), max(e.U, e.V)}
			f[byPeriod+period]++
			for _, u := range pair {
				n := &nodes[u]
				if n.events++; n.events == 1 {
					n.first = period
				}
				if n.last = period; !pairs[pair] {
					n.partners++
				}
			}
			pairs[pair] = true
		}
		return nil
	})
	f[nodeCount], f[eventCount], f[pairCount] = float32(len(nodes)), float32(noisy.Len()), float32(len(pairs))
	for u, n := range nodes {
		if id := noisy.IDs[u]; id == targets[0] || id == targets[1] {
			f[targetCount]++
		}
		if n.events > 0 {
			class := min(bits.Len(uint(n.partners-1)), classes-1)
			f[byDegree+class]++
			f[byProfile+(n.first*periods+n.last)*classes+class]++
		}
	}
	return err
}
