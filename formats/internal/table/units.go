package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A Unit says what a column of a time in parts, or of durations, counts.
type Unit uint8

// From year to second, they follow each other as in a date.
const (
	noUnit Unit = iota
	year
	month
	day
	hour
	minute
	second
	hhmm // a time of day without its colon
	week
	millisecond
	microsecond
	nanosecond
	sameUnit // as the times have
)

// units gives the words for each unit. The first is the one that is printed.
var units = [...]struct {
	words  vocabulary
	length time.Duration
}{
	year:        {words: " years year yr yyyy jahr année año "},
	month:       {words: " months month mon monat mois mes "},
	day:         {" days day d dd dom tag tage jour jours día días nights ", 24 * time.Hour},
	hour:        {" hours hour h hh hr hrs stunde stunden heures horas ", time.Hour},
	minute:      {" minutes minute min mins minuten minutos ", time.Minute},
	second:      {" seconds second s ss sec secs sekunden secondes segundos ", time.Second},
	hhmm:        {words: " hhmm "},
	week:        {" weeks week ", 7 * 24 * time.Hour},
	millisecond: {" ms msec millis milliseconds ", time.Millisecond},
	microsecond: {" us µs usec micros microseconds ", time.Microsecond},
	nanosecond:  {" ns nanos nanoseconds ", time.Nanosecond},
	sameUnit:    {words: " same "},
}

func (u Unit) String() string { return strings.Fields(string(units[u].words))[0] }

// Length is zero for a unit that has no fixed length.
func (u Unit) Length() time.Duration { return units[u].length }

func unitNamed(word string) Unit {
	for u := range units {
		if units[u].words.has(strings.ToLower(word)) {
			return Unit(u)
		}
	}
	return noUnit
}

// unit returns the unit that a name such as duration_min or dep_time gives.
func (l label) unit() Unit {
	if i := slices.Index(l, "of"); i > 0 && l[:i].unit() != noUnit { // day_of_month
		l = l[:i]
	}
	for _, word := range slices.Backward(l) {
		if u := unitNamed(word); u != noUnit && u != sameUnit {
			return u
		}
	}
	if l.any(" time zeit uhrzeit ") {
		return hhmm
	}
	return noUnit
}

// Cell returns a cell of a row, which is empty if the row ends before it.
func Cell[T string | []byte](row []T, column int) (cell T) {
	if column < len(row) {
		return row[column]
	}
	return cell
}

// JoinTime appends the time that several cells of a row make, or nothing if it is
// missing. Numbers are put in the places of a date, unless a pattern will read them.
func JoinTime[T string | []byte](to []byte, row []T, parts []Part, pattern bool) []byte {
	if IsMissing(string(Cell(row, parts[0].Column))) {
		return to
	}
	if pattern || !slices.ContainsFunc(parts, func(p Part) bool { return isWhole(string(Cell(row, p.Column))) }) {
		for _, p := range parts {
			to = append(append(to, Cell(row, p.Column)...), ' ')
		}
		return bytes.TrimRight(to, " ")
	}
	var t timeParts
	for _, p := range parts {
		cell := string(Cell(row, p.Column))
		if IsMissing(cell) {
			return to
		}
		t.add(cell, p.Unit)
	}
	return t.appendTo(to)
}

func isWhole(cell string) bool {
	cell = strings.TrimSuffix(cell, ".0")
	return cell != "" && strings.Trim(cell, "0123456789") == ""
}

// timeParts collects the cells of one time.
type timeParts struct {
	places            [second + 1]string
	date, clock, rest string
	latest            Unit
}

func (t *timeParts) add(cell string, u Unit) {
	whole := isWhole(cell)
	if whole {
		cell = strings.TrimSuffix(cell, ".0")
	}
	if u == noUnit && (whole || t.latest == year) && t.latest < second {
		u = t.latest + 1
	}
	switch {
	case t.latest != noUnit && t.clock == "" && strings.Contains(cell, ":"):
		t.clock, u = cell, second
	case u == hhmm && whole && len(cell) <= len("hhmm"):
		cell = fmt.Sprintf("%04s", cell)
		t.clock, u = cell[:2]+":"+cell[2:], second
	case t.latest == noUnit && !whole && u != month:
		t.date, u = cell, day
	case u >= year && u <= second && t.places[u] == "":
		t.places[u] = cell
	default:
		t.rest += " " + cell // a zone, AM or PM, or what makes the time unreadable
	}
	t.latest = u
}

func (t *timeParts) appendTo(to []byte) []byte {
	p := t.places
	if t.clock == "" && p[hour] != "" {
		t.clock = fmt.Sprintf("%02s:%02s:%02s", p[hour], p[minute], p[second])
	} else if p[hour]+p[minute]+p[second] != "" {
		t.rest += " ?"
	}
	switch days, err := strconv.ParseInt(p[day], 10, 32); {
	case t.date != "" && p[year]+p[month]+p[day] != "":
		t.rest += " ?"
	case p[year] != "" && p[month] != "":
		t.date = strings.TrimSuffix(fmt.Sprintf("%s-%02s-%02s", p[year], p[month], p[day]), "-00")
	case p[year]+p[month] != "":
		t.rest += " ?"
	case err == nil: // the days of a study, which become seconds
		if clock, ok := ClockSeconds(t.clock); ok && t.rest == "" {
			return strconv.AppendInt(to, days*timetext.SecondsPerDay+clock, 10)
		}
		t.rest += " ?"
	}
	return append(to, strings.TrimSpace(t.date+" "+t.clock+t.rest)...)
}

// ClockSeconds reads h:mm or h:mm:ss, with any number of hours.
func ClockSeconds(text string) (seconds int64, ok bool) {
	places := strings.Split(text, ":")
	if len(places) == 2 {
		places = append(places, "0")
	}
	for i, place := range places {
		n, err := strconv.ParseUint(place, 10, 31)
		if err != nil || i > 0 && n >= 60 {
			return 0, false
		}
		seconds = seconds*60 + int64(n)
	}
	return seconds, len(places) == 3
}
