package main

import (
	"slices"
	"strings"

	"github.com/tempohash/tempohash/publisher"
)

const (
	// earlySeconds is in March 1973. Years, days and numbers such as 20240131 are all below it.
	earlySeconds = 100_000_000
	// lastSecond ends the year 9999. Today's times in milliseconds are above it.
	lastSecond = 253_402_300_799
	// daySeconds is past the last time of day.
	daySeconds = 86_400
)

// checkWindowFits refuses a window that cannot be meant for the kind of times that
// the reader announced. It never sees the events, on whose values the existence of a
// release must not depend.
func (f *publishFlags) checkWindowFits(noise *publisher.Noise, reading []string) error {
	if noise == nil {
		return nil
	}
	readAs := func(kind string) bool {
		return slices.ContainsFunc(reading, func(line string) bool { return strings.Contains(line, ", read as "+kind) })
	}
	switch from, to := noise.From.Floor(), noise.To.Floor(); {
	case readAs("dates") && f.numericWindow && (to < earlySeconds || from > lastSecond):
		return usageError("the events' times are dates, so --from %s --to %s would count seconds since 1970: give dates, such as --from 2024-01-01 --to 2025-01-01", noise.From, noise.To)
	case readAs("times of day") && from > daySeconds && !f.numericWindow:
		return usageError("the events' times are times of day, without a date: give seconds since midnight, such as --from 0 --to 86400")
	}
	return nil
}
