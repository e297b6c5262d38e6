package table

import "slices"

// NamedUnit returns the unit that the name of the time column gives, as time_ms and
// day do, or else nothing.
func (l *Layout) NamedUnit() string {
	words := labelOf(Cell(l.Header, l.Columns[Time]))
	switch unit := words.unit(); {
	case unit == noUnit || unit == hhmm || len(l.Of(Time)) > 1:
		return ""
	case unit == second || words.any(" seconds sec secs "): // seconds_of_day
		return "s"
	default:
		return unit.String()
	}
}

// NamesEnds reports whether names is a header by the flags, or because it names a
// source and a target.
func (h *Hints) NamesEnds(names []string) bool {
	return h.Header == Yes || len(namedPairs(labelsOf(names))) > 0 ||
		slices.ContainsFunc(h.wantedNames(names), func(name string) bool { return len(findName(names, name)) > 0 })
}
