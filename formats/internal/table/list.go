package table

import (
	"bytes"
	"iter"
)

// ListMark starts a cell that holds an array, and each of its items. A text cell
// cannot start so, since it is trimmed.
const ListMark = 0x1f

// IsList reports whether a cell holds an array of JSON or Parquet.
func IsList[T string | []byte](cell T) bool { return len(cell) > 0 && cell[0] == ListMark }

// ListItems gives the items of an array.
func ListItems(cell []byte) iter.Seq[[]byte] {
	if len(cell) == 1 {
		return func(func([]byte) bool) {}
	}
	return bytes.SplitSeq(cell[2:], []byte{ListMark})
}

// SplitItems appends the items between separators, without the brackets and
// quotes that Python, R and PostgreSQL put around them.
func SplitItems(items [][]byte, cell []byte, separator byte) [][]byte {
	inner, bracketed := unbracket(cell)
	for item := range bytes.SplitSeq(inner, []byte{separator}) {
		if item = trim(item); bracketed && len(item) >= 2 && item[0] == item[len(item)-1] && (item[0] == '"' || item[0] == '\'') {
			item = item[1 : len(item)-1]
		}
		if len(item) > 0 {
			items = append(items, item)
		}
	}
	return items
}

func unbracket(cell []byte) (inner []byte, ok bool) {
	for _, pair := range [...][2]string{{"[", "]"}, {"{", "}"}, {"(", ")"}, {"c(", ")"}, {"frozenset({", "})"}} {
		if rest, opens := bytes.CutPrefix(cell, []byte(pair[0])); opens && bytes.HasSuffix(rest, []byte(pair[1])) {
			return rest[:len(rest)-len(pair[1])], true
		}
	}
	return cell, false
}
