package scan

import (
	"sync"

	"github.com/tempohash/tempohash/formats/scratch"
)

// An eventSpace cuts batches that will all be kept from large slabs, since page
// faults and garbage collections otherwise cost as much as parsing.
type eventSpace struct {
	mutex sync.Mutex
	free  []Event
	taken int
}

const (
	// eventsBeforeSlabs spares a small file the cost of a whole slab.
	eventsBeforeSlabs = 1 << 15
	// slabEvents makes a slab of 12 MiB, a few huge pages.
	slabEvents = 1 << 19
	// largestBatch bounds what is left unused at the end of a slab.
	largestBatch = slabEvents / 8
)

// take returns an empty batch with room for n events. s may be nil.
func (s *eventSpace) take(n int) []Event {
	if s == nil || n > largestBatch {
		return make([]Event, 0, n)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.taken += n; s.taken < eventsBeforeSlabs {
		return make([]Event, 0, n)
	}
	if len(s.free) < n {
		s.free = scratch.Large[Event](slabEvents)
	}
	batch := s.free[:0:n]
	s.free = s.free[n:]
	return batch
}
