package main

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
)

// A timeScale writes the times of a result as --from and --to would take them.
type timeScale struct {
	release *release.Manifest
	// seconds is set if the times are known to count them, and dates if they were read from dates.
	seconds, dates bool
	unit           string // of --time-unit
}

// timeScale takes the manifest, or nil for the events that were read.
func (a *app) timeScale(m *release.Manifest) timeScale {
	if m != nil {
		return timeScale{release: m}
	}
	s := timeScale{dates: a.times.hasRead(formats.Dates), unit: a.times.unit}
	s.seconds = s.dates || s.unit != "" || a.times.hasRead(formats.TimesOfDay)
	return s
}

func (s timeScale) text(t formats.Time) string {
	if date := dateOf(t); s.dates && date != "" {
		return strings.TrimSuffix(date, "Z") + t.Sub(formats.IntTime(t.Floor())).String()[1:] + "Z"
	}
	if s.unit == "" {
		return t.String()
	}
	// The reader made the times seconds. The unit is checked, and times are decimals.
	one, _ := formats.IntTime(1).InSeconds(s.unit)
	seconds, _ := new(big.Rat).SetString(t.String())
	unit, _ := new(big.Rat).SetString(one.String())
	places, _ := seconds.Quo(seconds, unit).FloatPrec()
	return seconds.FloatString(places)
}

// optional is empty for nil.
func (s timeScale) optional(t *formats.Time) string {
	if t == nil {
		return ""
	}
	return s.text(*t)
}

// at names a time in a sentence.
func (s timeScale) at(text string) string {
	switch {
	case s.dates:
		return text
	case s.release != nil && s.release.Tick == nil:
		return "rank " + text
	}
	return "time " + text
}

// meaning says what a release's times are. It is empty for events.
func (s timeScale) meaning() string {
	switch m := s.release; {
	case m == nil:
		return ""
	case m.Tick == nil:
		return "This release keeps only the order of times, so each time here is a rank: 0 for the first time with an event, 1 for the next. Ranks do not say how long anything took."
	case m.Protection.From == nil:
		return fmt.Sprintf("This release holds no dates. Its times count from the start of its first event's tick, in ticks of %v, "+
			"and in its owner's unit: seconds, if they were dates.", m.Tick)
	default:
		return fmt.Sprintf("The times are the owner's own, in ticks of %v from the start of the release's window of %s.", m.Tick, span(*m.Protection.From, *m.Protection.To))
	}
}

// axis returns the label of a plot's axis from one time to another, and where a time lies on it.
func (s timeScale) axis(first, last formats.Time) (label string, place func(formats.Time) float64) {
	// A label of more digits than this crowds the next.
	const longLabel = 1e6
	origin, per := first, 1.0
	switch length := last.Sub(first).Float64(); {
	case s.seconds:
		label = "seconds"
		for _, unit := range []struct {
			name    string
			seconds float64
		}{{"minutes", 60}, {"hours", 3600}, {"days", daySeconds}} {
			if length >= 5*unit.seconds {
				label, per = unit.name, unit.seconds
			}
		}
		label += " since " + s.at(s.text(first))
	case s.release != nil && s.release.Tick == nil:
		origin, label = formats.Time{}, "rank of the time"
	case s.release != nil && s.release.Protection.From == nil:
		origin, label = formats.Time{}, "time since the first tick"
	case first.Float64() > -longLabel && last.Float64() < longLabel:
		origin, label = formats.Time{}, "time"
	default:
		label = "time since " + s.text(first)
	}
	if !s.seconds && last.Sub(origin).Float64() >= longLabel {
		for last.Sub(origin).Float64()/per >= 1000 {
			per *= 1000
		}
		label += fmt.Sprintf(" (×%.0e)", per)
	}
	return label, func(t formats.Time) float64 { return t.Sub(origin).Float64() / per }
}

// timeColumn has times as numbers if all are whole, and else as exact text.
func timeColumn(times []string) sizes.Column {
	column := sizes.Column{Name: "time"}
	for _, text := range times {
		n, err := strconv.Atoi(text)
		if err != nil {
			return sizes.Column{Name: "time", Text: times}
		}
		column.Numbers = append(column.Numbers, n)
	}
	return column
}
