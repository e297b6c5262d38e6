// Package timetext reads times as people write them: exact decimal numbers,
// dates and times of day. Neither the machine's zone nor its locale plays a
// part, and no error holds the text.
package timetext

import (
	"errors"
	"strings"
)

// Unit is the number of steps that a Value resolves between two integers.
const Unit = 1_000_000_000_000_000_000

// maxLength leaves room for a float64 written out in full.
const maxLength = 1100

// SecondsPerDay leaves out leap seconds, as Unix times do.
const SecondsPerDay = 86400

// Why a text is not a time. Each completes "the time ...".
var (
	ErrNumber  = errors.New("is not a number")
	ErrDate    = errors.New("is not a valid date in a known spelling (--time-format takes a pattern)")
	ErrClock   = errors.New("is not a time of day")
	ErrPattern = errors.New("does not match --time-format")
	ErrRange   = errors.New("is beyond ±9.2e18 (use a larger unit)")
	ErrTiny    = errors.New("is too small to keep in 18 decimal places (use a smaller unit)")
	ErrMark    = errors.New("may have a decimal or a thousands separator (give --time-format decimal-point or decimal-comma)")
)

// A Value is an exact decimal.
type Value struct {
	Whole int64  // rounded down
	Frac  uint64 // the rest, in 1/Unit
}

// A Kind is a family of spellings.
type Kind uint8

// The kinds of time. Dates are seconds since 1970 UTC, and clocks seconds since
// midnight.
const (
	None Kind = iota
	Number
	Date
	Clock
)

// An Order says how to read a date such as 01/02/2024.
type Order uint8

// The orders of day and month.
const (
	AnyOrder Order = iota
	DayFirst
	MonthFirst
)

func (o Order) String() string { return [...]string{"undecided", "day-first", "month-first"}[o] }

// A Result is a time, with what its spelling says about the column.
type Result struct {
	Value
	// Cut is a hash of the digits beyond 18 places, or zero if there were none.
	Cut uint64
	// Shift is set for a date that is valid in both orders. Value is then the
	// day-first reading, and the month-first one is Shift days later.
	Shift int32
	// Order is set for a date that is valid in one order only.
	Order Order
	// ShortYear is set if the last of three short numbers was taken as the year.
	ShortYear bool
	// HasClock is set if a date came with a time of day.
	HasClock bool
	// Kind, Mark and EitherMark are set by [Format.ParseAlone]. Mark is the only
	// decimal mark that fits, and EitherMark is set if the two give different numbers.
	Kind       Kind
	Mark       byte
	EitherMark bool
}

// A Format says how the times of a column are written.
type Format struct {
	Kind Kind
	// Mark is the decimal mark, or zero if it is not known.
	Mark byte
	// CommaLocale makes 1,234 a fraction and 1.234 doubtful while Mark is zero.
	// Otherwise it is the other way round.
	CommaLocale bool
	Order       Order
	// PerSecond, unless it is zero, is how many of a number's units make a second.
	PerSecond int64
	// Midnight is added to a time of day that has no date.
	Midnight int64
	// LateHours lets the hours after a date run past 24, as they may in a column of their own.
	LateHours bool
	pattern   string
	serial    bool // numbers are a spreadsheet's days
}

// ParseFormat reads the value of --time-format. Kind is None if that is empty.
func ParseFormat(text string) (Format, error) {
	switch strings.ToLower(text) {
	case "":
		return Format{}, nil
	case "day-first":
		return Format{Order: DayFirst}, nil
	case "month-first":
		return Format{Order: MonthFirst}, nil
	case "spreadsheet":
		return Format{Kind: Date, serial: true}, nil
	case "decimal-point":
		return Format{Mark: '.'}, nil
	case "decimal-comma":
		return Format{Mark: ','}, nil
	}
	pattern := shorthands.Replace(text)
	return Format{Kind: Date, pattern: pattern}, checkPattern(pattern)
}

// Parse reads a time of the format's kind from text without outer blanks.
func (f *Format) Parse(text []byte) (Result, error) {
	switch {
	case f.pattern != "":
		r, err := parsePattern(text, f.pattern)
		if f.Midnight != 0 && f.IsClock() {
			r.Whole += f.Midnight
		}
		return r, err
	case f.serial:
		return f.parseSerial(text)
	case f.Kind == Date:
		return parseDate(text, f.Order, f.LateHours)
	case f.Kind == Clock:
		r, err := parseClock(text)
		r.Whole += f.Midnight
		return r, err
	default:
		return f.parseInUnit(text)
	}
}

// IsClock reports whether the times are times of day, without a date.
func (f *Format) IsClock() bool { return f.Kind == Clock || f.pattern != "" && !hasDate(f.pattern) }

// Classify returns the kind of time that text is, and its value. A number with
// a doubtful separator counts as a number.
func (f *Format) Classify(text []byte) (Kind, Result) {
	if f.pattern != "" {
		if r, err := parsePattern(text, f.pattern); err == nil {
			return Date, r
		}
	}
	r, err := f.parseNumber(text)
	if errors.Is(err, ErrMark) {
		r, err = (&Format{Mark: '.'}).parseNumber(text)
	}
	if err == nil || errors.Is(err, ErrTiny) {
		return Number, r
	}
	if r, err := parseDate(text, AnyOrder, f.LateHours); err == nil {
		return Date, r
	}
	if r, err := parseClock(text); err == nil {
		return Clock, r
	}
	return None, Result{}
}

func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
