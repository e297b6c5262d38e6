package window

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// BatchEvents is how many events have their memory fetched together. They must all stay in the cache.
const BatchEvents = 256

// EachBatch passes on the events in the window, in time order, and reports how far it is.
func (w Window) EachBatch(ctx context.Context, raw *formats.Network, resources formats.Resources, stage string, visit func([]formats.Event)) error {
	done := 0
	return raw.Forward(ctx, func(block []formats.Event) error {
		resources.Report(stage, int64(done), int64(raw.Len()))
		done += len(block)
		for len(block) > 0 && !w.Holds(block[0].T) {
			block = block[1:]
		}
		for len(block) > 0 && !w.Holds(block[len(block)-1].T) {
			block = block[:len(block)-1]
		}
		for batch := range slices.Chunk(block, BatchEvents) {
			visit(batch)
		}
		return nil
	})
}
