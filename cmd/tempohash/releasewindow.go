package main

import (
	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// addReleaseWindow adds a --from and a --to that also take a length, counted from a release's start.
func addReleaseWindow(cmd *cobra.Command, from, to **formats.Time) {
	parse := func(text string) (formats.Time, error) {
		if length, err := formats.ParseDuration(text); err == nil {
			return length, nil
		}
		return formats.ParseTime(text)
	}
	cmd.Flags().Var(&timeFlag{value: from, parse: parse}, "from", "leave out events before this `TIME`; for a release with a tick, also a length since its start, such as 7d")
	cmd.Flags().Var(&timeFlag{value: to, parse: parse}, "to", "leave out events after this `TIME`, likewise")
}

// sinceStart reports whether --from or --to is a length such as 7d.
func (g givenTime) sinceStart() bool {
	_, err := formats.ParseDuration(g.text)
	return !g.isLength() && !g.bare && err == nil
}

// placeWindow puts --from and --to on the time scale of a release, and refuses what cannot be
// meant for it. A release without a tick is left to the analysis to refuse.
func (a *app) placeWindow(m *release.Manifest, from, to *formats.Time) error {
	for _, given := range a.times.all {
		if given.isLength() || m.Tick == nil {
			continue
		}
		t, start := map[string]*formats.Time{"from": from, "to": to}[given.flag], m.Protection.From
		switch {
		case given.sinceStart():
			if cli.SuggestsSmallUnit(*m.Tick) || start != nil && start.Floor() > cli.LastSecond {
				return usageError("this release seems to count milliseconds or a smaller unit, and %v is seconds: give a bare number, in the unit of its owner's times", given)
			}
			if start != nil {
				*t = t.Sub(formats.Time{}.Sub(*start))
			}
		case given.bare:
			if start == nil && t.Floor() > 10*earlySeconds && !cli.SuggestsSmallUnit(*m.Tick) {
				a.warn("time-origin", "%v looks like seconds since 1970, but this release counts from its first event: give the time since then, such as 7d.", given)
			}
		case start == nil:
			return usageError("a release without noise holds no dates, so %v cannot be placed: give the time since its first event, such as 7d, or ask its owner when that was", given)
		case start.Floor() > cli.LastSecond || m.Protection.To.Floor() < earlySeconds:
			return usageError("%v is a date, and this release's window of %s does not seem to be in seconds since 1970: give a number in that window", given, timescale.Window(*start, *m.Protection.To, false))
		case given.flag == "to" && given.isBareDate():
			a.warn("to-midnight", "%v means the midnight that starts that day (00:00 UTC), so its later events are left out: to keep them, add a time such as 23:59:59.", given)
		}
	}
	return checkWindow(from, to)
}
