// Package input reads the events or opens the release that a command is given, and tells the
// user how they were understood.
package input

import (
	"context"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timecheck"
	"github.com/tempohash/tempohash/formats"
)

// A Reader reads the input of one run.
type Reader struct {
	Console   *console.Console
	Times     *timecheck.Times
	Resources formats.Resources
}

// Options completes the flags with the run's streams and limits.
func (r Reader) Options(o *formats.ReadOptions) formats.ReadOptions {
	options := *o
	options.Stdin, options.Resources = r.Console.Stdin, r.Resources
	options.Notice = func(line string) { r.Console.Notice("%s", line) }
	options.Warn = func(code, text string) {
		if options.FixedIDRules { // the release will have noise, and this warning tells of the raw events
			r.Console.WarnPrivately(code, "%s", text)
		} else {
			r.Console.Warn(code, "%s", text)
		}
	}
	options.Times = r.Times.Checker(r.Console, options.Warn)
	return options
}

// Events reads all events of the files.
func (r Reader) Events(ctx context.Context, paths []string, o *formats.ReadOptions) (*formats.Network, error) {
	return formats.Read(ctx, paths, r.Options(o))
}

// Window reads the events from one time to another. A nil bound is open.
func (r Reader) Window(ctx context.Context, paths []string, reading *formats.ReadOptions, from, to *formats.Time) (*formats.Network, error) {
	network, err := r.Events(ctx, paths, reading)
	if err != nil || from == nil && to == nil {
		return network, err
	}
	defer network.Close()
	within, err := network.Window(ctx, from, to)
	if err == nil && within.Len() == 0 {
		WarnOfEmptyWindow(r.Console)
	}
	return within, err
}

// WarnOfEmptyWindow is for a run that goes on without events.
func WarnOfEmptyWindow(c *console.Console) {
	c.Warn("empty-window", "no event lies between --from and --to. Give them in the file's own terms.")
}
