package table

import (
	"fmt"
	"slices"
	"strings"
)

// The values can suggest columns for any table. What follows stops the run where
// that suggestion could be wrong.

// vetPair checks a source and a target of which the values chose at least one.
func (s *sample) vetPair(c choice) error {
	known := s.known
	a, b := s.column(c[Source]), s.column(c[Target])
	rivals := keep(s.open(c), (*column).canBeID)
	if a.label.isGeneric() && b.label.isGeneric() {
		return s.vetUnnamed(c, rivals)
	}
	all := slices.SortedFunc(slices.Values(append(slices.Clone(rivals), a, b)), func(a, b *column) int { return a.index - b.index })
	if known[Source] < 0 && known[Target] < 0 && a.isUnique() && slices.Equal(a.label, label{"id"}) && !areKin(a, b) {
		return notEvents("it seems to list nodes and not events: if it has events, name their ends with --source and --target")
	}
	kin := !s.Grouped && areKin(a, b)
	rivals = keep(rivals, func(r *column) bool {
		if r.label.isShared() && !(a.label.isShared() && b.label.isShared()) || r.numbersRows() {
			return false
		}
		// Beside a pair with good grounds, only a column with such grounds counts.
		return !kin && !(s.Grouped && a.label.isNode()) || r.label.isNode() || r.isText() && (overlaps(r, a) || overlaps(r, b))
	})
	grounded := func(role int, end *column) bool {
		if known[role] >= 0 { // a bare "source" may be that of an infection, or of the data
			return s.Wanted[role] != "" || end.label.any(nodeWords) || !end.label.any(" source origin to from an de quelle ")
		}
		return end.label.isNode() || s.Wanted[1-role] != ""
	}
	switch {
	case len(rivals) > 0:
		return s.askForPair("more than two columns could be the nodes", all)
	case s.Grouped:
		return nil
	case a.label.isShared() != b.label.isShared() && !(kin && a.isText()) && (known[Source] < 0 && a.label.isShared() || known[Target] < 0 && b.label.isShared() || s.Wanted[Source]+s.Wanted[Target] == ""),
		!kin && !(grounded(Source, a) && grounded(Target, b)):
		return s.askForPair("its header does not name both a source and a target", all)
	case known[Source] < 0 && known[Target] < 0 && a.isUnique() && !b.isUnique() && len(a.label) > 0 && a.label.all((idWords + "case ").has):
		return s.askForPair("it seems to list cases, and its header does not say which way they pass on", all)
	}
	return nil
}

// numbersRows reports whether c only tells the rows apart.
func (c *column) numbersRows() bool {
	return c.isUnique() && c.label.all(idWords.has) && len(c.label) > 0 || c.isCounter()
}

// vetUnnamed is vetPair without the help of a header.
func (s *sample) vetUnnamed(c choice, rivals []*column) error {
	if max(s.known[Source], s.known[Target]) >= 0 {
		return nil
	}
	a, b := s.column(c[Source]), s.column(c[Target])
	passed := keep(s.open(c), func(o *column) bool { return o.index < a.index && o.isNumber() && !o.isCounter() })
	if len(passed) >= 2 && passed[0].index+1 == passed[1].index {
		return twoPairs([2]int{passed[0].index, passed[1].index}, [2]int{a.index, b.index})
	}
	// In "ward patient nurse", no column is like another.
	if len(rivals) > 0 && rivals[0].index == b.index+1 && rivals[0].isText() && len(rivals[0].values) > 1 && a.isText() && !overlaps(a, b) {
		return s.askForPair("more than two columns could be the nodes", []*column{a, b, rivals[0]})
	}
	return nil
}

// maxListed keeps a message to about two lines.
const maxListed = 6

func (s *sample) list(columns []*column) string {
	var names []string
	for _, c := range columns[:min(len(columns), maxListed)] {
		names = append(names, nameColumn(c.index, s.shownNames()))
	}
	return strings.Join(names, ", ")
}

func (s *sample) askForPair(why string, candidates []*column) error {
	if s.Grouped {
		return doubt("more than one column could say who is in the group: give --source (among %s)", s.list(candidates))
	}
	return doubt("%s: give --source and --target (among %s)%s", why, s.list(candidates), s.groupAdvice(candidates))
}

// groupAdvice names --group if one column is a place or a meeting, and one holds nodes.
func (s *sample) groupAdvice(columns []*column) string {
	shared := prefer(keep(columns, func(c *column) bool { return c.label.isShared() }), func(c *column) bool { return !c.isUnique() })
	others := prefer(keep(columns, func(c *column) bool { return !c.label.isShared() }), func(c *column) bool { return c.label.isNode() })
	switch {
	case len(shared) > 0 && len(others) == 1:
		return fmt.Sprintf(", or --source %d --group %d if a row puts someone in a meeting or a place", others[0].index+1, shared[0].index+1)
	case len(shared) > 0 || len(columns) == 2:
		return ", or --source and --group if a row puts someone in a meeting or a place"
	}
	return ""
}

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
		if o := s.column(start); o.isNumber() && o.high >= times.low && isNear(o, times) && s.follows(times, o) {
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
	dated := byUnit[month] != nil && (byUnit[year] != nil || byUnit[day] != nil)
	switch alone := times.label.timeRank() != periodName; {
	case times.isDate() && byUnit[hour] != nil:
		byUnit[year], byUnit[month], byUnit[day] = nil, nil, times
	case times.isDate(), alone && times.isNumber() && times.high > 2400 && dated:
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
	if columns[0].label.timeRank() == periodName {
		if parts := s.timeInParts(c, columns[0]); parts != nil {
			return doubt("the time seems to be in several columns: give --time %s, or one of them alone", spell(parts))
		}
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
