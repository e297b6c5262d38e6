package input

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"
)

func lazyPattern(pattern string) func(string) bool {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
	return func(name string) bool { return compiled().MatchString(name) }
}

// What the name of a file in a folder or an archive says of it.
var (
	hasOtherEnding = lazyPattern(`(?i)\.(md|rst|pdf|docx?|rtf|html?|png|jpe?g|gif|svg|py|r|m|sh|ipynb|bib|cff|ya?ml|md5|sha256|crc)$`)
	hasTableEnding = lazyPattern(`(?i)\.(csv|tsv|tab|psv|dat|edges|edgelist|tij|parquet|pq|jsonl?|ndjson|xlsx|gz|tgz|zst|bz2|zip|tar)$`)
	// KONECT describes the network out.NAME in meta.NAME, and its nodes in ent.NAME.
	startsLikeKONECT = lazyPattern(`^(meta|ent)\.[A-Za-z]`)
	startsLikeProse  = lazyPattern(`(?i)^(read_?me|licen[sc]e|copying|citation|changelog)`)
)

// isHidden reports whether a name is one that systems and tools leave behind.
func isHidden(name string) bool {
	switch name {
	case ".", "..":
		return false
	case "__MACOSX", "Thumbs.db", "desktop.ini", "_SUCCESS", "_metadata", "_common_metadata", "_temporary":
		return true
	}
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
}

func segments(path string) []string { return strings.Split(strings.ReplaceAll(path, `\`, "/"), "/") }

func baseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }

// wanted reports whether the member at a path may hold events.
func (w *Walker) wanted(path, fullName string) bool {
	parts := segments(path)
	base := parts[len(parts)-1]
	switch {
	case slices.ContainsFunc(parts[:len(parts)-1], isHidden):
	case isHidden(base):
		// macOS and Office keep notes on each file under its name, with these in front.
		if hasTableEnding(base) && !strings.HasPrefix(base, "._") && !strings.HasPrefix(base, "~$") {
			w.warn("left-out", "left out "+printable(fullName)+", which is hidden: if it holds events, name it or rename it")
		}
	case hasOtherEnding(base) || startsLikeKONECT(base) && !hasTableEnding(base) && !strings.HasSuffix(base, ".txt"):
		w.Skip(printable(fullName))
	default:
		return true
	}
	return false
}

// isProse reports whether a member is a README or the like. Its name is not enough,
// since citations.txt may be a network: it must not start like a table either.
func isProse(name string, head []byte) bool {
	if !startsLikeProse(name) || hasTableEnding(name) {
		return false
	}
	var rows [][]byte
	for line := range bytes.Lines(head) {
		cut := len(head) == headSize && !bytes.HasSuffix(line, []byte("\n"))
		if line = bytes.TrimSpace(line); !cut && len(line) > 0 && line[0] != '#' && line[0] != '%' {
			rows = append(rows, line)
		}
	}
	if len(rows) < 2 {
		// Too little shows, so only a document's very name counts.
		stem := strings.TrimSuffix(strings.ToLower(name), ".txt")
		return strings.HasPrefix(stem, "read") || slices.Contains([]string{"license", "licence", "copying", "citation", "changelog"}, stem)
	}
	last := rows[len(rows)-1]
	for _, delimiters := range []string{",", "\t", ";", "|", " \t"} {
		width := func(row []byte) int {
			return len(bytes.FieldsFunc(row, func(r rune) bool { return strings.ContainsRune(delimiters, r) }))
		}
		alike := 0
		for _, row := range rows {
			if width(row) == width(last) && bytes.ContainsAny(row, "0123456789") {
				alike++
			}
		}
		// One row in two leaves room for a header, and for quoted delimiters.
		if width(last) >= 3 && alike*2 >= len(rows) && (delimiters != " \t" || alike >= len(rows)-1) {
			return false
		}
	}
	return true
}
