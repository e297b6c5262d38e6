package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxParts leaves room for a time in six columns, with a zone and AM or PM.
const maxParts = 8

// A Part is one of the columns that make an ID or a time.
type Part struct {
	Column int
	Unit   Unit
}

// Parts is a short list that can be compared with ==.
type Parts struct {
	all   [maxParts]Part
	count int
}

func partsOf(list ...Part) (p Parts) {
	p.count = copy(p.all[:], list)
	return p
}

// Of returns the columns of a role. Only End may have none.
func (r *Reading) Of(role int) []Part {
	if p := r.Parts[role]; p.count > 0 || role == End {
		return p.all[:p.count]
	}
	return []Part{{Column: r.Columns[role]}}
}

// set gives a role its columns.
func (r *Reading) set(role int, parts []Part) {
	if r.Parts[role] = (Parts{}); role == End || len(parts) > 1 {
		r.Parts[role] = partsOf(parts...)
	}
	if role != End {
		r.Columns[role] = parts[0].Column
	}
}

// Used returns every column that is read, in order.
func (r *Reading) Used() []int { return r.columnsUpTo(End) }

func (r *Reading) columnsUpTo(last int) (columns []int) {
	for role := range last + 1 {
		for _, p := range r.Of(role) {
			columns = append(columns, p.Column)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Needed returns the number of cells that a row must have. An end may be left out.
func (r *Reading) Needed() int { return slices.Max(r.columnsUpTo(Time)) + 1 }

// IsSimple reports whether an event is three cells and no more.
func (r *Reading) IsSimple() bool { return r.Parts == [End + 1]Parts{} }

// A wish is one part of a flag's value: a header name or a position, and a unit.
type wish struct {
	column string
	unit   Unit
}

// wishes splits the flag of a role at each +, unless names has it whole.
func (h *Hints) wishes(role int, names []string) (all []wish) {
	if h.Wanted[role] == "" {
		return nil
	}
	texts := strings.Split(h.Wanted[role], "+")
	if len(findName(names, h.Wanted[role])) > 0 || slices.Contains(texts, "") || len(texts) > maxParts {
		texts = []string{h.Wanted[role]}
	}
	for _, text := range texts {
		w := wish{column: strings.TrimSpace(text)}
		if at := strings.LastIndexByte(w.column, ':'); at > 0 && role >= Time && len(findName(names, w.column)) == 0 {
			if unit := unitNamed(w.column[at+1:]); unit != noUnit {
				w = wish{w.column[:at], unit}
			}
		}
		all = append(all, w)
	}
	return all
}

// wantedNames returns what the flags look for among names, beside positions.
func (h *Hints) wantedNames(names []string) (wanted []string) {
	for role := range h.Wanted {
		for _, w := range h.wishes(role, names) {
			if _, err := strconv.Atoi(w.column); err != nil {
				wanted = append(wanted, w.column)
			}
		}
	}
	return wanted
}

// CheckWanted returns the error of a flag that no table could satisfy.
func (h *Hints) CheckWanted() error {
	for role, wanted := range h.Wanted {
		for _, w := range h.wishes(role, nil) {
			if position, err := strconv.Atoi(w.column); err == nil && position < 1 {
				return fmt.Errorf("%s: give a header name, or a position counted from 1", h.Flag(role))
			}
		}
		if other := slices.Index(h.Wanted[:], wanted); wanted != "" && other < role {
			return fmt.Errorf("%s: %s names the same column", h.Flag(role), h.Flag(other))
		}
	}
	return nil
}

// wantedParts finds the columns that the flag of a role gives, among so many.
func (h *Hints) wantedParts(role int, names []string, width int) (parts []Part, err error) {
	flag, wishes := h.Flag(role), h.wishes(role, names)
	for _, w := range wishes {
		position, err := strconv.Atoi(w.column)
		switch found := findName(names, w.column); {
		case err == nil && position > width:
			return nil, notEvents("%s is %d, but there are only %d columns (--delimiter says what separates them)", flag, position, width)
		case err == nil:
		case names == nil:
			return nil, fmt.Errorf("%s gives a name, but no header has it: give a position from 1", flag)
		case len(found) == 0:
			return nil, notEvents("%s gives a name that the header does not have: check its spelling, or give a position from 1", flag)
		case len(found) > 1:
			return nil, doubt("%s names columns %d and %d: give a position", flag, found[0]+1, found[1]+1)
		default:
			position = found[0] + 1
		}
		p := Part{position - 1, w.unit}
		if p.Unit == noUnit && p.Column < len(names) && (role >= Time && len(wishes) > 1 || role == End && h.Ending == Duration) {
			p.Unit = labelOf(names[p.Column]).unit()
		}
		parts = append(parts, p)
	}
	if role == End && h.Ending == Duration && len(parts) > 1 {
		return nil, errors.New("--duration takes one column")
	}
	return parts, nil
}

// spell returns parts as a flag gives them.
func spell(parts []Part) string {
	words := make([]string, len(parts))
	for i, p := range parts {
		if words[i] = strconv.Itoa(p.Column + 1); p.Unit != noUnit {
			words[i] += ":" + p.Unit.String()
		}
	}
	return strings.Join(words, "+")
}

// flags returns the flags that give the columns of r.
func (r *Reading) flags() string {
	var words []string
	for role := range End + 1 {
		if parts := r.Of(role); len(parts) > 0 {
			words = append(words, r.Flag(role), spell(parts))
		}
	}
	return strings.Join(words, " ")
}
