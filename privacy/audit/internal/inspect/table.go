package inspect

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"github.com/tempohash/tempohash/formats/release"
)

const magic = "PAR1"

var creator = regexp.MustCompile(`^tempohash version \d\(build parquet-go\)$`)

// expected is what the format prescribes for a Parquet file. It is zero for a
// foreign file, which is only scanned.
type expected struct {
	path, stamp string
	columns     map[string]format.Type
	// order names the columns by which rows ascend.
	order      []string
	supernodes int64
}

func expect(m *release.Manifest, file int) expected {
	e := expected{path: m.Files[file].Path, supernodes: int64(m.Supernodes)}
	e.stamp = m.Salt + "/" + strings.TrimSuffix(e.path, ".age")
	if file%(m.Hashes+1) != 0 {
		e.columns, e.order = map[string]format.Type{"u": format.Int32, "v": format.Int32, "t": format.Int64}, []string{"t", "u", "v"}
		return e
	}
	e.columns, e.order = map[string]format.Type{"pseudonym": format.ByteArray}, []string{"pseudonym"}
	for j := range m.Hashes {
		e.columns[fmt.Sprint("h", j)] = format.Int32
	}
	return e
}

// A table is a Parquet file under inspection.
type table struct {
	*inspector
	expected
	content *io.SectionReader
	meta    format.FileMetaData
	// parts are the stretches of the file that are accounted for.
	parts []stretch
	// last is the sort key of the latest row.
	last []int64
}

type stretch struct{ from, length int64 }

func (t *table) fault(kind, problem string) {
	if t.path != "" {
		t.add(kind, t.path, problem)
	}
}

func (in *inspector) table(ctx context.Context, content *io.SectionReader, e expected) {
	t := &table{inspector: in, expected: e, content: content}
	if !t.footer() {
		t.fault(Damaged, "is not a Parquet file that can be read")
		return
	}
	for _, group := range t.meta.RowGroups {
		keys := make([][]int64, len(t.order))
		for i := range group.Columns {
			if ctx.Err() != nil {
				return
			}
			chunk := &group.Columns[i]
			t.index(chunk.ColumnIndexOffset, chunk.ColumnIndexLength, new(format.ColumnIndex), chunk.MetaData.Type)
			t.index(chunk.OffsetIndexOffset, chunk.OffsetIndexLength, new(format.OffsetIndex), chunk.MetaData.Type)
			name := strings.Join(chunk.MetaData.PathInSchema, ".")
			values := t.chunk(&chunk.MetaData, name)
			if place := slices.Index(t.order, name); place >= 0 {
				keys[place] = values
			}
		}
		t.checkOrder(keys)
	}
	t.gaps()
}

func (t *table) footer() bool {
	size := t.content.Size()
	tail := section(t.content, size-8, 8)
	if string(section(t.content, 0, 4)) != magic || tail == nil || string(tail[4:]) != magic {
		return false
	}
	length := int64(binary.LittleEndian.Uint32(tail))
	s, ok := decode(section(t.content, size-8-length, length), &t.meta)
	if !ok || len(t.meta.Schema) == 0 {
		return false
	}
	t.parts = []stretch{{0, 4}, {size - 8 - length, int64(s.size)}, {size - 8, 8}}

	// allowed counts the strings that may stand in the footer.
	allowed := map[string]int{"Row": 1, "Node": 1, t.stamp: 1, "tempohash": 1}
	if creator.MatchString(t.meta.CreatedBy) {
		allowed[t.meta.CreatedBy]++
	}
	for _, element := range t.meta.Schema[1:] {
		allowed[element.Name]++
		if kind, ok := t.columns[element.Name]; !ok || kind != element.Type.V {
			t.fault(Column, fmt.Sprintf("has a column %q that the format does not allow", masked(element.Name)))
			t.scanner.Foreign([]byte(element.Name))
		}
	}
	for _, group := range t.meta.RowGroups {
		for _, chunk := range group.Columns {
			if path := chunk.MetaData.PathInSchema; len(path) == 1 && allowed[path[0]] > 0 {
				allowed[path[0]]++
			}
			t.allowBounds(allowed, &chunk.MetaData.Statistics, chunk.MetaData.Type)
		}
	}
	if len(t.meta.KeyValueMetadata) == 0 {
		t.fault(Damaged, "lacks the stamp that ties it to its release")
	}
	named := false
	for _, entry := range t.meta.KeyValueMetadata {
		if entry.Key != "tempohash" || entry.Value != t.stamp {
			t.fault(Metadata, fmt.Sprintf("has metadata under %q that the format does not allow", masked(entry.Key)))
			named = true
		}
	}
	if !t.onlyAllowed(s, allowed) && !named {
		t.fault(Metadata, "has metadata in its footer that the format does not allow")
	}
	return true
}

// allowBounds allows a chunk's or page's least and greatest value.
func (t *table) allowBounds(allowed map[string]int, s *format.Statistics, kind format.Type) {
	for _, bound := range [][]byte{s.Min, s.Max, s.MinValue, s.MaxValue} {
		if t.isValue(bound, kind) {
			allowed[string(bound)]++
		}
	}
}

// isValue reports whether a bound could be a value of a release's column. An index
// cuts a pseudonym short, and raises the last byte of an upper bound.
func (t *table) isValue(bound []byte, kind format.Type) bool {
	switch kind {
	case format.Int32:
		return len(bound) == 4 && int64(binary.LittleEndian.Uint32(bound)) < t.supernodes
	case format.Int64:
		return len(bound) == 8
	default:
		return pseudonymBound.Match(bound)
	}
}

var pseudonymBound = regexp.MustCompile(`^p[0-9a-f]{14}[0-9:a-g][0-9a-f]?$`)

// onlyAllowed shows the scanner the other strings of a structure.
func (t *table) onlyAllowed(s structure, allowed map[string]int) bool {
	for _, text := range s.strings {
		if allowed[string(text)]--; allowed[string(text)] < 0 && len(text) > 0 {
			t.scanner.Foreign(text)
			s.exact = false
		}
	}
	return s.exact
}

// index checks one of a chunk's two page indexes.
func (t *table) index(from int64, length int32, into any, kind format.Type) {
	s, ok := decode(section(t.content, from, int64(length)), into)
	if !ok {
		return // its bytes stay unaccounted for
	}
	t.parts = append(t.parts, stretch{from, int64(s.size)})
	allowed := map[string]int{}
	for _, bound := range s.strings {
		t.allowBounds(allowed, &format.Statistics{Min: bound}, kind)
	}
	if !t.onlyAllowed(s, allowed) {
		t.fault(Metadata, "has metadata in a page index that the format does not allow")
	}
}

func (t *table) checkOrder(keys [][]int64) {
	if len(keys) == 0 || slices.ContainsFunc(keys, func(column []int64) bool { return len(column) != len(keys[0]) }) {
		return
	}
	key := make([]int64, len(keys))
	for row := range keys[0] {
		for i := range keys {
			key[i] = keys[i][row]
		}
		if slices.Compare(t.last, key) >= 0 {
			t.fault(RowOrder, "has rows that are out of order or repeated, which can give away the order of the input")
			return
		}
		t.last = append(t.last[:0], key...)
	}
}

// gaps finds the bytes that belong to no part of the file.
func (t *table) gaps() {
	slices.SortFunc(t.parts, func(a, b stretch) int { return cmp.Compare(a.from, b.from) })
	var end, hidden int64
	for _, part := range t.parts {
		if gap := part.from - end; gap > 0 {
			t.scanner.Foreign(section(t.content, end, min(gap, maxPiece)))
			hidden += gap
		}
		end = max(end, part.from+part.length)
	}
	if hidden > 0 {
		t.fault(HiddenBytes, fmt.Sprintf("has %d bytes that belong to no part of the Parquet file", hidden))
	}
}
