package timetext

import (
	"errors"
	"strings"
)

// ParseUnit reads the value of --time-unit, and returns its steps in a second. That
// is zero for the empty name.
func ParseUnit(name string) (perSecond int64, err error) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "":
		return 0, nil
	case "s":
		return 1, nil
	case "ms":
		return 1e3, nil
	case "us", "µs", "μs":
		return 1e6, nil
	case "ns":
		return 1e9, nil
	}
	return 0, errors.New("give s, ms, us or ns")
}

// Over returns v divided by a power of ten up to 10¹⁸, rounded down to 18 places.
func (v Value) Over(steps int64) Value {
	whole, rest := v.Whole/steps, v.Whole%steps
	if rest < 0 {
		whole, rest = whole-1, rest+steps
	}
	return Value{whole, uint64(rest)*(Unit/uint64(steps)) + v.Frac/uint64(steps)}
}

// parseInUnit reads a number, and makes it seconds if its unit is known.
func (f *Format) parseInUnit(text []byte) (Result, error) {
	r, err := f.parseNumber(text)
	if f.PerSecond > 1 {
		f.toSeconds(&r)
	}
	return r, err
}

func (f *Format) toSeconds(r *Result) {
	if lost := r.Frac % uint64(f.PerSecond); lost != 0 {
		r.Cut = (r.Cut^lost<<1)*0x9e3779b97f4a7c15 | 1
	}
	r.Value = r.Over(f.PerSecond)
}

// DateDigits stands for a unit where numbers such as 20240131 are dates.
const DateDigits = "date digits"

// Seconds since 1970 are known by their size from 1979 to 2286. From 1e11, which is the
// year 5138, they are taken for a smaller unit.
const firstEpoch, lastEpoch, beyondSeconds = 3e8, 1e10, 1e11

// UnitOf returns the unit in which n would be a recent instant, or else nothing.
func UnitOf(n int64) string {
	switch {
	case isDateDigits(n):
		return DateDigits
	case n >= firstEpoch && n < lastEpoch:
		return "s"
	case n >= beyondSeconds*1e6:
		return "ns"
	case n >= beyondSeconds*1e3:
		return "us"
	case n >= beyondSeconds:
		return "ms"
	}
	return ""
}

// isDateDigits knows yyyymmdd, also with hhmm or hhmmss after it.
func isDateDigits(n int64) bool {
	for _, clock := range []int64{1, 1e4, 1e6} {
		date, hour := n/clock, n%clock*100/clock
		if date >= 1900_00_00 && date < 2100_00_00 && uint(date/100%100-1) < 12 && uint(date%100-1) < 31 && hour < 24 {
			return true
		}
	}
	return false
}
