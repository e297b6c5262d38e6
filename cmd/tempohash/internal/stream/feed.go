package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/input"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

// feed adds the events between --from and --to to a stream.
func (j Job) feed(ctx context.Context, c *console.Console, stream *consumer.Stream) error {
	var mutex sync.Mutex
	before := stream.Events()
	if j.ReportEvery > 0 {
		// Reports keep their own time, so that a pipe that falls silent still gets one.
		ctx, cancel := context.WithCancel(ctx)
		var reporter sync.WaitGroup
		defer reporter.Wait()
		defer cancel()
		reporter.Go(func() { watch(ctx, c, j.ReportEvery, &mutex, stream, before) })
	}
	_, err := formats.Scan(ctx, j.Paths, j.Reading, func(batch []formats.Event, ids []string) error {
		if j.From != nil || j.To != nil {
			batch = slices.DeleteFunc(batch, func(e formats.Event) bool { return !e.T.Within(j.From, j.To) })
		}
		mutex.Lock()
		defer mutex.Unlock()
		return stream.Add(batch, ids)
	})
	if errors.Is(err, consumer.ErrLate) {
		return fmt.Errorf("%w, or give all of them at once without --stream", err)
	}
	if err == nil && stream.Events() == before {
		input.WarnOfEmptyWindow(c)
	}
	return err
}

// watch reports after each interval in which events have come.
func watch(ctx context.Context, c *console.Console, every time.Duration, mutex *sync.Mutex, stream *consumer.Stream, reported int64) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(every):
		}
		var result *consumer.Result
		mutex.Lock()
		if stream.Events() > reported {
			result, _ = stream.Result() // a stream that has failed says so again when it is next used
		}
		if mutex.Unlock(); result != nil {
			Report(c, result)
			reported = result.Events
		}
	}
}

// Report gives the mean and the largest size so far in one line.
func Report(c *console.Console, result *consumer.Result) {
	kind, d := "out", consumer.NewDistribution(result.Sizes)
	if result.In {
		kind = "in"
	}
	if result.Estimate {
		kind = "estimated " + kind
	}
	c.Notice("%d events, %d nodes: %s-component mean %.1f, max %d", result.Events, len(result.Nodes), kind, d.Mean(), d.Quantile(1))
}
