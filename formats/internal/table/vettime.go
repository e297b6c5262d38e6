package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// vetTime checks a time that no flag gave.
func (s *sample) vetTime(c choice, times *column) error {
	if parts := s.timeInParts(c, times); parts != nil {
		return doubt("the time seems to be in several columns: give --time %s, or --time %d for that column alone", spell(parts), times.index+1)
	}
	if !times.isNumber() || times.isEpoch() {
		return nil
	}
	// Of a start and an end without names, the end may be the one in order.
	if start := times.index - 1; s.known[Time] < 0 && start >= 0 && !s.taken(c, start) && times.label.isGeneric() {
		if o := s.column(start); o.isNumber() && o.high >= times.low && !o.isConstant() && isNear(o, times) && s.follows(times, o) {
			return s.severalTimes(c, []*column{o, times})
		}
	}
	qualified := !times.label.all(func(word string) bool { return isKnown(word) || stampWords.has(word) || isWhole(word) })
	if times.label.isGap() || times.label.timeRank() == timeName && qualified && !times.isOrdered() {
		return doubt("it may have no time column: %s may be a difference of times (if it is the time, give --time %d)", s.list([]*column{times}), times.index+1)
	}
	return nil
}

// timeInParts returns the columns that seem to make one time with times, or nil.
func (s *sample) timeInParts(c choice, times *column) (parts []Part) {
	if times.isEpoch() || times.isDate() && !times.isBareDate() {
		return nil
	}
	var byUnit [hhmm + 1]*column
	for _, o := range append(s.open(c), times) {
		unit := o.label.unit()
		counts := o.label.timeRank() == periodName && (o.isNumber() || unit == month)
		if unit >= year && unit <= second && counts && byUnit[unit] == nil {
			byUnit[unit] = o
		}
	}
	clocks := keep(s.open(c), func(o *column) bool { return o.label.timeRank() >= timeName && (o.isClock() || o.isHHMM()) })
	dated := byUnit[month] != nil && (byUnit[year] != nil || byUnit[day] != nil)
	switch alone := times.label.timeRank() != periodName; {
	case times.isDate() && byUnit[hour] != nil:
		byUnit[year], byUnit[month], byUnit[day] = nil, nil, times
	case times.isDate() && len(clocks) > 0:
		return []Part{{Column: times.index}, {Column: clocks[0].index}}
	case times.isDate(), alone && times.isNumber() && times.high > lastHHMM && dated:
		return nil
	case alone && !dated && (byUnit[day] == nil || times.isNumber() && !s.restarts(times, byUnit[day])):
		return nil
	case alone:
		byUnit[hour], byUnit[minute], byUnit[second], byUnit[hhmm] = nil, nil, nil, times
	}
	for _, o := range byUnit {
		if o != nil {
			parts = append(parts, Part{Column: o.index})
		}
	}
	if len(parts) < 2 {
		return nil
	}
	return parts
}

// 01:00 and 24:00 without their colon. Numbers that all stay below the first show no hour.
const oneOClock, lastHHMM = 100, 2400

// isHHMM reports whether c could hold times of day without their colon.
func (c *column) isHHMM() bool {
	return c.isNumber() && c.high >= oneOClock && c.high <= lastHHMM && !slices.ContainsFunc(slices.Collect(maps.Keys(c.values)), func(cell string) bool {
		cell = "0" + strings.TrimSuffix(cell, ".0")
		return !isWhole(cell) || cell[len(cell)-2] > '5'
	})
}

// restarts reports whether some row has a later day than the row above it and yet an
// earlier time, or the other way round.
func (s *sample) restarts(times, days *column) bool {
	for i := 1; i < len(s.rows); i++ {
		byDay, ok := s.compare(Cell(s.rows[i], days.index), Cell(s.rows[i-1], days.index))
		byTime, alsoOK := s.compare(Cell(s.rows[i], times.index), Cell(s.rows[i-1], times.index))
		if ok && alsoOK && byDay*byTime < 0 {
			return true
		}
	}
	return false
}

// severalTimes asks which of some columns is the time.
func (s *sample) severalTimes(c choice, columns []*column) error {
	if c[Time] = columns[0].index; !columns[1].canBeID() && min(s.known[Source], s.known[Target]) < 0 {
		// It is no use to ask for the time of a table without nodes.
		if min(c[Source], c[Target]) < 0 {
			if err := s.findPair(&c); err != nil {
				return err
			}
		}
		if err := s.vetPair(c); err != nil {
			return err
		}
	}
	if parts := s.timeInParts(c, columns[0]); parts != nil {
		return doubt("the time seems to be in several columns: give --time %s if that is right, or one column alone (%s)", spell(parts), s.list(columns))
	}
	var flags []string
	for _, o := range columns[:min(len(columns), maxListed)] {
		flags = append(flags, fmt.Sprint("--time ", o.index+1))
	}
	advice := ""
	switch a, b := columns[0], columns[1]; {
	case s.Ending != Instant || len(columns) > 2:
	case a.isBareDate() && b.isNumber():
		advice = fmt.Sprintf(", or --time %d+%d for both", a.index+1, b.index+1)
	case s.follows(b, a):
		advice = fmt.Sprintf("; with --time %d, give --end %d if contacts last until then, or --arrival %[2]d if events travel", a.index+1, b.index+1)
	}
	if s.shownNames() != nil {
		advice = " (" + s.list(columns) + ")" + advice
	}
	return doubt("more than one column could be the time: give %s%s", strings.Join(flags, " or "), advice)
}
