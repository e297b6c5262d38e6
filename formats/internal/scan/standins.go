package scan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/table"
)

// listNotes counts the rows that do not make one event between two nodes.
type listNotes struct {
	lists, lonely int
	surplus       int // their events, less their number
}

func (n *listNotes) count(lonely bool, events int) {
	if n.surplus += events - 1; lonely {
		n.lonely++
	} else {
		n.lists++
	}
}

func (n *listNotes) add(more listNotes) {
	*n = listNotes{n.lists + more.lists, n.lonely + more.lonely, n.surplus + more.surplus}
}

func (c *collector) tellOfRows() {
	if c.lists.lists > 0 {
		c.notice("%s a list, read as one event for each item", counted(c.lists.lists, "row holds", "rows hold"))
	}
	if c.lists.lonely > 0 {
		c.notice("%s nobody at one end or both", counted(c.lists.lonely, "row has", "rows have"))
	} else if c.nobody != nil && c.lists.lists == 0 {
		c.warn("nobody-unused", "no row has an ID of --nobody: check how they are spelled")
	}
	if c.swallowed.count > 0 {
		c.warn("quoted-rows", "%s like events, but inside a quoted field (first at %v): give --quotes no if quotes are plain text, or --quotes multiline if this is right",
			counted(c.swallowed.count, "line looks", "lines look"), c.swallowed.first)
	}
}

// standInWords are what exports write where they know no one.
var standInWords = []string{
	"-", "--", "?", "??", ".", "unknown", "unk", "none", "null", "nil", "n/a", "missing", "nobody", "anonymous", "unidentified", "other", "[deleted]", "(none)", "(unknown)",
	"undisclosed-recipients:;", "undisclosed recipients:;", "unbekannt", "inconnu", "desconocido", "0x0000000000000000000000000000000000000000",
}

// maxStandIns is the most negative numbers that are taken for codes, and not IDs.
const maxStandIns = 5

// warnOfStandIns looks for nodes that are no one, or are several.
func (c *collector) warnOfStandIns() {
	var words, negative, lists int
	separator := byte(0)
	c.nodes.EachText(func(id string) {
		prefix := ""
		if c.hints.TwoMode {
			prefix, id = id[:len(modePrefixes[0])], id[len(modePrefixes[0]):]
		}
		switch at := strings.IndexAny(id, ",;|"); {
		case len(id) > 1 && id[0] == '-' && strings.Trim(id[1:], "0123456789") == "":
			negative++
		case !table.IsMissing(id) && slices.ContainsFunc(standInWords, func(word string) bool { return len(word) == len(id) && strings.EqualFold(word, id) }):
			words++
		case at >= 0 && c.separator == 0 && !c.keepsLists && c.isList(prefix, id, id[at]):
			lists, separator = lists+1, max(separator, id[at])
		}
	})
	if negative > maxStandIns || 2*negative >= len(c.nodes.IDs) {
		negative = 0
	}
	if n := words + negative + c.farNines(); n > 0 {
		c.warn("placeholder-ids", "%s like a placeholder (a negative number, all nines, or a word for no one), which joins all who meet it: "+
			"if so, list it in --nobody", counted(n, "ID looks", "IDs look"))
	}
	if lists > 0 {
		c.warn("list-ids", "%s like a list, and read as one node: to split such cells, give --split '%c'", counted(lists, "ID looks", "IDs look"), separator)
	}
}

// isList reports whether id has items, and one of them is a node too.
func (c *collector) isList(prefix, id string, separator byte) bool {
	items := table.SplitItems(nil, []byte(id), separator)
	return len(items) > 1 && slices.ContainsFunc(items, func(item []byte) bool {
		if n, err := strconv.Atoi(string(item)); err == nil && prefix == "" {
			return n >= 0 && n < len(c.nodes.Direct()) && c.nodes.Direct()[n] != 0
		}
		return c.nodes.HasText(prefix + string(item))
	})
}

// farNines looks for a code for "unknown" such as 9999. It returns 1 if the longest ID is
// three nines or more, and no other is as long.
func (c *collector) farNines() int {
	var longest, second string
	for _, id := range c.nodes.IDs {
		if len(id) > len(longest) {
			longest, second = id, longest
		} else if len(id) > len(second) {
			second = id
		}
	}
	if len(longest) > 2 && len(longest) > len(second) && len(c.nodes.IDs) > maxStandIns && strings.Trim(longest, "9") == "" {
		return 1
	}
	return 0
}
