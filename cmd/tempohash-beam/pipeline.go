package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs" // gs://
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"  // s3://
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash-beam/internal/store"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
)

func init() {
	register.DoFn2x2[context.Context, int, int, error](&analyzeFn{})
	register.DoFn3x1[context.Context, int, func(*int) bool, error](&mergeFn{})
	register.Iter1[int]()
}

// pipeline sends only shard numbers through the runner. A part has a row for each
// node, which can make gigabytes, so it goes through the file system.
func (j *job) pipeline() *beam.Pipeline {
	p, s := beam.NewPipelineWithRoot()
	shards := make([]int, j.Shards)
	for i := range shards {
		shards[i] = i
	}
	// Without the reshuffle, a runner fuses all shards onto the worker that lists them.
	// It does not deal them evenly: Beam gives each a random key. Keys of our own would
	// do no better, since the runner chooses which worker gets which key.
	spread := beam.Reshuffle(s, beam.CreateList(s, shards))
	done := beam.ParDo(s.Scope("Analyze"), &analyzeFn{*j}, spread)
	beam.ParDo0(s.Scope("Merge"), &mergeFn{*j}, beam.GroupByKey(s, beam.AddFixedKey(s, done)))
	return p
}

// analyzeFn writes the part of one shard. To do so twice is harmless, since a part
// appears whole and is always the same.
type analyzeFn struct{ Job job }

var errChanged = errors.New("the release changed after the job began, or a worker sees another at its path: run the job again")

func (f *analyzeFn) ProcessElement(ctx context.Context, index int) (int, error) {
	j := &f.Job
	return index, j.work(ctx, fmt.Sprintf("shard %d of %d", index, j.Shards), func() error {
		return j.withRelease(ctx, nil, func(r *release.Release, options consumer.AnalyzeOptions) error {
			if r.Digest != j.Digest {
				return errChanged
			}
			part, err := consumer.AnalyzeShard(ctx, r, consumer.Shard{Index: index, Count: j.Shards}, options)
			if err != nil {
				return err
			}
			// A failed upload is tried again first, as the part may have taken hours.
			return retry(ctx, fmt.Sprintf("storing part %d", index), func() error { return store.Write(ctx, j.partPath(index), part.Write) })
		})
	})
}

// mergeFn runs once, when all shards are done. It holds one part at a time.
type mergeFn struct{ Job job }

func (f *mergeFn) ProcessElement(ctx context.Context, _ int, _ func(*int) bool) error {
	j := &f.Job
	return j.work(ctx, "the merge", func() error {
		var merger consumer.Merger
		for shard := range j.Shards {
			if err := store.Read(ctx, j.partPath(shard), func(r io.Reader) error {
				part, err := consumer.ReadPart(r)
				if err != nil {
					return err
				}
				return merger.Add(part)
			}); err != nil {
				return fmt.Errorf("%s: %w", j.partPath(shard), err)
			}
		}
		result, err := merger.Result(ctx)
		if err != nil {
			return err
		}
		if err := store.Write(ctx, j.Sizes, cli.TableWriter(j.Sizes, cli.SizesTable(result))); err != nil {
			return err
		}
		return j.setStatus(ctx, finished)
	})
}

// turn lets one step at a time work in this process. A runner may hand a worker
// many, and --threads and --memory are for the whole worker.
var turn = make(chan struct{}, 1)

func (j *job) work(ctx context.Context, what string, step func() error) error {
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if j.Memory > 0 {
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(j.Memory))
	}
	return retry(ctx, what, step)
}

const (
	attempts   = 3
	firstPause = time.Second
)

// errGaveUp keeps one retry inside another from multiplying the attempts.
var errGaveUp = fmt.Errorf("gave up after %d attempts", attempts)

// retry is here because not every runner repeats failed work: Prism never does.
func retry(ctx context.Context, what string, step func() error) error {
	for attempt, pause := 1, firstPause; ; attempt, pause = attempt+1, 2*pause {
		err := step()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil || errors.Is(err, release.ErrDamaged) || errors.Is(err, errChanged) || errors.Is(err, errGaveUp):
			return fmt.Errorf("%s: %w", what, err)
		case attempt == attempts:
			return fmt.Errorf("%s: %w: %w", what, errGaveUp, err)
		}
		log.Warnf(ctx, "%s failed, and is tried again in %v: %v", what, pause, err)
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
