package input

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/publisher"
)

// CutToWindow keeps the events from one time to another, for a release without noise.
func (r Reader) CutToWindow(ctx context.Context, all *formats.Network, from, to *formats.Time) (*formats.Network, error) {
	within, err := all.Window(ctx, from, to)
	if err != nil {
		return nil, err
	}
	if within.Len() == 0 {
		within.Close()
		return nil, errors.New("no event lies between --from and --to: give them in the file's own terms")
	}
	r.Console.Notice("%d of %d events lie between --from and --to. The release does not record that window: give it to audit too.", within.Len(), all.Len())
	return within, nil
}

// ToPublish reads the events of a release, and also returns the lines that said how the files were read.
func (r Reader) ToPublish(ctx context.Context, paths []string, reading *formats.ReadOptions, options publisher.Options) (network *formats.Network, lines []string, err error) {
	if options.Noise != nil {
		reading.FixedIDRules = true // so that one row cannot change how another is read
	}
	read := r.Options(reading)
	tell := read.Notice
	read.Notice = func(line string) {
		lines = append(lines, line)
		tell(line)
	}
	network, err = formats.Read(ctx, paths, read)
	// With noise, even that there were no events must not show.
	if errors.Is(err, formats.ErrNoEvents) && options.Noise != nil {
		r.Console.WarnPrivately("no-events", "%v", err)
		network, err = formats.NewNetwork(nil, nil)
	}
	return network, lines, err
}
