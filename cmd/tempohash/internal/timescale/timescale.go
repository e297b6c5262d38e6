// Package timescale writes times, windows and lengths of time: as dates for a reader
// wherever they are dates, and as --from and --to would take them for tables and JSON.
package timescale

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
)

// Clues are what a run has learned about its times.
type Clues struct {
	// Dates and TimesOfDay say what the events' times were read from.
	Dates, TimesOfDay bool
	// DatedWindow says that --from or --to was a date, and Seconds that a length had a unit, as 1h has.
	DatedWindow, Seconds bool
	// Unit is the value of --time-unit.
	Unit string
}

// Dated reports whether the times are known to be seconds since 1970.
func (c Clues) Dated() bool { return c.Dates || c.DatedWindow && !c.TimesOfDay }

// A Scale writes the times of one result.
type Scale struct {
	release *release.Manifest
	clues   Clues
	// dated is set if a reader is shown dates, and seconds if the times count seconds.
	dated, seconds bool
}

// New takes the manifest, or nil for a result from events in the clear.
func New(m *release.Manifest, clues Clues) Scale {
	if m == nil {
		return Scale{clues: clues, dated: clues.Dated(), seconds: clues.Dated() || clues.Unit != "" || clues.TimesOfDay}
	}
	p := m.Protection
	dated := m.Tick != nil && p.From != nil && (clues.DatedWindow || couldBeDates(*p.From, *p.To))
	return Scale{release: m, clues: Clues{Seconds: clues.Seconds}, dated: dated, seconds: dated}
}

// Stored writes a time for a table or for JSON.
func (s Scale) Stored(t formats.Time) string {
	if date := exactDate(t); s.clues.Dates && date != "" {
		return date
	}
	if s.clues.Unit == "" {
		return t.String()
	}
	// The reader made the times seconds. Nothing here can fail: the unit was checked, and times are decimals.
	one, _ := formats.IntTime(1).InSeconds(s.clues.Unit)
	seconds, _ := new(big.Rat).SetString(t.String())
	unit, _ := new(big.Rat).SetString(one.String())
	places, _ := seconds.Quo(seconds, unit).FloatPrec()
	return seconds.FloatString(places)
}

// Optional is [Scale.Stored], and empty for nil.
func (s Scale) Optional(t *formats.Time) string {
	if t == nil {
		return ""
	}
	return s.Stored(*t)
}

// Shown writes a time for a reader.
func (s Scale) Shown(t formats.Time) string {
	if date := exactDate(t); s.dated && date != "" {
		return date
	}
	return s.Stored(t)
}

// At names a time in a sentence.
func (s Scale) At(t formats.Time) string {
	switch {
	case s.dated:
		return s.Shown(t)
	case s.release != nil && s.release.Tick == nil:
		return "rank " + s.Shown(t)
	}
	return "time " + s.Shown(t)
}

// Length names a length of time in a sentence, with its unit.
func (s Scale) Length(t formats.Time) string {
	if !s.knowsUnit() {
		return counted(t.String(), "units") + " of the data's time"
	}
	count, name := t.String(), "seconds"
	for _, unit := range units {
		if whole := t.Floor(); t == formats.IntTime(whole) && whole > 0 && whole%unit.seconds == 0 {
			count, name = strconv.FormatInt(whole/unit.seconds, 10), unit.name
		}
	}
	return counted(count, name)
}

func (s Scale) knowsUnit() bool { return s.seconds || s.clues.Seconds }

func counted(count, plural string) string {
	if count == "1" {
		return "1 " + strings.TrimSuffix(plural, "s")
	}
	return count + " " + plural
}

// LikelyLength is [Scale.Length]. If the unit is unknown, it adds the whole minutes, hours or
// days that the length would be in seconds, since a release records no unit.
func (s Scale) LikelyLength(t formats.Time) string {
	if whole := t.Floor(); s.knowsUnit() || t != formats.IntTime(whole) || whole <= 0 || whole%units[0].seconds != 0 {
		return s.Length(t)
	}
	return fmt.Sprintf("%s (%s, if they are seconds)", s.Length(t), Scale{seconds: true}.Length(t))
}

// ShortLength writes a length of time, with its unit only if that is known.
func (s Scale) ShortLength(t formats.Time) string {
	if !s.knowsUnit() {
		return t.String()
	}
	return s.Length(t)
}

// Tick writes the tick of a release that has one.
func (s Scale) Tick() string { return s.ShortLength(*s.release.Tick) }

// StoredMeaning says what a release's stored times are. It is empty for events.
func (s Scale) StoredMeaning() string {
	switch m := s.release; {
	case m == nil:
		return ""
	case m.Tick == nil:
		return "This release keeps only the order of times, so each time here is a rank: 0 for the first time with an event, 1 for the next. Ranks do not say how long anything took."
	case m.Protection.From == nil:
		return fmt.Sprintf("This release holds no dates. Its times count from the start of its first event's tick, in ticks of %v, "+
			"and in its owner's unit: seconds, if they were dates.", m.Tick)
	default:
		return fmt.Sprintf("The times are the owner's own, in ticks of %v from the start of the release's window of %s.", m.Tick, storedWindow(*m.Protection.From, *m.Protection.To))
	}
}

// Meaning says what a release's shown times are. It is empty for events.
func (s Scale) Meaning() string {
	if s.release == nil || !s.dated {
		return s.StoredMeaning()
	}
	return fmt.Sprintf("The times are the owner's own, in ticks of %s from the start of the release's window. Files and JSON give them as seconds since 1970.", s.Tick())
}

// Column has stored times as numbers if all are whole, and else as exact text.
func Column(times []string) sizes.Column {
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
