// Package bulk handles lists of millions of items: it sorts them, shares them out
// between threads, and frees their memory.
package bulk

import (
	"sync"
	"sync/atomic"
)

// Each does the tasks from 0 to n−1, each as soon as one of so many workers is free.
func Each(n, workers int, task func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			task(i)
		}
	}
	var group sync.WaitGroup
	for range min(workers, n) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// rangeItems is enough work to be worth handing to a thread, and little enough to share out evenly.
const rangeItems = 1 << 15

// Split cuts the numbers from 0 to n−1 into ranges, and does the work on [Each] of them.
// The ranges do not depend on the workers.
func Split(n, workers int, work func(from, to int)) {
	Each((n+rangeItems-1)/rangeItems, workers, func(i int) { work(i*rangeItems, min((i+1)*rangeItems, n)) })
}
