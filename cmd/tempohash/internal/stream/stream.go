// Package stream runs reach --stream: it feeds events to a stream, reports on the way, and
// keeps the state that a later run resumes from.
package stream

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
)

// lockPatience is how long a run waits for the state's lock before it says why nothing happens.
const lockPatience = time.Second

// A Job is the events to add to a stream.
type Job struct {
	Paths   []string
	Reading formats.ReadOptions
	// From and To are the window. A nil bound is open.
	From, To *formats.Time
	Options  consumer.StreamOptions
	// State is the file to resume from and to save to, or empty.
	State string
	// ReportEvery is the time between two reports, or zero for none.
	ReportEvery time.Duration
}

// Run adds the events to a new stream, or to the state under its lock. saved says that the state has changed.
func (j Job) Run(ctx context.Context, c *console.Console) (stream *consumer.Stream, saved bool, err error) {
	if stream, err = consumer.NewStream(j.Options); err != nil {
		return nil, false, err
	}
	path := j.State
	if path == "" {
		return stream, false, j.feed(ctx, c, stream)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, false, exit.Usage("%s is not a plain file: choose another name for --state", path)
	}
	waiting := time.AfterFunc(lockPatience, func() { c.Notice("waiting for another run to finish with %s", show.Text(path)) })
	unlock, err := durable.Lock(ctx, output.RealPath(path)+".lock")
	if waiting.Stop(); err != nil {
		return nil, false, err
	}
	defer unlock()
	stored, err := readState(path, j.Options)
	if err == nil {
		stream = stored
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, false, fmt.Errorf("%s: %w", path, err)
	}
	before := stream.Events()
	if err := j.feed(ctx, c, stream); err != nil && (stored == nil || !errors.Is(err, formats.ErrNoEvents)) {
		c.Notice("notice: none of this run's events were saved in %s", show.Text(path))
		return nil, false, err
	}
	if stream.Events() == before {
		return stream, false, nil
	}
	if err := durable.Replace(ctx, path, output.Private, stream.Write); err != nil {
		// Syncing the folder can fail after the new state is in place.
		c.Notice("notice: %s has all of this run's events or none. It had %d: run with empty input to compare.", show.Text(path), before)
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
