package timecheck

import (
	"regexp"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

const (
	// earlySeconds is in March 1973. Years, days and numbers such as 20240131 are all below it.
	earlySeconds = 100_000_000
	// longestStudy is about 32 years in seconds. A larger number is likelier a date after 2001.
	longestStudy = 1_000_000_000
)

// yearOrDay matches numbers that are meant as dates, such as 2024, 202401 and 20240131.
var yearOrDay = regexp.MustCompile(`^(19|20)(\d\d){1,3}$`)

// PlaceWindow puts --from and --to on the time scale of a release, and refuses what cannot be
// meant for it. A release without a tick is left to the analysis to refuse.
func (g *Times) PlaceWindow(c *console.Console, m *release.Manifest, from, to *formats.Time) error {
	for _, given := range g.all {
		if given.isLength() || m.Tick == nil {
			continue
		}
		t, start := map[string]*formats.Time{"from": from, "to": to}[given.flag], m.Protection.From
		switch {
		case given.sinceStart():
			if cli.SuggestsSmallUnit(*m.Tick) || start != nil && start.Floor() > cli.LastSecond {
				return exit.Usage("this release seems to count milliseconds or a smaller unit, and %v is seconds: give a bare number, in the unit of its owner's times", given)
			}
			if start != nil {
				*t = t.Sub(formats.Time{}.Sub(*start))
			}
		case given.bare:
			if start == nil && t.Floor() > longestStudy && !cli.SuggestsSmallUnit(*m.Tick) {
				c.Warn("time-origin", "%v looks like seconds since 1970, but this release counts from its first event: give the time since then, such as 7d.", given)
			}
		case start == nil:
			return exit.Usage("a release without noise holds no dates, so %v cannot be placed: give the time since its first event, such as 7d, or ask its owner when that was", given)
		case start.Floor() > cli.LastSecond || m.Protection.To.Floor() < earlySeconds:
			return exit.Usage("%v is a date, and this release's window of %s does not seem to be in seconds since 1970: give a number in that window", given, timescale.Window(*start, *m.Protection.To, false))
		case given.flag == "to" && given.isBareDate():
			c.Warn("to-midnight", "%v means the midnight that starts that day (00:00 UTC), so its later events are left out: to keep them, add a time such as 23:59:59.", given)
		}
	}
	return CheckOrder(from, to)
}

// CheckNoiseWindow refuses a window that cannot be meant for the kind of times that
// the reader announced. It never sees the events, on whose values the existence of a
// release must not depend.
func (g *Times) CheckNoiseWindow(noise *publisher.Noise) error {
	if noise == nil {
		return nil
	}
	_, numeric := g.find(func(t givenTime) bool { return t.bare && !t.isLength() })
	early, isEarly := g.find(func(t givenTime) bool { return t.bare && t.flag == "from" && yearOrDay.MatchString(t.text) })
	switch from, to := noise.From.Floor(), noise.To.Floor(); {
	case g.hasRead(formats.Dates) && isEarly && from < earlySeconds && to >= earlySeconds:
		return exit.Usage("the events' times are dates, so %v would count seconds since 1970: give a date, such as --from 2024-01-01", early)
	case g.hasRead(formats.Dates) && numeric && (to < earlySeconds || from > cli.LastSecond):
		return exit.Usage("the events' times are dates, so --from %s --to %s would count seconds since 1970: give dates, such as --from 2024-01-01 --to 2025-01-01", noise.From, noise.To)
	case g.hasRead(formats.TimesOfDay) && from > timescale.Day && !numeric:
		return exit.Usage("the events' times are times of day, without a date: give seconds since midnight, such as --from 0 --to 86400")
	}
	return nil
}

// CheckOrder refuses a window that ends before it starts. A nil bound is open.
func CheckOrder(from, to *formats.Time) error {
	if from != nil && to != nil && to.Before(*from) {
		return exit.Usage("--to is before --from: swap them")
	}
	return nil
}

// CheckEventWindow refuses a --from or --to that is a length, which only a release can place.
func (g *Times) CheckEventWindow() error {
	if given, ok := g.find(givenTime.sinceStart); ok {
		return exit.Usage("%v is a length, and events have times of their own: give a number in the file's unit, or a date", given)
	}
	return nil
}
