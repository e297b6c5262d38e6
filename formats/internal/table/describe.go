package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// Describe says which reading was chosen. unit is what the rows are called.
func (l *Layout) Describe(unit string) string {
	var text strings.Builder
	switch {
	case l.Header == nil:
		text.WriteString("no header; ")
	case l.headerLine > 0:
		fmt.Fprintf(&text, "header in %s %d; ", unit, l.headerLine)
	}
	if l.titles > 0 {
		fmt.Fprintf(&text, "%d title %s(s) left out; ", l.titles, unit)
	}
	fmt.Fprintf(&text, "%s, %s, %s, read as %s", l.role(Source), l.role(Target), l.role(Time),
		[...]string{timetext.Number: "numbers", timetext.Date: "dates", timetext.Clock: "times of day"}[l.Format.Kind])
	if l.Format.Kind == timetext.Number && l.Format.Mark == ',' {
		text.WriteString(" with a decimal comma")
	}
	if l.Ending != Instant {
		text.WriteString("; " + l.role(End))
	}
	switch unit := l.DurationUnit(); {
	case l.Ending != Duration:
	case unit.Length() > 0:
		text.WriteString(", in " + unit.String())
	case l.Format.Kind == timetext.Number || l.Format.PerSecond > 0:
		text.WriteString(", in the unit of the times")
	default:
		text.WriteString(", in seconds")
	}
	if l.FloatIDs {
		text.WriteString("; any .0 after an ID is dropped")
	}
	return text.String()
}

func (l *Layout) role(role int) string {
	var names []string
	for _, p := range l.Of(role) {
		names = append(names, l.name(p.Column))
	}
	return l.Name(role) + " = " + strings.Join(names, " with ")
}

func (l *Layout) name(column int) string {
	text := "column " + strconv.Itoa(column+1)
	if column >= len(l.Header) || l.Columns[Time] >= len(l.Header) || labelOf(l.Header[l.Columns[Time]]).timeRank() == notTime {
		return text
	}
	name := l.Header[column]
	plain := !strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' })
	if words := labelOf(name); plain && len(words) > 0 && words.all(isKnown) {
		text += " (" + name + ")"
	}
	return text
}
