package main

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/publisher"
)

const (
	// earlySeconds is in March 1973. Years, days and numbers such as 20240131 are all below it.
	earlySeconds = 100_000_000
	// daySeconds is past the last time of day.
	daySeconds = 86_400
)

// cutToWindow is for a release without noise, which does not record its window.
func (a *app) cutToWindow(ctx context.Context, all *formats.Network, from, to *formats.Time) (*formats.Network, error) {
	within, err := all.Window(ctx, from, to)
	if err != nil {
		return nil, err
	}
	if within.Len() == 0 {
		within.Close()
		return nil, errors.New("no event lies between --from and --to: give them in the file's own terms")
	}
	a.notice("%d of %d events lie between --from and --to. The release does not record that window: give it to audit too.", within.Len(), all.Len())
	return within, nil
}

// checkWindowFits refuses a window that cannot be meant for the kind of times that
// the reader announced. It never sees the events, on whose values the existence of a
// release must not depend.
func (g *givenTimes) checkWindowFits(noise *publisher.Noise) error {
	if noise == nil {
		return nil
	}
	_, numeric := g.find(func(t givenTime) bool { return t.bare && !t.isLength() })
	switch from, to := noise.From.Floor(), noise.To.Floor(); {
	case g.hasRead(formats.Dates) && numeric && (to < earlySeconds || from > cli.LastSecond):
		return usageError("the events' times are dates, so --from %s --to %s would count seconds since 1970: give dates, such as --from 2024-01-01 --to 2025-01-01", noise.From, noise.To)
	case g.hasRead(formats.TimesOfDay) && from > daySeconds && !numeric:
		return usageError("the events' times are times of day, without a date: give seconds since midnight, such as --from 0 --to 86400")
	}
	return nil
}
