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
	a, b := s.column(c[Source]), s.column(c[Target])
	others := keep(s.open(c), func(o *column) bool { return o.canBeID() && !o.label.any(timeWords) })
	if a.label.isGeneric() && b.label.isGeneric() {
		return s.vetUnnamed(c, others)
	}
	all := slices.SortedFunc(slices.Values(append(slices.Clone(others), a, b)), func(a, b *column) int { return a.index - b.index })
	guessed, kin := max(s.known[Source], s.known[Target]) < 0, !s.Grouped && areKin(a, b)
	named := s.isGrounded(Source, a) && (s.Grouped || s.isGrounded(Target, b))
	switch {
	case guessed && a.isUnique() && slices.Equal(a.label, label{"id"}) && !kin:
		return notEvents("it seems to list nodes and not events: if it has events, name their ends with --source and --target")
	case hasRival(a, b, others, kin, a.label.isNode() && (s.Grouped || b.label.isNode())):
		return s.askForPair("more than two columns could be the nodes", all)
	case s.Grouped:
		return nil
	case !kin && !named, s.mixesPlaces(a, b), s.areOneThing(a, b):
		return s.askForPair("its header does not name both a source and a target", all)
	case guessed && a.isUnique() && !b.isUnique() && len(a.label) > 0 && a.label.all((idWords + "case ").has):
		return s.askForPair("it seems to list cases, and its header does not say which way they pass on", all)
	}
	return nil
}

// isGrounded reports whether a flag or a name says that a column holds nodes.
func (s *sample) isGrounded(role int, end *column) bool {
	if s.known[role] >= 0 { // a bare "source" may be that of an infection, or of the data
		return s.Wanted[role] != "" || end.label.any(nodeWords) || !end.label.any(" source origin to from an de quelle ")
	}
	// That it is an ID does not say of what.
	return s.Wanted[1-role] != "" || slices.DeleteFunc(slices.Clone(end.label), idWords.has).isNode()
}

// hasRival reports whether other columns have as good a claim as a and b, which share
// their IDs if kin is set, and are named as nodes if named is.
func hasRival(a, b *column, others []*column, kin, named bool) bool {
	nodes := 0
	for _, o := range others {
		switch {
		case o.label.isShared() && (!a.label.isShared() || !b.label.isShared()) || o.numbersRows():
		case !kin && !named, (areKin(o, a) || areKin(o, b)) && (o.isText() || !named || o.label.isNode()):
			return true
		case o.label.isNode():
			nodes++
		}
	}
	return nodes >= 2 || nodes == 1 && !kin
}

// mixesPlaces reports whether one end is a place or a meeting that the user did not ask for.
func (s *sample) mixesPlaces(a, b *column) bool {
	if a.label.isShared() == b.label.isShared() || a.isText() && overlaps(a, b) {
		return false
	}
	return a.label.isShared() && s.Wanted[Source] == "" || b.label.isShared() && s.Wanted[Target] == ""
}

// areOneThing reports whether two columns describe the same end, as its ID and its name do.
func (s *sample) areOneThing(a, b *column) bool {
	if a.label.any(sourceWords) && b.label.any(sourceWords) || a.label.any(targetWords) && b.label.any(targetWords) {
		return !overlaps(a, b)
	}
	pairs := map[[2]string]bool{}
	for _, row := range s.rows {
		pairs[[2]string{Cell(row, a.index), Cell(row, b.index)}] = true
	}
	return len(pairs) == len(a.values) && len(pairs) == len(b.values) && len(pairs) > 2 && 2*len(pairs) <= len(s.rows) && !overlaps(a, b)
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
	apart := b.index > a.index+1 && (b.index > a.index+2 || c[Time] != a.index+1)
	// Phrases in over a third of b, beside mostly single words in a, are a remark and not an ID.
	const often, phraseWords = 3, 3
	if !areKin(a, b) && (apart || often*b.cellsWithWords(phraseWords) > b.count && often*a.cellsWithWords(2) < a.count) {
		return s.askForPair("no two of its columns look like a source and a target", []*column{a, b})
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
