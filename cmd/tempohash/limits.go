package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/dustin/go-humanize"
)

const (
	// leastMemory leaves room for the program itself and one block of each file.
	leastMemory = 64e6
	// programBytes is what the process holds outside Go's heap.
	programBytes = 24e6
	maxThreads   = 4096
)

// limit applies --threads and --memory to the whole process.
func (a *app) limit(ctx context.Context, memory string) error {
	a.progress.watch(a.stderr, &a.resources)
	if threads := a.resources.Threads; threads < 0 || threads > maxThreads {
		return usageError("--threads is from 1 to %d", maxThreads)
	} else if threads > 0 {
		runtime.GOMAXPROCS(threads)
	}
	if memory == "" {
		return nil
	}
	bytes, err := humanize.ParseBytes(memory)
	if err != nil || bytes < leastMemory || bytes > math.MaxInt64 {
		return usageError("--memory is a size of at least 64MB, such as 500MB or 2GiB")
	}
	a.resources.Memory = int64(bytes)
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
