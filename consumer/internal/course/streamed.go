package course

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tempohash/tempohash/consumer/internal/stream"
	"github.com/tempohash/tempohash/formats"
)

const (
	// StreamNodes is the most nodes for which a stream is tried. Their matrix takes 50 MB.
	StreamNodes = 20000
	// streamMemory leaves room for that matrix, and for the rows that a tie holds back.
	streamMemory = 256 << 20
	// With fewer events than these, in all or for each node, compiling them is as cheap.
	streamEvents, streamEventsEach = 1 << 20, 200
	// streamPace is the time that a stream gets for each event, about half of what compiling
	// and planning take. One that needs more is not converging.
	streamPace = 10 * time.Nanosecond
	// streamBatch is how many events pass between two looks at the clock.
	streamBatch = 1 << 12
)

var errSlow = errors.New("the stream does not converge")

// StreamFits reports whether the memory allows a stream to be tried.
func StreamFits(resources formats.Resources) bool {
	return resources.Memory == 0 || resources.Memory >= streamMemory
}

// tryStream returns the sizes if many events among few nodes soon change nothing, so that
// one pass finds them. Otherwise it returns nil, and the events must be compiled.
func (c Course) tryStream(ctx context.Context, resources formats.Resources) []int {
	if c.Kind != formats.Instants || c.MaxWait != nil || c.Nodes > StreamNodes || !StreamFits(resources) ||
		c.Events.Len() < max(streamEvents, streamEventsEach*c.Nodes) {
		return nil
	}
	return c.streamed(ctx, resources, time.Duration(c.Events.Len())*streamPace)
}

func (c Course) streamed(ctx context.Context, resources formats.Resources, patience time.Duration) []int {
	m, nodes, done := stream.New(c.Directed, c.Chain, resources), make([]uint32, c.Nodes), 0
	for u := range nodes {
		if nodes[u] = uint32(u); m.Admit(nodes[u:u+1]) != nil {
			return nil
		}
	}
	err := c.Events.Forward(ctx, func(block []formats.Event) error {
		for batch := range slices.Chunk(block, streamBatch) {
			start := time.Now()
			if err := m.Add(batch, nodes); err != nil {
				return err
			}
			if patience -= time.Since(start); patience < 0 {
				return errSlow
			}
		}
		done += len(block)
		resources.Report("sweeping", int64(done), int64(c.Events.Len()))
		return nil
	})
	switch {
	case err != nil || m.Settle() != nil:
		return nil // compiling meets the error again, unless it was the stream's own
	case c.In:
		return m.RowSizes(stream.Ones)
	default:
		return m.ColumnSizes()
	}
}
