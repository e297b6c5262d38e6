package timecheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

var unitWords = map[string]string{"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}

func isBelowSeconds(unit string) bool { return unit != "s" && unitWords[unit] != "" }

// Checker returns the function that the reader calls when it has found out what the events' times
// count. It refuses or explains each flag that holds a time, and says each thing once.
func (g *Times) Checker(c *console.Console, warn func(code, text string)) func(formats.TimeReading) error {
	said := map[string]bool{}
	say := func(code, format string, args ...any) {
		text := fmt.Sprintf(format, args...)
		switch {
		case said[text]:
		case code == "":
			c.Notice("%s", text)
		default:
			warn(code, text)
		}
		said[text] = true
	}
	return func(r formats.TimeReading) error {
		if !slices.Contains(g.read, r) {
			g.read = append(g.read, r)
		}
		for _, given := range g.all {
			if given.bare {
				g.explainBare(given, r, say)
			} else if err := checkSeconds(given, r, say); err != nil {
				return err
			}
		}
		return nil
	}
}

// A sayer gives a warning, or a notice if the code is empty.
type sayer func(code, format string, args ...any)

// checkSeconds takes a date, or a length with a unit. Both need times in seconds.
func checkSeconds(given givenTime, r formats.TimeReading, say sayer) error {
	switch {
	case isBelowSeconds(r.Unit):
		return exit.Usage("the times look like %s, and %v needs to know: give --time-unit %s, or the unit that they have of s, ms, us and ns",
			unitWords[r.Unit], given, r.Unit)
	case r.Unit == formats.DateDigits:
		return exit.Usage("the times look like dates without separators, which %v would take for seconds: "+
			"give a pattern such as --time-format %%Y%%m%%d, or --time-unit if they do count", given)
	case r.Unit == "":
		say("", "%v takes the times, which are plain numbers, for seconds: if they are not, give --time-unit, or a bare number.", given)
	case r.Unit != "s":
		say("time-unit", "%v takes the times for seconds, but their column is named for %s: give a bare number, which is in the unit of the times.", given, r.Unit)
	case !given.isLength() && r.Kind == formats.TimesOfDay:
		say("time-unit", "%v is a date, but the times are times of day, without one: give seconds since midnight.", given)
	case given.flag == "to" && given.isBareDate() && r.Epoch && !r.WholeDays:
		say("to-midnight", "%v means the midnight that starts that day (00:00 UTC), so its later events are left out: to keep them, add a time such as 23:59:59.", given)
	}
	return nil
}

// explainBare names the unit of a number.
func (g *Times) explainBare(given givenTime, r formats.TimeReading, say sayer) {
	length, err := formats.ParseDuration(given.text)
	switch {
	case g.unit != "":
		say("", "%v is in the unit of --time-unit, %s.", given, cmp.Or(unitWords[strings.ToLower(g.unit)], g.unit))
	case !given.isLength() || err != nil || length == formats.Time{}:
	case r.WholeDays && length.Floor() < timescale.Day && given.flag != "tick":
		say("time-unit", "%v counts seconds, and the times are whole days: for days, write %sd.", given, given.text)
	case r.Kind != formats.Numbers:
		say("", "%v counts seconds.", given)
	case given.flag == "tick" && g.Publishes && isBelowSeconds(r.Unit):
		say("time-unit", "the times look like %s. A release does not record that, so analyze --max-wait 1h would be wrong: "+
			"give --time-unit %s, which makes the release count seconds.", unitWords[r.Unit], r.Unit)
	case unitWords[r.Unit] != "":
		say("", "%v is in the unit of the times, which look like %s.", given, unitWords[r.Unit])
	default:
		say("", "%v is in the unit of the times.", given)
	}
}

// CheckWait sets --max-wait against the unit that a release seems to have.
func (g *Times) CheckWait(c *console.Console, m *release.Manifest) error {
	given, ok := g.find(func(t givenTime) bool { return t.flag == "max-wait" })
	switch warning, err := cli.CheckWait(given.text, m); {
	case err != nil:
		return exit.Usage("%w", err)
	case warning != "":
		c.Warn("time-unit", "%s", warning)
	case ok && given.bare && m.Tick != nil:
		c.Notice("%v is in the unit of the release's tick of %v: seconds, if its owner gave dates or --time-unit.", given, m.Tick)
	}
	return nil
}

// CheckAppend keeps milliseconds out of a release whose tick is minutes, hours or
// days in seconds. An append cannot be undone.
func (g *Times) CheckAppend(dir string) error {
	const minute = 60
	i := slices.IndexFunc(g.read, func(r formats.TimeReading) bool { return isBelowSeconds(r.Unit) })
	if i < 0 {
		return nil
	}
	if r, err := release.Open(dir, release.OpenOptions{}); err == nil && r.Manifest.Tick != nil {
		if tick := *r.Manifest.Tick; tick.Floor() >= minute && tick.Floor()%minute == 0 && !cli.SuggestsSmallUnit(tick) {
			return exit.Usage("the times look like %s, and the release seems to count seconds: give --time-unit %s, or --time-unit s to take the numbers as they are",
				unitWords[g.read[i].Unit], g.read[i].Unit)
		}
	}
	return nil
}
