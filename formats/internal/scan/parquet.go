package scan

import (
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/pages"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// batchText ends a batch of long IDs early.
const batchText = 4 << 20

func (b *parsed) isFull() bool { return b.names.Size() >= batchText || len(b.events) >= batchRows }

func (s *scanner) readParquet(f *input.File) error {
	source, err := pages.Open(f.Whole)
	if err != nil {
		return err
	}
	if len(source.Names) > table.MaxColumns {
		return fmt.Errorf("it %w", errColumns)
	}
	layout, err := s.detectParquet(source)
	if name, value, ok := s.partitionColumn(err); ok && s.hints.NamesEnds(source.Names) && !slices.Contains(source.Names, name) {
		source.AddConstant(name, value)
		layout, err = s.detectParquet(source)
	}
	if err != nil {
		return err
	}
	for role := range table.End + 1 {
		for _, p := range layout.Of(role) {
			if !source.Usable(p.Column) {
				return fmt.Errorf("column %d is a list of lists, or of a type that cannot be the %s: choose another with %s", p.Column+1, layout.Name(role), layout.Flag(role))
			}
		}
	}
	file := s.begin(f.Name, "Parquet", "row", layout)
	first := 1
	for group, size := range source.Groups {
		g := &rowGroup{file: file, source: source, index: group, row: first, end: first + int(size)}
		if err := s.start(g.parse); err != nil {
			return err
		}
		first = g.end
	}
	// The file must stay open until its tasks are done.
	done := make(chan struct{})
	if err := s.inTurn(func(func(*parsed) error) error { close(done); return nil }); err != nil {
		return err
	}
	select {
	case <-done:
	case <-s.ctx.Done():
	}
	return s.ctx.Err()
}

func (s *scanner) detectParquet(source *pages.File) (*table.Layout, error) {
	const sampleCells = 1 << 18 // keeps the sample of a very wide table to some megabytes
	limit := min(table.SampleRows, sampleCells/max(1, len(source.Names)))
	sample, err := source.Sample(limit)
	if err != nil {
		return nil, err
	}
	rows := []table.Row{{Cells: source.Names}}
	for i, cells := range sample {
		rows = append(rows, table.Row{Cells: cells, Line: i + 1})
	}
	hints := s.hintsNow()
	hints.Typed, hints.Header = true, table.Yes
	return table.DetectRows(rows, len(sample) < limit, hints)
}

// A rowGroup is the task of parsing one.
type rowGroup struct {
	file     *eventFile
	source   *pages.File
	index    int
	row, end int             // counted from 1 in the file
	cursors  []*pages.Cursor // one for each used column
	texts    [][]byte        // the latest row, by column
}

func (g *rowGroup) parse(emit func(*parsed) error) error {
	defer func() {
		for _, c := range g.cursors {
			c.Close()
		}
	}()
	for g.row < g.end {
		b := g.file.newBatch(min(g.end-g.row, batchRows))
		if err := g.fill(b); err != nil {
			return fmt.Errorf("%s: %w", g.file.name, err)
		}
		if err := emit(b); err != nil {
			return err
		}
	}
	return nil
}

// fill parses the next rows. It is apart from parse so that it recovers only
// from the library's panics, and not from the caller's.
func (g *rowGroup) fill(b *parsed) (err error) {
	defer pages.Recover(&err)
	if g.cursors == nil {
		for _, column := range g.file.used {
			g.cursors = append(g.cursors, g.source.Cursor(g.index, column))
		}
		g.texts = make([][]byte, len(g.source.Names))
	}
	for end := g.row + cap(b.events); g.row < end && !b.isFull(); {
		n := end - g.row
		for _, c := range g.cursors {
			ahead, err := c.Fill()
			if err != nil {
				return err
			}
			n = min(n, ahead)
		}
		if g.addIntegers(b, n) {
			g.row += n
			continue
		}
		for ; n > 0 && !b.isFull(); n-- {
			if err := g.addRow(b); err != nil {
				return err
			}
		}
	}
	for i, c := range g.cursors {
		isUsed := func(p table.Part) bool { return p.Column == g.file.used[i] }
		if c.Rounded() && slices.ContainsFunc(slices.Concat(g.file.parts[:table.Time]...), isUsed) {
			b.inexact = true
		}
		if g.row == g.end && err == nil {
			err = c.CheckEnd()
		}
	}
	return err
}

// addIntegers is the fast path, for n rows of integers without a null.
func (g *rowGroup) addIntegers(b *parsed, n int) bool {
	if !g.file.simple || len(b.events)+n > cap(b.events) {
		return false
	}
	cursor := func(role int) *pages.Cursor { return g.cursors[slices.Index(g.file.used, g.file.Columns[role])] }
	source, target, times := cursor(table.Source), cursor(table.Target), cursor(table.Time)
	perUnit := times.PerUnit()
	if source.PerUnit()+target.PerUnit() > 2 || perUnit == 1 && g.file.Format.Kind != timetext.Number {
		return false
	}
	us, vs, ts := source.Integers(n), target.Integers(n), times.Integers(n)
	if len(us) != n || len(vs) != n || len(ts) != n {
		return false
	}
	events := b.events[len(b.events) : len(b.events)+n]
	for i := range events {
		u, v := us[i], vs[i]
		if events[i] = (Event{uint32(u), uint32(v), timetext.Value{Whole: ts[i]}}); uint64(u|v) >= nodes.Named {
			events[i].U, events[i].V = b.names.IntegerCode(u), b.names.IntegerCode(v)
		}
	}
	if perUnit == 1 {
		perUnit = g.file.Format.PerSecond
	}
	toSeconds(events, perUnit)
	b.events = b.events[:len(b.events)+n]
	for _, c := range g.cursors {
		c.Skip(n)
	}
	return true
}

// addRow reads one row as the text that its values stand for.
func (g *rowGroup) addRow(b *parsed) (err error) {
	for i, c := range g.cursors {
		text := &g.texts[g.file.used[i]]
		if *text, err = c.AppendCell((*text)[:0]); err != nil {
			return err
		}
	}
	b.addFields(g.row, g.texts)
	g.row++
	return nil
}
