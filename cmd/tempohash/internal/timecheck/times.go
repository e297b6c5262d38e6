// Package timecheck sets the times and lengths that a user typed against what the events or
// a release count, so that 1h is never taken for 3600 milliseconds.
package timecheck

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
)

// A givenTime is a time or a duration as it was typed.
type givenTime struct {
	flag, text string
	// bare marks a number, which is in the unit of the events' times. The others are
	// dates and lengths such as 1h, which are seconds.
	bare bool
}

func (g givenTime) String() string { return "--" + g.flag + " " + g.text }

func (g givenTime) isLength() bool { return g.flag != "from" && g.flag != "to" }

var clockInDate = regexp.MustCompile(`(?i):|\dT\d|\d\W*[ap]\.?m\b`)

// isBareDate reports whether g is a date with no time of day.
func (g givenTime) isBareDate() bool {
	return !g.bare && !g.isLength() && !clockInDate.MatchString(g.text)
}

// Times are a run's flags that hold times, with what has been read of the events' times.
type Times struct {
	all  []givenTime
	unit string // of --time-unit
	read []formats.TimeReading
	// Publishes is set if the tick goes into a release.
	Publishes bool
}

func (g *Times) find(fits func(givenTime) bool) (givenTime, bool) {
	if i := slices.IndexFunc(g.all, fits); i >= 0 {
		return g.all[i], true
	}
	return givenTime{}, false
}

func (g *Times) hasRead(kind formats.TimeKind) bool {
	return slices.ContainsFunc(g.read, func(r formats.TimeReading) bool { return r.Kind == kind })
}

// Clues returns what the flags and the events have shown of the times.
func (g *Times) Clues() timescale.Clues {
	_, date := g.find(func(t givenTime) bool { return !t.bare && !t.isLength() && !t.sinceStart() })
	_, unit := g.find(func(t givenTime) bool { return !t.bare && t.isLength() })
	return timescale.Clues{Dates: g.hasRead(formats.Dates), TimesOfDay: g.hasRead(formats.TimesOfDay), DatedWindow: date, Seconds: unit, Unit: g.unit}
}

// sinceStart reports whether --from or --to is a length such as 7d.
func (g givenTime) sinceStart() bool {
	_, err := formats.ParseDuration(g.text)
	return !g.isLength() && !g.bare && err == nil
}

// SetUnit takes the value of --time-unit.
func (g *Times) SetUnit(unit string) error {
	g.unit = strings.TrimSpace(unit)
	_, err := formats.Time{}.InSeconds(g.unit)
	return err
}

// Add notes a flag's text, and returns it with a bare number turned from the unit into seconds.
func (g *Times) Add(flag, text string) string {
	given := givenTime{flag: flag, text: strings.TrimSpace(text)}
	_, notNumber := strconv.ParseFloat(given.text, 64)
	if t, err := formats.ParseTime(text); err == nil && notNumber == nil {
		t, _ = t.InSeconds(g.unit) // SetUnit has checked it
		given.bare, text = true, t.String()
	}
	g.all = append(g.all, given)
	return text
}
