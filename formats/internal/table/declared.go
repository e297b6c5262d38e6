package table

import (
	"bytes"
	"iter"
	"math"
	"slices"
)

// A declared reading follows from the flags and the header, and from no event.
// So the rows of a pair, however many, cannot change it.

// declaredByFlags returns the reading if the flags give every role a position.
func (h *Hints) declaredByFlags() (Reading, bool) {
	r := Reading{Dialect: h.Dialect, Shape: h.Shape}
	s := &sample{Hints: h, width: math.MaxInt}
	c, err := s.byFlags()
	s.fill(&r, c)
	return r, err == nil && !slices.Contains(c[:], -1)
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
	r := Reading{Dialect: h.Dialect, Shape: h.Shape}
	s.fill(&r, c)
	if _, positions := h.declaredByFlags(); !positions && h.Delimiter != 0 && !h.blanks() && slices.Max(r.Used())+1 == len(names) {
		r.Widest = len(names) // more cells mean an unquoted delimiter in one of ours
	}
	return r, true
}

// onlyNamedTime returns the one column that is named as a time, or -1.
func (s *sample) onlyNamedTime(c choice) int {
	found, periods := -1, false
	for i, l := range s.labels {
		switch rank := l.timeRank(); {
		case s.taken(c, i):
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
	for _, row := range rows {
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
	if h.Delimiter == 0 && !h.mayBeEvent(text[:lineEnd(text, 0)]) {
		h.Delimiter = statedDelimiter(text)
	}
	if r, ok := h.declaredByFlags(); ok && h.Delimiter != 0 {
		return r, true
	}
	for line := range bytes.Lines(text) {
		if h.mayBeEvent(line) {
			break
		}
		for delimiter, row := range h.splits(line) {
			split := h
			if split.Delimiter = delimiter; row.Kind == Marked {
				row.Cells[0] = row.Cells[0][1:]
			}
			if !split.mayBeHeader(row.Cells) {
				continue
			}
			if split.blanks() && len(row.Cells) > Roles && !labelsAreKnown(row.Cells) && len(h.wantedNames(nil)) == 0 {
				return Reading{}, false // a title in prose can hold the names of all roles
			}
			return split.declaredBy(row.Cells)
		}
	}
	return Reading{}, false
}

// splits gives the row that each possible delimiter makes of a line, unless it is
// empty or a comment.
func (h *Hints) splits(line []byte) iter.Seq2[byte, Row] {
	candidates := delimiters
	if h.Delimiter != 0 {
		candidates = []byte{h.Delimiter}
	}
	return func(yield func(byte, Row) bool) {
		for _, delimiter := range candidates {
			rows := Sample(line, Dialect{delimiter, h.Quotes}, 1)
			if len(rows) > 0 && rows[0].Kind != Comment && !yield(delimiter, rows[0]) {
				return
			}
		}
	}
}

// mayBeEvent reports whether some delimiter makes an event of a line. Such a line
// declares nothing, whatever names its notes hold.
func (h *Hints) mayBeEvent(line []byte) bool {
	for _, row := range h.splits(line) {
		if isEventLike(row.Cells, &h.Format) {
			return true
		}
	}
	return false
}

func labelsAreKnown(names []string) bool {
	return !slices.ContainsFunc(labelsOf(names), func(l label) bool { return !l.all(isKnown) })
}
