package evaluate

import (
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/publisher"
)

// A sample is one run.
type sample struct {
	result                 *consumer.Result
	seconds, bytes, recall float64
	publisher.Accuracy
}

func heapBytes() int64 {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(heap)
	return int64(heap[0].Value.Uint64())
}

// measure times a run, and looks every millisecond at how far the heap has grown.
// Neither figure is ever zero, since both are divided by.
func measure(run func() (*consumer.Result, error)) (sample, error) {
	runtime.GC()
	before, stop, peak := heapBytes(), make(chan struct{}), make(chan int64)
	go func() {
		ticker, highest := time.NewTicker(time.Millisecond), before
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				highest = max(highest, heapBytes())
			case <-stop:
				peak <- max(highest, heapBytes())
				return
			}
		}
	}()
	start := time.Now()
	result, err := run()
	elapsed := max(time.Since(start), time.Microsecond)
	close(stop)
	return sample{result: result, seconds: elapsed.Seconds(), bytes: float64(max(1<<10, <-peak-before))}, err
}
