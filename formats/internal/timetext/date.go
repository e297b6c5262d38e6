package timetext

import (
	"math"
	"time"
)

// A civil is a date and time as written.
type civil struct {
	year, month, day     int
	hour, minute, second int
	frac                 uint64
	half                 byte // 'a' or 'p' on a twelve-hour clock
	offset               int  // seconds east of UTC
	eitherOrder          bool // day and month may be the other way round
	shortYear, hasClock  bool
	lateHours            bool // hours may run past 24, as in a timetable
}

func parseDate(text []byte, order Order, lateHours bool) (Result, error) {
	c := cursor{text: text}
	d := civil{lateHours: lateHours}
	if len(text) > maxLength || !d.read(&c) || !c.done() {
		return Result{}, ErrDate
	}
	value, valid := d.value()
	r := Result{Value: value, ShortYear: d.shortYear, HasClock: d.hasClock}
	if d.eitherOrder && order != DayFirst {
		d.day, d.month = d.month, d.day
		switch other, otherValid := d.value(); {
		case order == MonthFirst:
			r.Value, valid = other, otherValid
		case valid && otherValid:
			r.Shift = int32((other.Whole - value.Whole) / SecondsPerDay)
		case valid:
			r.Order = DayFirst
		default:
			r.Value, r.Order, valid = other, MonthFirst, otherValid
		}
	}
	if !valid {
		return Result{}, ErrDate
	}
	return r, nil
}

func parseClock(text []byte) (Result, error) {
	c := cursor{text: text}
	d := civil{year: 1970, month: 1, day: 1, lateHours: true}
	if d.readClock(&c, false) && c.done() {
		if value, valid := d.value(); valid {
			return Result{Value: value}, nil
		}
	}
	return Result{}, ErrClock
}

func (d *civil) read(c *cursor) bool {
	if c.name(weekdays) > 0 {
		c.take(',')
		c.blanks()
	}
	if d.month = c.name(months); d.month > 0 {
		return d.readAfterMonth(c)
	}
	first, length := c.number(8)
	switch length {
	case 8: // 20240131T103000
		d.year, d.month, d.day = first/10000, first/100%100, first%100
		return c.peek() == 'T' && d.readRest(c)
	case 4:
		d.year = first
		return d.readAfterYear(c) && d.readRest(c)
	case 1, 2:
		d.day = first
		return d.readAfterDay(c) && d.readRest(c)
	}
	return false
}

// separator reads what stands between the parts of a date.
func (c *cursor) separator() byte {
	mark := c.peek()
	if mark == '-' || mark == '/' || mark == '.' || mark == ',' {
		c.at++
		c.blanks()
		return mark
	}
	if c.blanks() {
		return ' '
	}
	return 0
}

func (c *cursor) ordinal() {
	switch string(c.word()) {
	case "st", "nd", "rd", "th":
		c.at += 2
	}
}

func (d *civil) readAfterYear(c *cursor) bool {
	mark, length := c.separator(), 0
	if d.month = c.name(months); d.month == 0 {
		if d.month, length = c.number(2); mark == ' ' || mark == ',' {
			return false
		}
	}
	if mark == '-' && length == 2 && c.done() { // 2024-01
		d.day = 1
		return true
	}
	same := c.separator() == mark
	d.day, _ = c.number(2)
	return same
}

func (d *civil) readAfterDay(c *cursor) bool {
	c.ordinal()
	mark := c.separator()
	if d.month = c.name(months); d.month > 0 {
		c.separator()
		return d.readYear(c)
	}
	d.month, _ = c.number(2)
	d.eitherOrder = true
	if mark == ' ' || mark == ',' || c.separator() != mark {
		return false
	}
	start := c.at
	ok := d.readYear(c)
	d.shortYear = c.at-start == 2
	return ok
}

func (d *civil) readAfterMonth(c *cursor) bool {
	c.separator()
	d.day, _ = c.number(2)
	c.ordinal()
	if c.separator() == 0 {
		return false
	}
	before, start := *d, c.at
	if d.readClock(c, false) { // Jan 2 15:04:05 +0000 2006
		c.blanks()
		return len(c.text)-c.at == 4 && d.readYear(c)
	}
	*d, c.at = before, start
	return d.readYear(c) && d.readRest(c)
}

func (d *civil) readYear(c *cursor) bool {
	year, length := c.number(4)
	if d.year = year; length == 2 {
		d.year = fullYear(year)
	}
	return (length == 2 || length == 4) && !isDigit(c.peek())
}

// fullYear follows POSIX: 69 is 1969 and 68 is 2068.
func fullYear(year int) int {
	if year >= 69 {
		return 1900 + year
	}
	return 2000 + year
}

// readRest reads the time of day that may follow a date.
func (d *civil) readRest(c *cursor) bool {
	if c.done() {
		return true
	}
	if c.take('T') || c.take('t') {
		return d.readClock(c, true)
	}
	marked := c.take(',') || c.take(':') || c.take('_')
	if marked = c.blanks() || marked; string(c.word()) == "at" {
		c.at += 2
		c.blanks()
	}
	return marked && d.readClock(c, false)
}

// readClock reads a time of day and its zone. With compact, as after the T of
// ISO 8601, the colons may be left out.
func (d *civil) readClock(c *cursor, compact bool) (ok bool) {
	var length int
	if d.hour, length = c.number(2); length == 0 {
		return false
	}
	if d.lateHours && !compact && isDigit(c.peek()) {
		third, _ := c.number(1)
		d.hour = d.hour*10 + third
	}
	next := func() bool { return c.take(':') || compact && isDigit(c.peek()) }
	hasMinutes := next()
	if hasMinutes {
		if d.minute, length = c.number(2); length != 2 {
			return false
		}
	}
	if hasMinutes && next() {
		if d.second, length = c.number(2); length != 2 {
			return false
		}
		if c.take('.') || c.take(',') {
			if d.frac, ok = c.fraction(); !ok {
				return false
			}
		}
	} else if d.hour >= 2*24 {
		return false // 59:30 is minutes and seconds
	}
	c.blanks()
	if d.half = c.meridiem(); !hasMinutes && !compact && d.half == 0 {
		return false
	}
	c.blanks()
	d.offset, ok = c.zone()
	d.hasClock = ok
	return ok
}

// value returns the seconds since 1970 UTC, and whether such a time exists.
func (d *civil) value() (Value, bool) {
	hour, second, frac := d.hour, d.second, d.frac
	if d.half != 0 {
		if hour > 12 {
			return Value{}, false
		}
		if hour %= 12; d.half == 'p' {
			hour += 12
		}
	}
	if second == 60 && frac%1e9 == 0 {
		// A leap second keeps its order inside the last nanosecond before it.
		second, frac = 59, Unit-1e9+frac/1e9
	}
	endOfDay := hour == 24 && d.minute == 0 && second == 0 && frac == 0
	if d.month < 1 || d.month > 12 || d.day < 1 || hour > 23 && !endOfDay && !d.lateHours || d.minute > 59 || second > 59 {
		return Value{}, false
	}
	midnight := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	if d.day > 28 && midnight.Day() != d.day {
		return Value{}, false
	}
	return Value{midnight.Unix() + int64(hour*3600+d.minute*60+second-d.offset), frac}, true
}

// parseSerial reads days since 1899-12-30, to the millisecond that spreadsheets
// keep.
func (f *Format) parseSerial(text []byte) (Result, error) {
	const unixDay, lastDay = 25569, 2958465
	days, err := f.parseNumber(text)
	if err != nil {
		return Result{}, err
	}
	if days.Whole < 0 || days.Whole > lastDay {
		return Result{}, ErrDate
	}
	millis := uint64(math.Round(float64(days.Frac) / Unit * SecondsPerDay * 1e3))
	return Result{Value: Value{(days.Whole-unixDay)*SecondsPerDay + int64(millis/1e3), millis % 1e3 * (Unit / 1e3)}}, nil
}
