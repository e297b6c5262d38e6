package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A sample is the rows of events that a layout is chosen from.
type sample struct {
	*Hints
	names             []string
	labels            []label
	rows              [][]string
	width             int
	uneven            int // rows of another width
	konect, bipartite bool
	columns           map[int]*column
	given             [End + 1][]Part // by flags
	known             choice          // by flags and names
}

func newSample(rows []Row, found head, h *Hints) (*sample, error) {
	s := &sample{Hints: h, names: found.names, columns: map[int]*column{}}
	if first := rows[0]; first.Kind != Fields && len(first.Cells) == 2 {
		switch strings.TrimLeft(first.Cells[0], "%") {
		case "bip":
			s.bipartite = true
			fallthrough
		case "sym", "asym":
			s.konect = true
		}
	}
	body := slices.DeleteFunc(slices.Clone(rows[found.first:]), func(row Row) bool {
		return row.Kind == Comment || s.names != nil && slices.Equal(row.Cells, s.names)
	})
	if slices.ContainsFunc(body, func(row Row) bool { return row.Kind == Fields }) {
		body = slices.DeleteFunc(body, func(row Row) bool { return row.Kind != Fields })
	}
	if len(body) == 0 {
		if len(s.names) < Roles || found.titles > 0 && !h.namesColumns(s.names, len(s.names)) {
			return nil, notEvents("it has no time column, or too few ID columns: no row holds two IDs and a number or a date" + timeAdvice)
		}
		return nil, ErrHeaderOnly
	}
	s.width, s.rows = usualWidth(body), make([][]string, 0, len(body))
	for _, row := range body {
		if s.rows = append(s.rows, row.Cells); len(row.Cells) != s.width {
			s.uneven++
		}
	}
	if s.names != nil && !h.Typed {
		s.alignHeader()
	}
	s.labels = labelsOf(s.names)
	return s, nil
}

const timeAdvice = " (--time names the column, --time-format its spelling and --delimiter what separates columns)"

// alignHeader mends a header that is one cell off for a known reason.
func (s *sample) alignHeader() {
	isTime := func(name string) bool { return labelOf(name).timeRank() >= timeName }
	switch at := slices.IndexFunc(s.names, isTime); {
	case len(s.names) == s.width+1 && s.blanks() && at >= 0 && at < s.width && isTime(s.names[at+1]):
		// The splitter has joined each date with its time of day.
		s.names = slices.Delete(slices.Clone(s.names), at+1, at+2)
	case len(s.names) == s.width-1 && s.hasRowNames():
		s.names = append([]string{""}, s.names...)
	}
}

// hasRowNames recognises R's write.table, which numbers the rows in a column
// that the header does not count.
func (s *sample) hasRowNames() bool {
	first := profile(s.rows, 0, &s.Format)
	last := profile(s.rows, s.width-1, &s.Format)
	return s.uneven == 0 && len(first.values) == len(s.rows) && first.isNumber() && first.fractions == 0 &&
		(s.blanks() || first.isCounter()) && (first.isCounter() || first.low == 1 && first.falls == 0 && !last.isText())
}

// span returns the number of columns that have a name or are usually there.
func (s *sample) span() int { return max(s.width, len(s.names)) }

func (s *sample) column(index int) *column {
	c := s.columns[index]
	if c == nil {
		if c = profile(s.rows, index, &s.Format); index < len(s.labels) {
			c.label = s.labels[index]
		}
		s.columns[index] = c
	}
	return c
}

// joined returns what the sample shows of a time that may be in several columns.
func (s *sample) joined(parts []Part) *column {
	if len(parts) == 1 {
		return s.column(parts[0].Column)
	}
	rows := make([][]string, len(s.rows))
	for i, row := range s.rows {
		rows[i] = []string{string(JoinTime(nil, row, parts, s.Format.IsFixed()))}
	}
	c := profile(rows, 0, &s.Format)
	c.index = parts[0].Column
	return c
}

// followPrior lets a file without a header follow the one before it, as the
// parts of a split file or a day with few events need. own is the error of the
// file's own reading.
func (s *sample) followPrior(l *Layout, own error) error {
	p := s.Prior
	if p == nil || s.names != nil || p.Width != s.width || s.joined(p.Of(Time)).kind != p.Format.Kind {
		return own
	}
	sameTime := own == nil && l.Columns[Time] == p.Columns[Time]
	switch {
	case own == nil && l.Columns == p.Columns:
		l.sure, l.rows = l.sure || p.sure, l.rows+p.rows
	case own == nil && l.sure && !sameTime:
	case sameTime && p.Header != nil && s.Wanted[Source]+s.Wanted[Target] != "", own != nil && !errors.Is(own, ErrNotEvents),
		own == nil && len(s.rows) < fewForWeights && (p.sure || p.rows >= fewForWeights):
		l.Columns, l.Parts, l.Header, l.sure, l.rows = p.Columns, p.Parts, p.Header, p.sure, p.rows
		l.shown = p.shown
		return nil
	case own == nil && (sameTime || !p.sure || len(s.rows) < fewForWeights):
		return doubt("its columns seem to be in another order than those of the file before it: give %s or %s to read all files alike",
			l.flags(), p.flags())
	}
	return own
}

// If at most one row in faultyRows has another width, those rows are taken for faults,
// and not for rows that leave out an optional column.
const faultyRows = 50

// finish sets all that follows from the choice of columns.
func (s *sample) finish(l *Layout) error {
	source, target, times := s.column(l.Columns[Source]), s.column(l.Columns[Target]), s.joined(l.Of(Time))
	if err := s.checkEnd(l, times); err != nil {
		return err
	}
	needed, used := l.Needed(), slices.Max(l.Used())+1
	l.MinWidth, l.MaxWidth = needed, s.span()
	if l.Ending != Instant { // most rows may be open
		l.MaxWidth = max(l.MaxWidth, used)
	}
	even := s.uneven*commonCells <= len(s.rows)
	switch {
	case s.names != nil && used == len(s.names) && !s.blanks():
		l.MaxWidth = len(s.names) // more cells mean an unquoted delimiter in one of ours
	case s.names == nil && !even:
		l.MaxWidth = MaxColumns
	}
	if endsRow := used > needed && used >= s.width; s.blanks() && even && !endsRow && (s.column(needed).isNumber() || s.uneven*faultyRows <= len(s.rows) && len(s.rows) >= fewForWeights) {
		l.MinWidth = max(needed, s.width) // a missing cell moves the later ones left
	}
	l.NumericIDs = source.numbers == source.count && target.numbers == target.count && source.numbers > 0
	l.FloatIDs = l.NumericIDs && source.fractions+target.fractions == 0 && (source.isFloatSpelled() || target.isFloatSpelled())
	l.MarkedRows = s.column(0).isText() && !s.Typed
	l.Unproven = !l.sure && times.isConstant() && times.low == 1 && len(s.rows) >= fewForWeights
	s.advise(l, times)
	if s.ForNoise {
		l.NumericIDs, l.FloatIDs, l.MarkedRows = true, true, !s.Typed
	}
	if l.Format = s.Format; l.Format.Kind == timetext.None {
		l.Format.Kind = times.kind
	}
	if l.Format.Kind == timetext.None {
		l.Format.Kind = timetext.Date
	}
	if l.Format.Kind == timetext.Number && times.isSerial() {
		l.Warnings = append(l.Warnings, Warning{"spreadsheet-days", "the times may be a spreadsheet's dates, counted in days: to use dates and durations such as 1h with them, give --time-format spreadsheet"})
	}
	if l.Format.Kind == timetext.Number && l.Format.Mark == 0 {
		return chooseMark(l, times)
	}
	return nil
}

// chooseMark sets the decimal mark if some times can have only one.
func chooseMark(l *Layout, times *column) error {
	var points, commas int
	for cell, count := range times.values {
		if !strings.Contains(cell, ".") && !strings.Contains(cell, ",") {
			continue
		}
		switch timetext.MarkOf([]byte(cell)) {
		case '.':
			points += count
		case ',':
			commas += count
		}
	}
	if points > commas {
		l.Format.Mark = '.'
	} else if commas > 0 {
		l.Format.Mark = ','
	}
	if points > 0 && commas > 0 && min(points, commas)*strayCells > times.count {
		return doubt("the times have both decimal points and decimal commas: write them one way, or give --time-format decimal-point or decimal-comma")
	}
	return nil
}

func flagsFor(columns [Roles]int) string { return (&Reading{Columns: columns}).flags() }
