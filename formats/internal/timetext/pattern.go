package timetext

import (
	"errors"
	"strings"
)

const directives = "YymdHIMSfpbBaAzZ%"

var shorthands = strings.NewReplacer(
	"%%", "%%", "%F", "%Y-%m-%d", "%T", "%H:%M:%S", "%R", "%H:%M", "%D", "%m/%d/%y", "%e", "%d", "%-", "%",
)

func checkPattern(pattern string) error {
	seen := ""
	for i := 0; i < len(pattern); i++ {
		if pattern[i] != '%' {
			continue
		}
		if i++; i == len(pattern) || strings.IndexByte(directives, pattern[i]) < 0 {
			return errors.New("a pattern may use %Y %y %m %b %B %d %e %a %A %H %I %p %M %S %f %z %Z %F %D %T %R and %%")
		}
		seen += pattern[i : i+1]
	}
	if strings.Trim(seen, "%") == "" {
		return errors.New(`give day-first, month-first, spreadsheet, decimal-point, decimal-comma, or a pattern such as "%d.%m.%Y %H:%M"`)
	}
	if strings.Contains(seen, "I") && !strings.Contains(seen, "p") {
		return errors.New("%I is the hour of a twelve-hour clock and needs %p: use %H otherwise")
	}
	return nil
}

func hasDate(pattern string) bool {
	for i := 1; i < len(pattern); i++ {
		if pattern[i-1] == '%' && strings.IndexByte("YymdbB", pattern[i]) >= 0 {
			return true
		}
	}
	return false
}

func parsePattern(text []byte, pattern string) (Result, error) {
	c := cursor{text: text}
	d := civil{year: 1970, month: 1, day: 1, lateHours: !hasDate(pattern)}
	if !strings.ContainsAny(pattern, "Yy") && strings.Contains(pattern, "%d") {
		d.year = 1972 // has a 29 February
	}
	for i := 0; i < len(pattern); i++ {
		ok := true
		switch pattern[i] {
		case '%':
			i++
			ok = d.readDirective(&c, pattern[i])
		case ' ':
			c.blanks()
		default:
			ok = c.take(pattern[i])
		}
		if !ok {
			return Result{}, ErrPattern
		}
	}
	value, valid := d.value()
	if !valid || !c.done() {
		return Result{}, ErrPattern
	}
	return Result{Value: value, HasClock: d.hasClock}, nil
}

func (d *civil) readDirective(c *cursor, directive byte) (ok bool) {
	start, length := c.at, 0
	switch directive {
	case 'Y':
		d.year, length = c.number(4)
		return length == 4
	case 'y':
		d.year, length = c.number(2)
		d.year = fullYear(d.year)
		return length == 2
	case 'm':
		d.month, _ = c.number(2)
	case 'd':
		d.day, _ = c.number(2)
	case 'H', 'I':
		d.hour, _ = c.number(2)
		d.hasClock = true
	case 'M':
		d.minute, _ = c.number(2)
	case 'S':
		d.second, _ = c.number(2)
	case 'f':
		d.frac, ok = c.fraction()
		return ok
	case 'p':
		d.half = c.meridiem()
	case 'b', 'B':
		d.month = c.name(months)
	case 'a', 'A':
		c.name(weekdays)
	case 'z', 'Z':
		d.offset, ok = c.zone()
		return ok && c.at > start
	default:
		c.take('%')
	}
	return c.at > start
}
