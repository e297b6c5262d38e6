package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
)

type streamFlags struct {
	on    bool
	state string
	every time.Duration
}

func addStreamFlags(cmd *cobra.Command) *streamFlags {
	f, flags := new(streamFlags), cmd.Flags()
	flags.BoolVar(&f.on, "stream", false, "take events in time order in one pass, in memory that does not grow with their number")
	flags.StringVar(&f.state, "state", "", "resume a stream from this `FILE` if it exists, and save it there")
	flags.DurationVar(&f.every, "report-every", 5*time.Second, "report a stream's mean and maximum at this `INTERVAL`; 0 for never")
	return f
}

func (f *reachFlags) streamOptions() consumer.StreamOptions {
	return consumer.StreamOptions{ReachOptions: f.options, FoldCase: f.reading.FoldCase}
}

func (f *reachFlags) checkStream(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case !f.stream.on && (given("state") || given("report-every")):
		return usageError("--state and --report-every belong to a stream: give --stream too")
	case !f.stream.on:
		return nil
	case f.reading.Kind() != formats.Instants:
		return usageError("a stream keeps no event once it has passed, and so takes only instants between two nodes, not %s: leave out --stream", f.reading.Kind().Words())
	case given("state") && (f.stream.state == "" || f.stream.state == "-"):
		return usageError("--state is the name of a file")
	case f.stream.every < 0:
		return usageError("--report-every is an interval such as 10s, or 0 for never")
	case f.shard.shard != nil:
		return usageError("a stream cannot be sharded: leave out --shard or --stream")
	case f.result.members != "" && f.options.Method == consumer.HLL:
		return usageError("a stream of sketches cannot list --members: use --method matrix")
	}
	return f.streamOptions().Check()
}

// reachStream saves the state before it writes any result, since the results can
// be had again from the state, and the events of a pipe cannot.
func (a *app) reachStream(ctx context.Context, f *reachFlags, paths []string) error {
	stream, saved, err := a.advance(ctx, f, paths)
	if err != nil {
		return err
	}
	if err = a.writeStream(ctx, f, stream); err != nil && saved {
		a.warn("events-saved", "the events are saved in %s. Do not add them again: for the results, run with empty input.", shown(f.stream.state))
	}
	return err
}

// advance adds the events to a new stream, or to the state under its lock.
func (a *app) advance(ctx context.Context, f *reachFlags, paths []string) (stream *consumer.Stream, saved bool, err error) {
	if stream, err = consumer.NewStream(f.streamOptions()); err != nil {
		return nil, false, err
	}
	path := f.stream.state
	if path == "" {
		return stream, false, a.feed(ctx, f, stream, paths)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, false, usageError("%s is not a plain file: choose another name for --state", path)
	}
	waiting := time.AfterFunc(time.Second, func() { a.notice("waiting for another run to finish with %s", shown(path)) })
	unlock, err := durable.Lock(ctx, realPath(path)+".lock")
	if waiting.Stop(); err != nil {
		return nil, false, err
	}
	defer unlock()
	stored, err := readState(path, f.streamOptions())
	if err == nil {
		stream = stored
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, false, fmt.Errorf("%s: %w", path, err)
	}
	before := stream.Events()
	if err := a.feed(ctx, f, stream, paths); err != nil && (stored == nil || !errors.Is(err, formats.ErrNoEvents)) {
		a.notice("notice: none of this run's events were saved in %s", shown(path))
		return nil, false, err
	}
	if stream.Events() == before {
		return stream, false, nil
	}
	if err := durable.Replace(ctx, path, privateFile, stream.Write); err != nil {
		// Syncing the folder can fail after the new state is in place.
		a.notice("notice: %s has all of this run's events or none. It had %d: run with empty input to compare.", shown(path), before)
		return nil, false, err
	}
	return stream, true, nil
}

func readState(path string, options consumer.StreamOptions) (*consumer.Stream, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return consumer.ReadStream(file, options)
}

// feed adds the events between --from and --to to a stream.
func (a *app) feed(ctx context.Context, f *reachFlags, stream *consumer.Stream, paths []string) error {
	var mutex sync.Mutex
	before := stream.Events()
	if f.stream.every > 0 {
		// Reports keep their own time, so that a pipe that falls silent still gets one.
		ctx, cancel := context.WithCancel(ctx)
		var reporter sync.WaitGroup
		defer reporter.Wait()
		defer cancel()
		reporter.Go(func() { a.watchStream(ctx, f.stream.every, &mutex, stream, before) })
	}
	_, err := formats.Scan(ctx, paths, a.readOptions(f.reading), func(batch []formats.Event, ids []string) error {
		if f.from != nil || f.to != nil {
			batch = slices.DeleteFunc(batch, func(e formats.Event) bool { return !e.T.Within(f.from, f.to) })
		}
		mutex.Lock()
		defer mutex.Unlock()
		return stream.Add(batch, ids)
	})
	if errors.Is(err, consumer.ErrLate) {
		return fmt.Errorf("%w, or give all of them at once without --stream", err)
	}
	if err == nil && stream.Events() == before {
		a.warn("empty-window", "no event lies between --from and --to. Give them in the file's own terms.")
	}
	return err
}

// watchStream reports after each interval in which events have come.
func (a *app) watchStream(ctx context.Context, every time.Duration, mutex *sync.Mutex, stream *consumer.Stream, reported int64) {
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
			a.reportRunning(result)
			reported = result.Events
		}
	}
}

func (a *app) reportRunning(result *consumer.Result) {
	kind, d := "out", consumer.NewDistribution(result.Sizes)
	if result.In {
		kind = "in"
	}
	if result.Estimate {
		kind = "estimated " + kind
	}
	a.notice("%d events, %d nodes: %s-component mean %.1f, max %d", result.Events, len(result.Nodes), kind, d.Mean(), d.Quantile(1))
}

func (a *app) writeStream(ctx context.Context, f *reachFlags, stream *consumer.Stream) error {
	result, err := stream.Result()
	if err != nil {
		return err
	}
	if f.stream.every > 0 {
		a.reportRunning(result)
	}
	var members []string
	if f.result.members != "" {
		if members, err = stream.Members(formats.NormalizeID(f.result.members, f.reading.FoldCase)); err != nil {
			return err
		}
	}
	if a.onlyMembers(f.result) {
		return a.writeMembers(ctx, members)
	}
	if a.noteEstimate(result); result.In && !f.options.In {
		a.warn("in-components", "a stream of sketches gives in-component sizes. Their mean is also that of the out-components, but their distribution is not.")
	}
	return a.writeResult(ctx, f.result, result, members)
}
