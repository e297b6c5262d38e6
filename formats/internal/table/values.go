package table

import (
	"slices"
)

// Levels of [kinship]. They are judgements. Two columns of numbers with the same range have
// 0.5 even if they share no value, as in a small sample of a large network.
const (
	// kindred is the least at which two columns look like one set of IDs.
	kindred = 0.4
	// closeKin cannot come from the ranges alone: values must be shared too.
	closeKin = 1.5 * kindred
	// likelyKin and faintKin are enough beside other evidence, and beside strong evidence.
	likelyKin, faintKin = kindred / 2, kindred / 4
	// unrelated is what a chance value or two in common can give.
	unrelated = 0.05
	// kinshipNoise is a difference between two kinships that a sample can show by chance.
	kinshipNoise = 0.1
	// clearlyCloser is the factor by which one kinship must beat another.
	clearlyCloser = 2
)

// How many times as large as the IDs a column's numbers are, when that suggests times.
// The larger the factor, the less other evidence is asked for.
const above, wellAbove, farAbove = 2, 4, 10

const (
	// coarseGrid is a step between values that sensors have, such as 20 seconds, and IDs seldom do.
	coarseGrid = 10
	// fewSteps stands in for the highest of some times that are all smaller. IDs are not
	// large just because they are well above 0 or 1.
	fewSteps = 5
)

// byValues fills the open roles from what the columns hold.
func (s *sample) byValues(c *choice) error {
	if !slices.Contains(c[:], -1) {
		return nil
	}
	if len(s.open(*c))+min(c[Source]+1, 1)+min(c[Target]+1, 1) < Roles && c[Time] < 0 && !slices.ContainsFunc(s.open(*c), (*column).isDate) {
		return notEvents("it has no time column: events need a source, a target and a time, and it has under three columns with values" + timeAdvice)
	}
	if c[Source] < 0 || c[Target] < 0 {
		if err := s.findPair(c); err != nil {
			return err
		}
	}
	if c[Time] >= 0 {
		return nil
	}
	found, err := s.findTime(*c)
	if err == nil {
		c[Time] = found.index
	}
	return err
}

func (s *sample) findPair(c *choice) error {
	open := s.open(*c)
	ids := keep(open, (*column).canBeID)
	timeFixed := c[Time] >= 0 || slices.ContainsFunc(open, (*column).isDate)
	if given := max(c[Source], c[Target]); given >= 0 && len(ids) > 0 {
		// The other end is the column most like it, or else the first.
		ids = prefer(ids, func(c *column) bool { return !c.isCounter() || len(open) == 2 && !timeFixed })
		if len(s.column(given).label) > 0 {
			ids = prefer(ids, func(c *column) bool {
				return c.label.isNode() && !c.numbersRows() || c.isText() && !s.Grouped && overlaps(c, s.column(given))
			})
		}
		best := ids[0]
		for _, other := range ids {
			if !s.Grouped && !other.isOrdered() && kinship(other, s.column(given)) > max(kindred, clearlyCloser*kinship(best, s.column(given))) {
				best = other
			}
		}
		c[slices.Index(c[:], -1)] = best.index
		return nil
	}
	if given := slices.Index(c[:Time], max(c[Source], c[Target])); c[given] >= 0 {
		return notEvents("it has a %s, but no column that can be the %s: name it with %s", s.Name(given), s.Name(1-given), s.Flag(1-given))
	}
	if len(ids) > 2 && !ids[0].label.isGeneric() && ids[0].numbersRows() && (timeFixed || len(open) > Roles) && areKin(ids[1], ids[2]) && (!ids[0].isText() || !areKin(ids[0], ids[1])) {
		ids = ids[1:]
	}
	if len(ids) < 2 {
		return notEvents("no two of its columns can be a source and a target: name them with --source and --target")
	}
	// An ID column in front may be the time, or a row number.
	for len(ids) >= 3 {
		switch leads(ids[0], ids[1], ids[2], len(ids) > Roles || len(open) > Roles || timeFixed) {
		case Unsaid:
			if timeFixed || len(open) > Roles {
				return twoPairs([2]int{ids[0].index, ids[1].index}, [2]int{ids[1].index, ids[2].index})
			}
			a, b, last := ids[0].index, ids[1].index, ids[2].index
			return doubt("the time could be the last column or the first: give %s or %s", flagsFor([3]int{a, b, last}), flagsFor([3]int{b, last, a}))
		case Yes:
			ids = ids[1:]
			continue
		}
		break
	}
	if len(ids) >= 3 && !timeFixed && standsBetween(ids[0], ids[1], ids[2], len(open) == Roles) {
		ids = slices.Delete(ids, 1, 2)
	}
	c[Source], c[Target] = ids[0].index, ids[1].index
	return s.checkPair(ids, len(open) > Roles || timeFixed)
}

// checkPair looks for reasons against the first two of ids as source and target.
func (s *sample) checkPair(ids []*column, wide bool) error {
	first := ids[0]
	if kinship(first, ids[1]) > unrelated {
		return nil
	}
	for i := 1; i+1 < len(ids) && wide; i++ {
		a, b := ids[i], ids[i+1]
		if (a.isText() || len(s.rows) >= fewRows && !b.isWeightLike()) && kinship(a, b) >= likelyKin && len(a.values) > 2 {
			return twoPairs([2]int{first.index, ids[1].index}, [2]int{a.index, b.index})
		}
	}
	if slices.Equal(first.label, label{"id"}) && len(first.values) == first.count {
		return notEvents("it seems to list nodes and not events: if it has events, name their ends with --source and --target")
	}
	return nil
}

// standsBetween reports whether b is a time between the IDs a and c.
func standsBetween(a, b, c *column, alone bool) bool {
	return b.isNumber() && a.isText() && c.isText() && (alone || b.isEpoch()) ||
		b.isEpoch() && b.isOrdered() && !a.isEpoch() && !c.isEpoch() && kinship(a, c) > 0
}

// leads chooses between two readings of three columns. Yes means that b and c are the IDs,
// and a is a time or a row number in front of them. No means that a and b are the IDs.
// wide says that the time may also be in some other column.
func leads(a, b, c *column, wide bool) Answer {
	after, before := kinship(b, c), kinship(a, b)
	many := a.numbers >= fewRows
	switch {
	case a.isNumber() && b.isText() && c.isText():
		return yesOrUnsaid(!wide || after > 0 || a.isEpoch() && a.isOrdered() || a.isCounter())
	case !a.isNumber() || !b.isNumber() || !c.isNumber() || c.isEpoch() && !b.isEpoch():
		return No
	case a.isEpoch() && !b.isEpoch():
		if many && c.isRising() && !a.isOrdered() {
			return No
		}
		return yesOrUnsaid(a.isOrdered() || after >= faintKin)
	case wide && a.isCounter() && after >= likelyKin:
		return yesOrUnsaid(a.low <= 1)
	case wide && a.isCounter() && !c.isWeightLike() && !c.isOrdered():
		return Unsaid
	}
	// Times run past the IDs, or keep to a coarse grid.
	top := max(b.high, c.high)
	gridded := a.step >= coarseGrid && len(a.values) >= 3 && b.step < a.step
	apart := a.isRising() && (gridded || a.high > above*top) && after > before ||
		many && a.isConstant() && a.low > wellAbove*top && after >= kindred
	switch {
	case c.isRising() || c.isConstant():
		if apart && gridded && a.low > top {
			return Unsaid
		}
	case apart:
		return yesOrUnsaid(many || gridded || a.low > wellAbove*top)
	case many && after >= kindred && after > clearlyCloser*before, a.isOrdered() && mayBeEarlySteps(a, b, c):
		return Unsaid
	}
	return No
}

// mayBeEarlySteps reports whether a, which is in order while c is not, could as
// well be times before the IDs b and c as sources that the file is sorted by.
func mayBeEarlySteps(a, b, c *column) bool {
	after, before, top := kinship(b, c), kinship(a, b), max(b.high, c.high)
	many := a.numbers >= fewRows
	larger := a.low > farAbove*top || a.isRising() && a.low > top && after > 0 && (many || a.low > above*top)
	smaller := min(b.high, c.high) >= wellAbove*max(a.high, fewSteps) && after > clearlyCloser*before && (!many || after >= faintKin)
	return larger || smaller || many && after >= kindred && after > before-kinshipNoise
}

func yesOrUnsaid(yes bool) Answer {
	if yes {
		return Yes
	}
	return Unsaid
}

// findTime picks the time from the columns that are not IDs.
func (s *sample) findTime(chosen choice) (*column, error) {
	open := s.open(chosen)
	usable := keep(open, func(c *column) bool { return !c.isText() && !c.label.isAttribute() && !c.label.any(nodeWords) })
	usable = prefer(usable, func(c *column) bool { return !c.isClock() })
	usable = prefer(usable, (*column).isDate)
	if len(usable) == 0 {
		if i := slices.IndexFunc(open, func(c *column) bool { return c.isNumber() && c.label.any(measureWords) }); i >= 0 {
			return nil, notEvents("it has no time column: column %d is named as a weight or a measure (if it is the time, give --time %[1]d)", open[i].index+1)
		}
		return nil, notEvents("it has no time column: beside the IDs, no column holds numbers or dates" + timeAdvice)
	}
	if end := s.given[End]; len(end) == 1 && s.Ending != Duration { // a start stands before its end
		if start := s.column(max(0, end[0].Column-1)); slices.Contains(usable, start) && start.label.isGeneric() && s.follows(s.column(end[0].Column), start) {
			return start, nil
		}
	}
	found := likeliestTimes(usable)
	if len(found) > 1 {
		return nil, s.severalTimes(chosen, found)
	}
	switch c := found[0]; {
	case c.isDate() || c.isEpoch():
	case !c.label.isGeneric() && (!c.isRising() || len(c.values) < min(c.count, fewRows)):
		return nil, notEvents("it has no time column: none is named as a time or holds dates (if column %d is the time, give --time %[1]d)", c.index+1)
	case c.isWeightLike():
		return nil, doubt("it may have no time column: column %d looks like a weight or a rating (if it is the time, give --time %[1]d)", c.index+1)
	case c.index == 0 && c.isCounter() && len(open) > 1 && c.low <= 1:
		return nil, doubt("it may have no time column: column 1 looks like a row number (if it is the time, give --time 1)")
	}
	return found[0], nil
}

// likeliestTimes returns those of columns that no other clearly beats.
func likeliestTimes(columns []*column) []*column {
	isClear := func(c *column) bool { return c.isRising() && len(c.values) >= fewRows && !c.isCounter() }
	if epochs := keep(columns, (*column).isEpoch); len(epochs) > 0 {
		if len(epochs) > 1 || epochs[0].isOrdered() {
			return epochs
		}
		// Large numbers out of order may be amounts.
		return keep(columns, func(c *column) bool { return c.isEpoch() || isClear(c) })
	}
	last := columns[len(columns)-1]
	columns = prefer(columns, func(c *column) bool { return !c.isConstant() || c.low != 1 && c.low != -1 })
	columns = prefer(columns, func(c *column) bool { return !c.isWeightLike() })
	rising := keep(columns, (*column).isRising)
	if len(rising) == 0 && !slices.Contains(columns, last) {
		// The weight usually comes first, and day numbers look like ratings.
		return append(columns, last)
	}
	if len(rising) != 1 || rising[0].index == 0 && rising[0].isCounter() {
		return columns
	}
	best := rising[0]
	if len(best.values) < fewRows && slices.ContainsFunc(columns, func(c *column) bool {
		return len(c.values) > len(best.values) || c.high > best.high && !c.isConstant()
	}) {
		return columns
	}
	return rising
}
