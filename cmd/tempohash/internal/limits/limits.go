// Package limits holds the whole process to --threads and --memory.
package limits

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/formats"
)

const (
	// programBytes is what the process holds outside Go's heap.
	programBytes = 24e6
	// heapTenths is the part of the rest that the garbage collector aims at, since it overshoots a little.
	heapTenths = 9
	// checkEvery is short enough that the heap cannot grow far between two looks.
	checkEvery = 20 * time.Millisecond
)

// Apply sets the limits, and returns them for the library. It calls stop if the run cannot keep to them.
func Apply(ctx context.Context, threads int, memory string, stop context.CancelCauseFunc) (formats.Resources, error) {
	resources, err := cli.Limits(threads, memory)
	if err != nil {
		return resources, exit.Usage("%w", err)
	}
	if resources.Threads > 0 {
		runtime.GOMAXPROCS(resources.Threads)
	}
	if resources.Memory > 0 {
		heap := resources.Memory - programBytes
		debug.SetMemoryLimit(heap / 10 * heapTenths)
		go guardMemory(ctx, heap, memory, stop)
	}
	return resources, nil
}

// guardMemory stops a run whose live data outgrows the budget. Events can go to
// disk, but the tables that have an entry for each node cannot.
func guardMemory(ctx context.Context, heap int64, memory string, stop context.CancelCauseFunc) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	ticker := time.NewTicker(checkEvery)
	defer ticker.Stop()
	for ctx.Err() == nil {
		if metrics.Read(live); int64(live[0].Value.Uint64()) > heap {
			stop(fmt.Errorf("this job needs more than --memory %s: raise it", memory))
		}
		<-ticker.C
	}
}
