package timetext

import (
	"bytes"
	"strings"
)

// A cursor walks through the text of one time.
type cursor struct {
	text []byte
	at   int
}

func (c *cursor) done() bool { return c.at == len(c.text) }

func (c *cursor) peek() byte {
	if c.done() {
		return 0
	}
	return c.text[c.at]
}

func (c *cursor) take(b byte) bool {
	if c.done() || c.text[c.at] != b {
		return false
	}
	c.at++
	return true
}

// blanks skips spaces, and the no-break ones that some systems put before PM.
func (c *cursor) blanks() bool {
	start := c.at
	for {
		switch rest := c.text[c.at:]; {
		case c.take(' ') || c.take('\t'):
		case bytes.HasPrefix(rest, []byte("\u00a0")):
			c.at += 2
		case bytes.HasPrefix(rest, []byte("\u202f")):
			c.at += 3
		default:
			return c.at > start
		}
	}
}

func (c *cursor) digits() []byte {
	start := c.at
	for isDigit(c.peek()) {
		c.at++
	}
	return c.text[start:c.at]
}

// number reads at most limit digits.
func (c *cursor) number(limit int) (value, length int) {
	for ; length < limit && isDigit(c.peek()); length++ {
		value = value*10 + int(c.peek()-'0')
		c.at++
	}
	return value, length
}

// fraction reads decimal places. It fails on more than a Value holds.
func (c *cursor) fraction() (frac uint64, ok bool) {
	digits := c.digits()
	if len(digits) == 0 || len(digits) > 18 {
		return 0, false
	}
	for i, digit := range digits {
		frac += uint64(digit-'0') * powers[17-i]
	}
	return frac, true
}

// word returns the letters ahead, without moving.
func (c *cursor) word() []byte {
	end := c.at
	for end < len(c.text) && isLetter(c.text[end]) {
		end++
	}
	return c.text[c.at:end]
}

var (
	months   = strings.Fields("january february march april may june july august september october november december")
	weekdays = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// name reads three or more letters of one of names, and returns its position
// from 1, or zero.
func (c *cursor) name(names []string) int {
	word := c.word()
	if len(word) < 3 {
		return 0
	}
	for i, name := range names {
		if len(word) <= len(name) && strings.EqualFold(string(word), name[:len(word)]) {
			c.at += len(word)
			return i + 1
		}
	}
	return 0
}

// zones holds the hours east of UTC of those abbreviations that have one common
// meaning. CST, IST and BST have several.
var zones = map[string]int{
	"Z": 0, "z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9,
	"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// zone reads an optional zone, and returns its seconds east of UTC.
func (c *cursor) zone() (offset int, ok bool) {
	if word := c.word(); len(word) > 0 {
		hours, known := zones[string(word)]
		if c.at += len(word); !known || hours != 0 {
			return hours * 3600, known
		}
	}
	sign := 1
	if c.take('-') {
		sign = -1
	} else if !c.take('+') {
		return 0, true
	}
	hours, length := c.number(2)
	colon := c.take(':')
	minutes, minutesLength := c.number(2)
	const widestOffset = 18 // hours, the limit in Java; no zone is beyond 14
	ok = length > 0 && hours <= widestOffset && minutes < 60 && (minutesLength == 2 || minutesLength == 0 && !colon)
	// Go prints the abbreviation after the offset.
	if before := c.at; c.blanks() {
		if word := c.word(); len(word) >= 3 && len(word) <= 5 {
			c.at += len(word)
		} else {
			c.at = before
		}
	}
	return sign * (hours*3600 + minutes*60), ok
}

// meridiem reads AM or PM, and returns 'a', 'p' or zero.
func (c *cursor) meridiem() byte {
	start, half := c.at, c.peek()|0x20
	if half != 'a' && half != 'p' {
		return 0
	}
	c.at++
	if c.take('.'); !c.take('m') && !c.take('M') {
		c.at = start
		return 0
	}
	c.take('.')
	return half
}
