package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// advise warns of the flags that a table looks as if it needs. It changes no event.
func (s *sample) advise(l *Layout, times *column) {
	warn := func(code, format string, args ...any) {
		l.Warnings = append(l.Warnings, Warning{code, fmt.Sprintf(format, args...)})
	}
	name := func(c *column) string { return nameColumn(c.index, l.shown) }
	source, target := s.column(l.Columns[Source]), s.column(l.Columns[Target])
	used := l.Used()
	unused := keep(s.open(l.Columns), func(c *column) bool { return !slices.Contains(used, c.index) })
	if s.Wanted[Time] != "" && len(l.Of(Time)) == 1 && !times.isDate() {
		if parts := s.timeInParts(l.Columns, times); parts != nil {
			warn("part-of-time", "%s seems to be only a part of the time: if so, give --time %s", name(times), spell(parts))
		}
	}
	if s.Ending == Instant {
		lengths := keep(unused, func(c *column) bool { return c.label.any(durationWords) && !c.isDate() })
		switch end := s.findEnd(unused, l, times); {
		case end != nil && (end.label.any(arrivalWords) || source.label.any(travelWords)) && !s.Grouped:
			warn("unused-arrival", "%s looks like an arrival, and is not used: give --arrival %d if events travel until then, or --end %[2]d if contacts last", name(end), end.index+1)
		case end != nil:
			warn("unused-end", "%s looks like an end, and is not used: give --end %d if contacts last until then, or --arrival %[2]d if events travel", name(end), end.index+1)
		case len(lengths) > 0:
			warn("unused-duration", "%s looks like a duration, and is not used: give --duration %d if contacts last that long", name(lengths[0]), lengths[0].index+1)
		}
	}
	if s.Grouped || len(l.Of(Source))+len(l.Of(Target)) > 2 {
		return
	}
	if copies := keep(unused, func(c *column) bool { return c.label.any(" cc bcc ") && c.isText() }); len(copies) > 0 {
		parts := []Part{{Column: target.index}}
		for _, c := range copies[:min(len(copies), maxParts-1)] {
			parts = append(parts, Part{Column: c.index})
		}
		warn("unused-copies", "%s has more recipients, and is not used: give --target %s to read them too", name(copies[0]), spell(parts))
	}
	switch shared := keep([]*column{source, target}, func(c *column) bool { return c.label.isShared() }); {
	case s.TwoMode:
	case len(shared) == 1 && (!source.isText() || !overlaps(source, target)):
		warn("place-as-node", "%s looks like a meeting or a place, and is read as a node that passes on at any later time: "+
			"give --source %d --group %d if only those who are there together meet", name(shared[0]), source.index+target.index-shared[0].index+1, shared[0].index+1)
	case s.bipartite || areTwoKinds(source, target):
		warn("two-kinds", "the network seems to have two kinds of node, and a source and a target with the same ID are read as one node: "+
			"if each kind is numbered on its own, give --two-mode")
	}
	if !s.Nobody && (isZeroNobody(source, target) || isZeroNobody(target, source)) {
		warn("placeholder-ids", "the ID zero is common at one end and never at the other, which joins all who meet it: if it stands for no one, give --nobody 0")
	}
}

// findEnd returns the column that seems to say when each event ends, or nil.
func (s *sample) findEnd(unused []*column, l *Layout, times *column) *column {
	last := l.Of(Time)[len(l.Of(Time))-1].Column
	for _, c := range unused {
		named := (c.label.any(lateWords) || c.label.any(arrivalWords)) && !c.label.isAttribute() && !c.label.any(nodeWords) && !c.label.any(" updated modified ")
		beside := c.index == last+1 && (c.label.isGeneric() || c.isInstant() && !c.label.all(isKnown) || c.label.timeRank() >= timeName)
		if named && (c.isClock() || c.isDate()) && c.kind != times.kind || (named || beside) && s.follows(c, s.column(last)) && (named || isNear(c, times)) {
			return c
		}
	}
	return nil
}

// isNear reports whether the numbers in c are on the scale of those in times, and
// vary, which a weight beside small times seldom does.
func isNear(c, times *column) bool {
	if c.isConstant() { // one long meeting can fill the sample
		return times.isConstant() && c.low != 1 && c.count >= fewForWeights
	}
	return !c.isNumber() || c.count > 2 && c.high <= farAbove*max(times.high, 1) && (c.isEpoch() || !c.isWeightLike() || c.high > times.high && c.low > 1)
}

// follows reports whether the time in b is later than that in a in some rows, and
// hardly ever earlier.
func (s *sample) follows(b, a *column) bool {
	var later, earlier, both int
	for _, row := range s.rows {
		if order, ok := s.compare(Cell(row, b.index), Cell(row, a.index)); ok {
			both, later, earlier = both+1, later+max(order, 0), earlier+max(-order, 0)
		}
	}
	return later > 0 && earlier*strayRows <= both
}

// compare orders two cells, if they are times of one kind. Dates that fit both
// orders of day and month get the benefit of the doubt.
func (s *sample) compare(a, b string) (order int, ok bool) {
	kind, x := s.Format.Classify([]byte(a))
	other, y := s.Format.Classify([]byte(b))
	order = cmp.Or(cmp.Compare(x.Whole, y.Whole), cmp.Compare(x.Frac, y.Frac))
	if x.Shift != 0 || y.Shift != 0 {
		order = max(order, cmp.Compare(x.Whole+timetext.SecondsPerDay*int64(x.Shift), y.Whole+timetext.SecondsPerDay*int64(y.Shift)))
	}
	return order, kind == other && kind != timetext.None
}

// areTwoKinds reports whether the names say that two columns hold different kinds of
// node, whose IDs may coincide.
func areTwoKinds(a, b *column) bool {
	if !overlaps(a, b) && !(a.isNumber() && b.isNumber() && a.low <= b.high && b.low <= a.high) && !b.label.any(thingWords) || a.isText() && !overlaps(a, b) {
		return false
	}
	if x, y := a.label.sort(), b.label.sort(); x >= 0 && y >= 0 || a.label.any(thingWords) || b.label.any(thingWords) {
		return x != y
	}
	x, y := a.label.nouns(), b.label.nouns()
	return a.isNumber() && len(x) > 0 && len(y) > 0 && a.label.any(idWords) && !slices.ContainsFunc(x, func(word string) bool { return slices.Contains(y, word) })
}

// isZeroNobody reports whether 0 in c seems to stand for no one, as for the first
// cases of a line list. A file that is sorted by c may just start with node 0.
func isZeroNobody(c, other *column) bool {
	zeros := c.values["0"]
	return zeros > 0 && other.values["0"] == 0 && len(c.label) > 0 && !c.label.isGeneric() && other.count > 3 && overlaps(c, other) &&
		(other.isUnique() && zeros > 1 || zeros*commonCells >= c.count && c.count >= fewForWeights && !c.isOrdered())
}
