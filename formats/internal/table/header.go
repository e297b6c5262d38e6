package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A head is what stands above the events.
type head struct {
	names  []string // nil without a header
	line   int      // of the header
	first  int      // index of the first row that belongs to the events
	titles int      // rows left out that are not the header or a comment
}

// findHead tells titles and a header from events. A row is left out only if it
// does not resemble the events, so that a faulty first row is reported.
func findHead(rows []Row, h *Hints) (head, error) {
	if h.Header == No {
		return head{}, nil
	}
	if h.Typed {
		return head{names: rows[0].Cells, first: 1}, nil
	}
	width := usualWidth(rows)
	top := rows[:min(len(rows), firstUncommented(rows)+headRows)]
	at := slices.IndexFunc(top, func(row Row) bool { return row.Kind == Fields && h.namesColumns(row.Cells, width) })
	if at < 0 && h.Header == Yes {
		at = slices.IndexFunc(top, func(row Row) bool {
			return row.Kind != Comment && len(row.Cells) >= max(min(width, Roles), width-1)
		})
	}
	limit := at // events may start before this row
	if at < 0 {
		limit = firstEvent(rows, width, &h.Format)
	}
	like := newLikeness(rows[limit:], width, &h.Format)
	if i := slices.IndexFunc(rows[:limit], like.resembles); i >= 0 && h.Header != Yes {
		if at >= 0 { // the header comes again further down
			found := headAbove(rows, i, -1)
			found.names, found.line = rows[at].Cells, rows[at].Line
			return found, nil
		}
		limit = i
	}
	if at >= 0 {
		return headAbove(rows, at+1, at), nil
	}
	full := limit < len(rows) && len(rows[limit].Cells) == width && width > 0
	if full && like.isPositions(rows[limit].Cells) {
		return headAbove(rows, limit+1, limit), nil
	}
	if full && like.isOddOneOut(rows[limit].Cells) {
		return head{}, doubt("line %d may be a header or an event: give --header yes or --header no", rows[limit].Line)
	}
	return headAbove(rows, limit, h.headerAbove(rows[:limit], width)), nil
}

func firstUncommented(rows []Row) int {
	return max(0, slices.IndexFunc(rows, func(row Row) bool { return row.Kind != Comment }))
}

// firstEvent returns the index of the first row that could be an event.
func firstEvent(rows []Row, width int, format *timetext.Format) int {
	for _, kind := range []Kind{Fields, Marked} {
		if i := slices.IndexFunc(rows, func(row Row) bool {
			return row.Kind == kind && len(row.Cells) == width && isEventLike(row.Cells, format)
		}); i >= 0 {
			return i
		}
	}
	return len(rows)
}

// namesColumns reports whether cells are surely a header.
func (h *Hints) namesColumns(cells []string, width int) bool {
	if wanted := h.wantedNames(cells); len(wanted) > 0 {
		return len(cells) > 1 && !slices.ContainsFunc(wanted, func(name string) bool { return len(findName(cells, name)) == 0 })
	}
	if len(cells) < 2 || h.blanks() && len(cells) > width+1 || len(cells) <= Roles && hasTime(cells, &h.Format) {
		return false
	}
	labels := labelsOf(cells)
	if !slices.ContainsFunc(labels, func(l label) bool { return l.timeRank() >= periodName }) {
		return false
	}
	// Values such as "sent" or "to" can stand in the rows of events too.
	const firstCells = 8 // later ones of a wide header may be named by numbers or dates
	numbered := slices.ContainsFunc(cells[:min(len(cells), firstCells)], func(cell string) bool { return hasTime([]string{cell}, &h.Format) })
	return !numbered && len(namedPairs(labels)) > 0
}

// headerAbove returns the index of the row that names the columns of the events
// below rows, or -1. A comment counts if it has known names.
func (h *Hints) headerAbove(rows []Row, width int) int {
	for i, row := range slices.Backward(rows) {
		fits := len(row.Cells) == width && width > 0
		if row.Kind == Fields && (fits || !h.blanks() && len(row.Cells) >= max(Roles, width-1)) && !hasTime(row.Cells, &h.Format) {
			return i
		}
		if row.Kind == Fields || !fits || len(rows)-i > headRows || hasTime(row.Cells, &h.Format) {
			continue
		}
		names := append([]string{strings.TrimLeft(row.Cells[0], "#%")}, row.Cells[1:]...)
		if len(namedPairs(labelsOf(names))) > 0 || h.namesColumns(names, width) {
			return i
		}
	}
	return -1
}

// headAbove returns the head of events that start at rows[first], with the
// header at rows[header] unless that is -1.
func headAbove(rows []Row, first, header int) head {
	var found head
	for i, row := range rows[:first] {
		if i == header {
			found.names, found.line, found.first = slices.Clone(row.Cells), row.Line, i+1
			if row.Kind == Marked {
				found.names[0] = strings.TrimLeft(found.names[0], "#%")
			}
		} else if row.Kind != Comment && row.Kind != Marked {
			found.titles, found.first = found.titles+1, i+1
		}
	}
	return found
}

// A likeness knows what the events of a sample look like.
type likeness struct {
	format  *timetext.Format
	columns []*column
	rows    int
}

func newLikeness(rows []Row, width int, format *timetext.Format) *likeness {
	var events [][]string
	for _, row := range rows[:min(len(rows), probeRows)] {
		if row.Kind == Fields && len(row.Cells) == width && isEventLike(row.Cells, format) {
			events = append(events, row.Cells)
		}
	}
	l := &likeness{format: format, rows: len(events)}
	for i := range min(width, maxNamed) {
		l.columns = append(l.columns, profile(events, i, format))
	}
	return l
}

func (l *likeness) resembles(row Row) bool {
	if row.Kind == Comment || row.Kind == Marked || l.rows == 0 {
		return false
	}
	if row.Kind != Fields {
		return true
	}
	numbers, known := 0, 0
	for i, cell := range row.Cells[:min(len(row.Cells), len(l.columns))] {
		kind, _ := l.format.Classify([]byte(cell))
		switch {
		case kind != timetext.None && kind == l.columns[i].kind:
			numbers++
		case cell != "" && IsMissing(cell),
			l.columns[i].isText() && slices.ContainsFunc(l.columns, func(c *column) bool { return c.values[cell] > 0 }):
			known++
		}
	}
	return numbers+known >= 2 || known == 1 && len(row.Cells) >= 2
}

// isPositions recognises the header 0,1,2 that pandas gives to unnamed columns,
// where it cannot be an event.
func (l *likeness) isPositions(cells []string) bool {
	numbered := cells
	if cells[0] == "" {
		numbered = cells[1:]
	}
	for i, cell := range numbered {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return cells[0] == "" || slices.ContainsFunc(l.columns, func(c *column) bool {
		return l.rows > 2 && (c.numbers == 1 || c.epochs == c.numbers-1 && c.epochs > 0)
	})
}

// isOddOneOut reports whether cells, the first row, has words in two columns
// that hold only numbers otherwise.
func (l *likeness) isOddOneOut(cells []string) bool {
	words := 0
	for i, c := range l.columns {
		if c.numbers >= 3 && c.numbers == c.count-1 && !IsMissing(cells[i]) && !hasTime(cells[i:i+1], l.format) {
			words++
		}
	}
	return words >= 2
}

// findName returns the columns with a name, in any case unless one matches exactly.
func findName(names []string, wanted string) (found []int) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for i, name := range names {
			if same(name, wanted) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}
