package table

import (
	"bytes"
	"slices"
)

var parting = func() (marks [256]bool) {
	for _, c := range []byte(" \t\r\n,;|<>()[]{}\"") {
		marks[c] = true
	}
	return marks
}()

// PartsAddresses reports whether c cannot be in a bare mail address.
func PartsAddresses(c byte) bool { return parting[c] }

// Addresses appends the recipients in a list of mail addresses, without their
// display names. ok is false, and nothing is added, if cell is anything else.
func Addresses(items [][]byte, cell []byte) (_ [][]byte, ok bool) {
	if bytes.IndexByte(cell, '@') < 0 {
		return items, false
	}
	if !slices.ContainsFunc(cell, PartsAddresses) {
		if !isAddress(cell) {
			return items, false
		}
		if cell[0] == '\'' && cell[len(cell)-1] == '\'' { // as Outlook writes it
			cell = cell[1 : len(cell)-1]
		}
		return append(items, cell), true
	}
	cell, _ = unbracket(cell)
	first, names, sure := len(items), 0, false
	pending := -1 // where the names start that may belong to the next address
	for len(cell) > 0 {
		var m mailbox
		m, cell = nextMailbox(cell)
		before := len(items)
		switch items = m.appendAddresses(items); {
		case len(items) > before:
			sure = sure || m.angled != nil || bytes.IndexByte(items[before][bytes.IndexByte(items[before], '@')+1:], '.') > 0
			if pending >= 0 && m.angled != nil && m.text[0] != '"' && m.text[0] != '<' { // Lee, Ann <ann@example.org>
				items = slices.Delete(items, pending, before)
			}
			pending = -1
		case len(m.text) == 0 || m.text[len(m.text)-1] == ':': // an empty group
		case pending >= 0 && m.end != ',': // Lee, Ann; bob@example.org
			items[pending] = slices.Concat(items[pending], []byte(", "), m.text)
			pending = -1
		default:
			items, names, pending = append(items, bytes.Trim(m.text, `"'`)), names+1, before
		}
		if m.end != ',' {
			pending = -1
		}
	}
	if !sure && (names > 0 || len(items) < first+2) {
		return items[:first], false
	}
	return items, true
}

// A mailbox is one item of a list of addresses.
type mailbox struct {
	text   []byte
	angled []byte // what stands in <>, if that is an address
	end    byte   // the separator after it, or zero
}

// nextMailbox cuts text at the first separator outside quotes and brackets, or
// after an address in angle brackets.
func nextMailbox(text []byte) (m mailbox, rest []byte) {
	unclosed := "" // openers that need no second search
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == ',' || c == ';' || c == '|' {
			return mailbox{text: trim(text[:i]), end: c}, text[i+1:]
		}
		kind := bytes.IndexByte([]byte(`"(<`), c)
		if kind < 0 || bytes.IndexByte([]byte(unclosed), c) >= 0 {
			continue
		}
		size := bytes.IndexByte(text[i+1:min(len(text), i+maxDisplayName)], `")>`[kind])
		if size < 0 {
			unclosed += string(c)
			continue
		}
		inner := trim(text[i+1 : i+1+size])
		if i += size + 1; c == '<' && isAddress(inner) {
			// A comment or a closing quote may follow.
			rest = bytes.TrimLeft(text[i+1:], ` '`)
			if end := bytes.IndexByte(rest[:min(len(rest), maxDisplayName)], ')'); end > 0 && rest[0] == '(' {
				rest = rest[end+1:]
			}
			return mailbox{text: trim(text[:i+1]), angled: inner}, rest
		}
	}
	return mailbox{text: trim(text)}, nil
}

// maxDisplayName bounds the search for a closing quote or bracket.
const maxDisplayName = 1000

// appendAddresses appends the address in angle brackets, or else every word that is one.
func (m mailbox) appendAddresses(items [][]byte) [][]byte {
	if m.angled != nil {
		return append(items, bytes.TrimPrefix(m.angled, []byte("mailto:")))
	}
	first := len(items)
	for word := range bytes.FieldsFuncSeq(m.text, func(r rune) bool { return r < 0x80 && parting[r] }) {
		word = bytes.Trim(bytes.TrimPrefix(word, []byte("mailto:")), "'")
		if isAddress(word) && (len(items) == first || !bytes.Equal(word, items[len(items)-1])) {
			items = append(items, word)
		}
	}
	return items
}

func isAddress(word []byte) bool {
	word = bytes.Trim(word, "'")
	at := bytes.IndexByte(word, '@')
	return at > 0 && at < len(word)-1
}
