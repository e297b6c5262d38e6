package scan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/table"
)

// maxCrossed bounds the events of a row that has lists at both ends, which a
// short line could otherwise make billions.
const maxCrossed = 10_000

var errCrossed = fmt.Errorf("has lists of sources and targets that make more than %d events", maxCrossed)

// modePrefixes keep the two kinds of node apart under --two-mode.
var modePrefixes = [2]string{"source:", "target:"}

// readRole sets b.codes[role] to the provisional codes of a row's sources or
// targets. There are none if it names nobody.
func (b *parsed) readRole(fields [][]byte, role int) error {
	f, parts := b.file, b.file.parts[role]
	b.codes[role], b.items = b.codes[role][:0], b.items[:0]
	if len(parts) > 1 && !b.listsInEach(fields, role) {
		return b.readJoinedID(fields, role)
	}
	if len(parts) == 1 {
		cell := table.Cell(fields, parts[0].Column)
		if !b.splitList(cell, role) {
			b.items = append(b.items, cell)
		}
	}
	for _, item := range b.items {
		id, err := b.readID(item)
		if err == nil {
			b.addID(id, role)
		} else if !f.missingIsNobody || !errors.Is(err, errMissing) {
			return err
		}
	}
	return nil
}

// splitList adds the items of a cell to b.items, if it is a list or an address.
func (b *parsed) splitList(cell []byte, role int) (ok bool) {
	f := b.file
	switch {
	case table.IsList(cell):
		b.splitArray(cell)
		return true
	case f.keepsLists || len(cell) == 0 || f.Grouped && role == table.Target:
		return false
	}
	before := len(b.items)
	if b.items, ok = table.Addresses(b.items, cell); f.separator == 0 || ok && (len(b.items) > before+1 || !slices.Contains(cell, f.separator) || slices.Contains(cell, '<')) {
		return ok
	}
	b.items = table.SplitItems(b.items[:before], cell, f.separator)
	return true
}

func (b *parsed) splitArray(cell []byte) {
	for item := range table.ListItems(cell) {
		var ok bool
		if b.items, ok = table.Addresses(b.items, item); !ok {
			b.items = append(b.items, item)
		}
	}
}

// listsInEach reports whether the columns of a target are lists such as To and Cc,
// and not the parts of one ID. If so, b.items has all their items.
func (b *parsed) listsInEach(fields [][]byte, role int) (some bool) {
	f := b.file
	if role != table.Target || f.Grouped || len(f.parts[table.Source]) > 1 {
		return false
	}
	for _, p := range f.parts[role] {
		cell := table.Cell(fields, p.Column)
		if table.IsMissing(string(cell)) {
			continue
		}
		if some = b.splitList(cell, role); !some {
			return false
		}
	}
	return some
}

// readJoinedID reads an ID that is made of several columns.
func (b *parsed) readJoinedID(fields [][]byte, role int) error {
	f := b.file
	var joined []byte
	somebody := false
	for _, p := range f.parts[role] {
		cell := table.Cell(fields, p.Column)
		if table.IsList(cell) {
			return errListPart
		}
		id, err := b.readID(cell)
		if f.missingIsNobody && errors.Is(err, errMissing) {
			return nil
		} else if err != nil {
			return err
		}
		somebody = somebody || !f.nobody[string(id)]
		for _, c := range id {
			if c == '+' || c == '\\' { // so that no two IDs become one
				joined = append(joined, '\\')
			}
			joined = append(joined, c)
		}
		joined = append(joined, '+')
	}
	if somebody {
		b.addID(joined[:len(joined)-1], role)
	}
	return nil
}

var errListPart = errors.New("has a list as one of its parts")

func (b *parsed) addID(id []byte, role int) {
	f := b.file
	if f.nobody != nil && f.nobody[string(id)] {
		return
	}
	if f.TwoMode {
		b.buffer = append(append(b.buffer[:0], modePrefixes[role]...), id...)
		id = b.buffer
	}
	b.codes[role] = append(b.codes[role], b.names.Code(id))
}

// addPairs adds an event from each source of a row to each target. Whoever has
// nobody at the other end gets an event that leads nowhere, and so exists.
func (b *parsed) addPairs(add func(u, v uint32)) {
	sources, targets := b.codes[table.Source], b.codes[table.Target]
	for _, u := range sources {
		for _, v := range targets {
			add(u, v)
		}
	}
	switch {
	case len(sources) > 0 && len(targets) > 0:
	case b.file.Grouped:
		for _, u := range sources {
			add(u, alone)
		}
	default:
		for _, u := range slices.Concat(sources, targets) {
			add(u, u)
		}
	}
}

// alone is the code of a group that the collector makes for one node.
const alone = 1<<32 - 1
