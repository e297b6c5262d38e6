package table

import "slices"

// An Ending says what the End of a row is.
type Ending uint8

// The endings.
const (
	Instant Ending = iota // there is none
	Until
	Duration
	Arrival
)

// A Shape says what the rows of a run stand for. It comes from flags alone.
type Shape struct {
	Ending Ending
	// Grouped says that the target is a meeting or a place, and no node.
	Grouped bool
	// TwoMode says that sources and targets are different kinds of node.
	TwoMode bool
}

// Name returns what a role is called.
func (s Shape) Name(role int) string {
	switch {
	case role == End:
		return [...]string{"end", Until: "end", Duration: "duration", Arrival: "arrival"}[s.Ending]
	case role == Target && s.Grouped:
		return "group"
	}
	return [Roles]string{"source", "target", "time"}[role]
}

// Flag returns the flag of a role.
func (s Shape) Flag(role int) string { return "--" + s.Name(role) }

// lastEpoch is the year 5138 in seconds, and 1973 in milliseconds.
const lastEpoch = 1e11

// checkEnd makes sure that the ends can be set against the times.
func (s *sample) checkEnd(l *Layout, times *column) error {
	parts := l.Of(End)
	if len(parts) == 0 {
		return nil
	}
	ends, timeParts := s.joined(parts), l.Of(Time)
	if s.Ending != Duration {
		if len(parts) == 1 && len(timeParts) > 1 && ends.isClock() && times.isDate() {
			l.set(End, append(slices.Clone(timeParts[:len(timeParts)-1]), parts...)) // on the same day
		}
		return nil
	}
	if s.wishes(End, s.names)[0].unit != noUnit || !ends.isNumber() {
		return nil
	}
	at := parts[0].Column + 1
	switch unit := parts[0].Unit; {
	case unit == year || unit == month:
		return doubt("the durations are in %v, which differ in length: give them in days", unit)
	case unit.Length() == 0 && times.isBareDate() && s.Format.PerSecond == 0:
		return doubt("the times are whole days, and the durations have no unit: give --duration %d:days, or another unit", at)
	case unit.Length() == 0 || !times.isNumber() || len(timeParts) > 1 || s.Format.PerSecond > 0:
	case unit == times.label.unit() && !s.ForNoise:
		l.set(End, []Part{{Column: at - 1}})
	case times.high >= lastEpoch || !times.isEpoch() && unit != second:
		return doubt("the durations are in %v, and the times are bare numbers: give --duration %d:%[1]v if the times are seconds, "+
			"or --duration %[2]d:same if both have one unit, or --time-unit", unit, at)
	}
	return nil
}

// DurationUnit returns the unit of bare numbers in the column of durations, or zero.
func (r *Reading) DurationUnit() Unit { return r.Parts[End].all[0].Unit }
