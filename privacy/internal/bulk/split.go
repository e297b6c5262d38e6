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

// Ranges returns how many ranges [Split] makes of n numbers. That is also the index of the range that begins at n.
func Ranges(n int) int { return (n + rangeItems - 1) / rangeItems }

// Split cuts the numbers from 0 to n−1 into ranges, and does the work on [Each] of them.
// The ranges do not depend on the workers.
func Split(n, workers int, work func(from, to int)) {
	Each(Ranges(n), workers, func(i int) { work(i*rangeItems, min((i+1)*rangeItems, n)) })
}
