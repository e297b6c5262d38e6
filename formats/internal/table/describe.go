package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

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
	if l.TwoMode {
		text.WriteString("; IDs start with source: or target:")
	}
	if l.FloatIDs {
		text.WriteString("; any .0 after an ID is dropped")
	}
	return text.String()
}

func (l *Layout) role(role int) string {
	var names []string
	for _, p := range l.Of(role) {
		names = append(names, nameColumn(p.Column, l.shown))
	}
	return l.Name(role) + " = " + strings.Join(names, " with ")
}

// maxShown is the longest header name that a message repeats.
const maxShown = 60

func nameColumn(column int, shown []string) string {
	text, name := "column "+strconv.Itoa(column+1), Cell(shown, column)
	if name == "" || len(name) > maxShown || !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) || r == '@' }) {
		return text
	}
	return text + " (" + name + ")"
}

// shownNames returns the header if messages may repeat it, which they must not if
// it could be a faulty row of IDs.
func (s *sample) shownNames() []string {
	shown := s.sureHeader()
	// A table with a column of numbers for each person has IDs in its header.
	strange := 0
	for i, l := range s.labels[:min(len(shown), maxNamed)] {
		if len(l) > 0 && !slices.ContainsFunc(l, func(word string) bool { return len(word) > 2 && isKnown(word) || idWords.has(word) }) && s.column(i).isNumber() {
			strange++
		}
	}
	if strange >= Roles && len(namedPairs(s.labels)) == 0 && len(s.wantedNames(s.names)) == 0 {
		return nil
	}
	return shown
}

func (s *sample) sureHeader() []string {
	if s.Typed {
		return s.names
	}
	if s.names == nil || hasTime(s.names, &s.Format) {
		return nil
	}
	shown, paired := slices.Clone(s.names), len(namedPairs(s.labels)) > 0
	var numbers, known int
	timed := false
	for i, l := range s.labels[:min(len(s.labels), maxNamed)] {
		c := s.column(i)
		if len(l) > 0 && !c.isText() {
			numbers, timed = numbers+1, timed || l.any(timeWords)
		}
		if len(l) > 0 && (l.all(isKnown) || l.any(" id ")) && !l.isGeneric() {
			known++
		}
		for j, name := range s.names[:min(len(s.names), maxNamed)] {
			if c.values[name] > 0 && !paired {
				return nil
			} else if c.values[name] > 0 {
				shown[j] = ""
			}
		}
	}
	// A faulty row is not likely to have words in three places where numbers belong.
	if timed || numbers >= 3 || known >= 2 || len(s.wantedNames(s.names)) > 0 {
		return shown
	}
	return nil
}
