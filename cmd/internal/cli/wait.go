package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// LastSecond ends the year 9999. Today's times in milliseconds are above it.
const LastSecond = 253_402_300_799

// CheckWait sets the text of --max-wait against a release, which has no unit: it counts
// seconds, unless its owner's times were numbers without --time-unit. It returns a
// warning or nothing, and its errors are about usage.
func CheckWait(text string, m *release.Manifest) (warning string, err error) {
	_, notBare := strconv.ParseFloat(strings.TrimSpace(text), 64)
	wait, notLength := formats.ParseDuration(text)
	const advice = "give a bare number, in the unit of its owner's times (1h is 3600 seconds or 3600000 milliseconds), or ask for a release made with --time-unit"
	switch from := m.Protection.From; {
	case notBare == nil || notLength != nil || m.Tick == nil:
	case from != nil && from.Floor() > LastSecond, SuggestsSmallUnit(*m.Tick) && wait.Before(*m.Tick):
		err = fmt.Errorf("this release seems to count milliseconds or a smaller unit, and --max-wait %s is seconds: %s", text, advice)
	case SuggestsSmallUnit(*m.Tick):
		warning = fmt.Sprintf("--max-wait %s is seconds, but the release's tick of %v suggests milliseconds or a smaller unit. If so, %s.", text, m.Tick, advice)
	}
	return warning, err
}

// SuggestsSmallUnit reports whether a tick is round in thousands, as 60000 is, and not
// a usual number of hours or days.
func SuggestsSmallUnit(tick formats.Time) bool {
	const hour, day, usualHours, usualDays = 3600, 86400, 100, 1000
	n := tick.Floor()
	return n > 0 && n%1000 == 0 && (n%hour != 0 || n >= usualHours*hour) && (n%day != 0 || n >= usualDays*day)
}
