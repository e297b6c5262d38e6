package table

import (
	"fmt"
	"slices"
)

// A choice holds the column of each role, or -1 while that is open.
type choice [Roles]int

// chooseColumns takes each role from its flag, else from the header, else from
// the values.
func (s *sample) chooseColumns(l *Layout) error {
	c, err := s.byFlags()
	if err != nil {
		return err
	}
	timeGiven := c[Time] >= 0
	if err := s.byNames(&c); err != nil {
		return err
	}
	if s.konect && c == (choice{-1, -1, -1}) {
		if s.width < 4 {
			return notEvents("it has no time column: KONECT keeps times in column 4, and column 3 is a weight")
		}
		c = choice{0, 1, 3}
	}
	l.sure = c[Time] >= 0
	s.known = c
	if err := s.byValues(&c); err != nil {
		return err
	}
	if min(s.known[Source], s.known[Target]) < 0 {
		if err := s.vetPair(c); err != nil {
			return err
		}
	}
	s.fill(&l.Reading, c)
	times := s.joined(l.Of(Time))
	l.sure = l.sure || times.isDate() || times.isEpoch()
	if s.Format.Kind != 0 || len(l.Of(Time)) > 1 {
		return nil // a pattern describes one cell
	}
	if clock := s.partner(times, c, (*column).isClock); times.isBareDate() && !timeGiven && clock != nil {
		l.set(Time, []Part{{Column: times.index}, {Column: clock.index}})
	} else if date := s.partner(times, c, (*column).isBareDate); times.isClock() && date != nil {
		l.set(Time, []Part{{Column: date.index}, {Column: times.index}})
	} else if !timeGiven {
		return s.vetTime(c, times)
	}
	return nil
}

// partner returns the column that holds the other half of a date and a time of
// day: a neighbour, or the only one that is named as a time.
func (s *sample) partner(half *column, c choice, fits func(*column) bool) *column {
	if !half.isBareDate() && !half.isClock() {
		return nil
	}
	found := keep(s.open(c), func(other *column) bool {
		return fits(other) && !other.label.isAttribute() && !other.label.any(endWords)
	})
	for _, step := range []int{1, -1} {
		if i := slices.IndexFunc(found, func(other *column) bool { return other.index == half.index+step }); i >= 0 {
			return found[i]
		}
	}
	if found = keep(found, func(other *column) bool { return other.label.timeRank() >= timeName }); len(found) == 1 {
		return found[0]
	}
	return nil
}

// byFlags returns the first column of each role that has a flag, and notes all
// their columns in s.
func (s *sample) byFlags() (c choice, err error) {
	c = choice{-1, -1, -1}
	widest := s.span()
	for _, row := range s.rows {
		widest = max(widest, len(row))
	}
	for role := range s.given {
		if s.given[role], err = s.wantedParts(role, s.names, widest); err != nil {
			return c, err
		}
		if len(s.given[role]) == 0 {
			continue
		}
		if other := slices.IndexFunc(s.given[:role], func(parts []Part) bool { return slices.Equal(parts, s.given[role]) }); other >= 0 {
			return c, fmt.Errorf("%s and %s name the same column", s.Flag(other), s.Flag(role))
		}
		if role != End {
			c[role] = s.given[role][0].Column
		}
	}
	return c, nil
}

// taken reports whether a column has a role, by c or by a flag.
func (s *sample) taken(c choice, column int) bool {
	return slices.Contains(c[:], column) || slices.ContainsFunc(s.given[:], func(parts []Part) bool {
		return slices.ContainsFunc(parts, func(p Part) bool { return p.Column == column })
	})
}

// fill sets the columns of r to those of c and the flags.
func (s *sample) fill(r *Reading, c choice) {
	r.Columns = c
	for role, parts := range s.given {
		if len(parts) > 0 {
			r.set(role, parts)
		}
	}
}

func (s *sample) byNames(c *choice) error {
	var pairs [][2]int
	for _, pair := range namedPairs(s.namesOfIDs()) {
		if c[Source] == pair[1] || c[Target] == pair[0] { // the user turns the events round
			pair = [2]int{pair[1], pair[0]}
		}
		if fits := func(role int) bool { return c[role] == pair[role] || c[role] < 0 && !s.taken(*c, pair[role]) }; fits(Source) && fits(Target) {
			pairs = append(pairs, pair)
		}
	}
	if len(pairs) > 1 && min(c[Source], c[Target]) < 0 {
		return twoNamedPairs(pairs[0], pairs[1])
	}
	if len(pairs) == 1 && !s.isLoose(pairs[0], *c) {
		c[Source], c[Target] = pairs[0][0], pairs[0][1]
	}
	if c[Source] < 0 && c[Target] < 0 {
		s.byOneName(c)
	}
	if s.known = *c; c[Time] >= 0 {
		return nil
	}
	named := s.namedTimes(*c)
	if len(named) > 1 {
		return s.severalTimes(*c, named)
	}
	if len(named) == 1 {
		c[Time] = named[0].index
	}
	return nil
}

// namesOfIDs returns the labels, less those of columns such as "from" that hold times.
func (s *sample) namesOfIDs() []label {
	labels := slices.Clone(s.labels)
	for i, l := range labels[:min(len(labels), maxConsidered)] {
		if l.mayPair() && (s.column(i).isDate() || s.column(i).isClock()) {
			labels[i] = nil
		}
	}
	return labels
}

// isLoose reports whether two names only happen to pair up, as ward1 and ward2 do
// beside the people in them, or source and sent_to with nothing in common.
func (s *sample) isLoose(pair [2]int, c choice) bool {
	a, b := s.column(pair[0]), s.column(pair[1])
	if rank := pairRank(a.label, b.label, true); rank != otherTwins && rank != unlikeEnds || a.count == 0 || b.count == 0 {
		return false
	}
	c[Source], c[Target] = pair[0], pair[1]
	nodes := keep(s.open(c), func(o *column) bool { return o.canBeID() && o.label.isNode() && !o.numbersRows() })
	better := slices.ContainsFunc(nodes, func(o *column) bool { return o.isText() && (overlaps(o, a) || overlaps(o, b)) })
	sound := a.label.isNode() && b.label.isNode() && areKin(a, b)
	return !a.canBeID() || !b.canBeID() || better && !overlaps(a, b) || len(nodes) >= 2 && !sound
}

// byOneName takes a column such as target_id that is named for its role, though
// no other is.
func (s *sample) byOneName(c *choice) {
	var found [][2]int // role and column
	for i, l := range s.namesOfIDs() {
		for role, words := range [2]vocabulary{sourceWords, targetWords} {
			rest, ok := l.without(words)
			if by := role == Source && len(l) > 1 && l[len(l)-1] == "by"; (by || ok && rest.all((nodeWords+"case ").has)) && !s.taken(*c, i) {
				found = append(found, [2]int{role, i})
			}
		}
	}
	if len(found) == 1 {
		c[found[0][0]] = found[0][1]
	}
}

// namedTimes returns the columns that are best named as the time.
func (s *sample) namedTimes(c choice) []*column {
	var named []*column
	for i, l := range s.labels {
		if l.timeRank() > notTime && !s.taken(c, i) && len(named) < maxNamed {
			named = append(named, s.column(i))
		}
	}
	isInstant := (*column).isInstant
	// A word such as "start" or "day" needs values that fit.
	named = keep(named, func(c *column) bool { return !c.isText() || c.label.any(timeWords) })
	named = prefer(named, func(c *column) bool { return !c.isText() })
	named = prefer(named, func(c *column) bool { return c.label.timeRank() >= timeName })
	if len(named) == 0 {
		return nil
	}
	if named[0].label.timeRank() < exactTimeName && !slices.ContainsFunc(named, isInstant) {
		// Such a name may be a duration's or a weekday's, beside the true time.
		others := keep(s.open(c), func(c *column) bool {
			return (c.isDate() || c.isEpoch() && c.isRising()) && !c.label.isAttribute() && !c.label.any(nodeWords)
		})
		if len(others) > 0 {
			return append(named, others...)
		}
	}
	if !slices.ContainsFunc(named, func(c *column) bool { return c.label.timeRank() == exactTimeName && c.isNumber() && !c.isEpoch() }) {
		named = prefer(named, isInstant)
	} else if slices.ContainsFunc(named, isInstant) {
		return named
	}
	named = prefer(named, func(c *column) bool { return !c.isBareDate() })
	return prefer(named, func(c *column) bool { return c.label.timeRank() == exactTimeName })
}

// open returns the columns that have values and no role yet.
func (s *sample) open(c choice) []*column {
	var open []*column
	for i := range min(s.span(), maxConsidered) {
		unnamedIndex := i == 0 && len(s.names) > Roles && s.names[0] == ""
		if !s.taken(c, i) && !unnamedIndex && s.column(i).count > 0 {
			open = append(open, s.column(i))
		}
	}
	return open
}

func keep(columns []*column, wanted func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !wanted(c) })
}

// prefer is keep, unless that would leave nothing.
func prefer(columns []*column, wanted func(*column) bool) []*column {
	if kept := keep(columns, wanted); len(kept) > 0 {
		return kept
	}
	return columns
}

func twoNamedPairs(a, b [2]int) error {
	return doubt("%v, or --source %d+%d --target %d+%d if an ID has both parts", twoPairs(a, b), a[0]+1, b[0]+1, a[1]+1, b[1]+1)
}

func twoPairs(a, b [2]int) error {
	return doubt("two pairs of columns could be the source and the target: give --source %d --target %d or --source %d --target %d",
		a[0]+1, a[1]+1, b[0]+1, b[1]+1)
}
