package scan

import (
	"bytes"
	"unicode/utf8"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// addFields adds the event of a row whose cells are by column.
func (b *parsed) addFields(line int, fields [][]byte) {
	f := b.file
	var start, end timetext.Result
	var err error
	if !f.readDigits(fields, &start) {
		if start, err = b.readTime(b.timeText(fields, table.Time)); err != nil {
			if !f.IsHeader(fields) {
				b.reject(line, f.subject(table.Time), err)
			}
			return
		}
	}
	if f.simple && f.separator == 0 {
		u, plainSource := b.readPlainID(table.Cell(fields, f.Columns[table.Source]))
		if v, plainTarget := b.readPlainID(table.Cell(fields, f.Columns[table.Target])); plainSource && plainTarget {
			b.note(line, &start)
			b.addEvent(u, v, &start, &end)
			return
		}
	}
	for role := range b.codes {
		if err = b.readRole(fields, role); err != nil {
			b.reject(line, f.subject(role), err)
			return
		}
	}
	sources, targets := len(b.codes[table.Source]), len(b.codes[table.Target])
	if min(sources, targets) > 1 && sources*targets > maxCrossed {
		b.reject(line, "the row", errCrossed)
		return
	}
	if sources == 0 && (targets == 0 || f.Grouped) {
		b.lists.count(true, 0)
		return
	}
	if f.Ending != table.Instant {
		if end, err = b.readEnd(line, b.timeText(fields, table.End), &start); err != nil {
			b.reject(line, f.subject(table.End), err)
			return
		}
		b.note(line, &end)
	}
	b.note(line, &start) // once, so that a row with a list is one witness
	if sources == 1 && targets == 1 {
		b.addEvent(b.codes[table.Source][0], b.codes[table.Target][0], &start, &end)
		return
	}
	before := len(b.events)
	b.addPairs(func(u, v uint32) { b.addEvent(u, v, &start, &end) })
	b.lists.count(min(sources, targets) == 0, len(b.events)-before)
}

// readDigits is the short way to the commonest time, one that is only digits. It
// reports whether the row has such a time.
func (f *eventFile) readDigits(fields [][]byte, time *timetext.Result) bool {
	const safeDigits = 18 // fit an int64
	if !f.simple || !f.wholeTimes {
		return false
	}
	digits, whole := table.Cell(fields, f.Columns[table.Time]), int64(0)
	if len(digits) == 0 || len(digits) > safeDigits {
		return false
	}
	for _, c := range digits {
		if c-'0' > 9 {
			return false
		}
		whole = 10*whole + int64(c-'0')
	}
	time.Whole = whole
	return true
}

// note keeps what a time of the next event shows of how times are written.
func (b *parsed) note(line int, r *timetext.Result) {
	if b.orders[r.Order] == 0 {
		b.orders[r.Order] = line
	}
	if b.file.options.ForNoise {
		b.noteTime(line, r)
	}
	b.shortYear = b.shortYear || r.ShortYear
}

func (b *parsed) addEvent(u, v uint32, start, end *timetext.Result) {
	if start.Shift != 0 || end.Shift != 0 {
		b.shifts = append(append(b.shifts, make([]shift, len(b.events)-len(b.shifts))...), shift{start.Shift, end.Shift})
	}
	if start.Cut != 0 {
		b.cuts = append(b.cuts, cutTime{len(b.events), start.Cut})
	}
	if b.file.Ending != table.Instant {
		if b.ends == nil {
			b.ends = make([]timetext.Value, 0, cap(b.events))
		}
		b.ends = append(b.ends, end.Value)
	}
	b.events = append(b.events, Event{u, v, start.Value})
}

// timeText returns the time or the end of a row. It is valid until b.buffer is used.
func (b *parsed) timeText(fields [][]byte, role int) []byte {
	parts := b.file.parts[role]
	if len(parts) == 1 {
		return table.Cell(fields, parts[0].Column)
	}
	if role == table.End && table.IsMissing(string(table.Cell(fields, parts[len(parts)-1].Column))) {
		return nil // the start's date, with no time of day
	}
	b.buffer = table.JoinTime(b.buffer[:0], fields, parts, b.file.Format.IsFixed())
	return b.buffer
}

func (b *parsed) readTime(text []byte) (timetext.Result, error) {
	r, err := b.file.parseTime(text)
	if err == nil {
		return r, nil
	}
	if !utf8.Valid(text) { // a no-break space in Windows-1252
		text, _ = input.Western(text)
	}
	if text = bytes.TrimFunc(text, nodes.IsBlank); table.IsMissing(string(text)) {
		return r, errMissing
	}
	return b.file.parseTime(text)
}
