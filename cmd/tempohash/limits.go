package main

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/tempohash/tempohash/cmd/internal/cli"
)

// programBytes is what the process holds outside Go's heap.
const programBytes = 24e6

// limit applies --threads and --memory to the whole process.
func (a *app) limit(ctx context.Context, memory string) (err error) {
	if a.resources, err = cli.Limits(a.resources.Threads, memory); err != nil {
		return usageError("%w", err)
	}
	a.progress.watch(a.stderr, &a.resources)
	if a.resources.Threads > 0 {
		runtime.GOMAXPROCS(a.resources.Threads)
	}
	if a.resources.Memory == 0 {
		return nil
	}
	debug.SetMemoryLimit((a.resources.Memory - programBytes) / 10 * 9)
	go a.guardMemory(ctx, memory)
	return nil
}

// guardMemory stops a run whose live data outgrows the budget. Events can go to
// disk, but the tables that have an entry for each node cannot.
func (a *app) guardMemory(ctx context.Context, memory string) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for ctx.Err() == nil {
		if metrics.Read(live); int64(live[0].Value.Uint64()) > a.resources.Memory-programBytes {
			a.cancel(fmt.Errorf("this job needs more than --memory %s: raise it", memory))
		}
		<-ticker.C
	}
}
