package table

import (
	"bytes"
	"slices"
	"strconv"
)

// A declared reading follows from the flags and the header, and from no event.
// So the rows of a pair, however many, cannot change it.

// declaredByFlags returns the reading if the flags give every role a position.
func (h *Hints) declaredByFlags() (Reading, bool) {
	r := Reading{Dialect: h.Dialect, Clock: -1}
	for role, wanted := range h.Wanted {
		position, err := strconv.Atoi(wanted)
		if err != nil {
			return r, false
		}
		r.Columns[role] = position - 1
	}
	return r, true
}

// declaredBy returns the reading if the flags and these names leave one choice.
func (h *Hints) declaredBy(names []string) (Reading, bool) {
	s := &sample{Hints: h, names: names, labels: labelsOf(names), width: MaxColumns, columns: map[int]*column{}}
	c, err := s.byFlags()
	if err != nil {
		return Reading{}, false
	}
	if c[Time] < 0 {
		c[Time] = s.onlyNamedTime(c)
	}
	if c[Time] < 0 || s.byNames(&c) != nil || slices.Contains(c[:], -1) {
		return Reading{}, false
	}
	r := Reading{Dialect: h.Dialect, Columns: c, Clock: -1}
	if _, positions := h.declaredByFlags(); !positions && h.Delimiter != 0 && !h.blanks() && r.Needed() == len(names) {
		r.Widest = len(names) // more cells mean an unquoted delimiter in one of ours
	}
	return r, true
}

// onlyNamedTime returns the one column that is named as a time, or -1.
func (s *sample) onlyNamedTime(c choice) int {
	found, periods := -1, false
	for i, l := range s.labels {
		switch rank := l.timeRank(); {
		case slices.Contains(c[:], i):
		case rank >= timeName && found >= 0:
			return -1
		case rank >= timeName:
			found = i
		case rank == periodName:
			periods = true
		}
	}
	if found >= 0 && periods && s.labels[found].any(" date datum fecha ") {
		return -1 // a column such as "hour" may complete it
	}
	return found
}

// mayBeHeader reports whether the flags or the names say that cells are a header.
func (h *Hints) mayBeHeader(cells []string) bool {
	return h.Header != No && h.namesColumns(cells, len(cells))
}

// declaredInRows looks for a header above the first row that may be an event.
func (h *Hints) declaredInRows(rows []Row) (Reading, bool) {
	if r, ok := h.declaredByFlags(); ok {
		return r, true
	}
	for _, row := range rows[:min(len(rows), headRows)] {
		if h.Typed || h.mayBeHeader(row.Cells) {
			return h.declaredBy(row.Cells)
		}
		if isEventLike(row.Cells, &h.Format) {
			break
		}
	}
	return Reading{}, false
}

// declaredInText is declaredInRows for text, whose header also shows the delimiter.
func (h Hints) declaredInText(text []byte) (Reading, bool) {
	if h.Delimiter == 0 {
		h.Delimiter = statedDelimiter(text)
	}
	candidates := delimiters
	if h.Delimiter != 0 {
		if r, ok := h.declaredByFlags(); ok {
			return r, true
		}
		candidates = []byte{h.Delimiter}
	}
	lines := 0
	for line := range bytes.Lines(text) {
		last := lines == headRows
		for _, h.Delimiter = range candidates {
			for _, row := range Sample(line, h.Dialect, 1) {
				if row.Kind == Marked {
					row.Cells[0] = row.Cells[0][1:]
				}
				// Prose in a comment or a title can hold the names of all roles.
				prose := row.Kind == Comment || h.blanks() && len(row.Cells) > Roles && !labelsAreKnown(row.Cells) && len(h.wantedNames()) == 0
				switch named := h.mayBeHeader(row.Cells); {
				case named && prose:
					last = last || row.Kind != Comment
				case named:
					return h.declaredBy(row.Cells)
				case row.Kind != Comment && isEventLike(row.Cells, &h.Format):
					last = true
				}
			}
		}
		if lines++; last {
			break
		}
	}
	return Reading{}, false
}

func labelsAreKnown(names []string) bool {
	return !slices.ContainsFunc(labelsOf(names), func(l label) bool { return !l.all(isKnown) })
}
