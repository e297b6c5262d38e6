package formats

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// fracUnit is the number of steps that a Time resolves between two integers.
const fracUnit = 1_000_000_000_000_000_000

// A Time is an instant or a duration in a file's own unit. Dates are seconds
// since 1970-01-01 UTC. It is an exact decimal with 18 places, because a
// float64 cannot tell neighbouring nanosecond epochs apart. Times can be
// compared with ==.
type Time struct {
	whole int64  // the value rounded down
	frac  uint64 // the rest, in 1/fracUnit
}

// IntTime returns the Time with the value n.
func IntTime(n int64) Time { return Time{whole: n} }

// Compare returns -1, 0 or 1 as t is before, equal to or after u.
func (t Time) Compare(u Time) int {
	if t.whole != u.whole {
		return cmp.Compare(t.whole, u.whole)
	}
	return cmp.Compare(t.frac, u.frac)
}

// Before reports whether t is earlier than u.
func (t Time) Before(u Time) bool {
	return t.whole < u.whole || t.whole == u.whole && t.frac < u.frac
}

// Within reports whether t lies in the window from one time to another, both
// included. A nil bound is open.
func (t Time) Within(from, to *Time) bool {
	return (from == nil || !t.Before(*from)) && (to == nil || !to.Before(t))
}

// Sub returns t − u. A result out of range saturates.
func (t Time) Sub(u Time) Time {
	frac, borrow := bits.Sub64(t.frac, u.frac, 0)
	if borrow != 0 {
		frac += fracUnit
	}
	low, borrow := bits.Sub64(uint64(t.whole), uint64(u.whole), borrow)
	high := t.whole>>63 - u.whole>>63 - int64(borrow)
	switch {
	case high == int64(low)>>63:
		return Time{int64(low), frac}
	case high < 0:
		return Time{whole: math.MinInt64}
	default:
		return Time{math.MaxInt64, fracUnit - 1}
	}
}

// Div returns how many whole ticks fit in t, rounded down, and whether nothing
// is left over. ok is false if tick is not positive or the count is out of range.
func (t Time) Div(tick Time) (count int64, exact, ok bool) {
	if !(Time{}).Before(tick) {
		return 0, false, false
	}
	if tick.frac == 0 {
		count, rest := t.whole/tick.whole, t.whole%tick.whole
		if rest < 0 {
			count--
		}
		return count, rest == 0 && t.frac == 0, true
	}
	quotient, rest := new(big.Int).DivMod(t.scaled(), tick.scaled(), new(big.Int))
	if !quotient.IsInt64() {
		return 0, false, false
	}
	return quotient.Int64(), rest.Sign() == 0, true
}

func (t Time) scaled() *big.Int {
	n := big.NewInt(t.whole)
	n.Mul(n, big.NewInt(fracUnit))
	return n.Add(n, new(big.Int).SetUint64(t.frac))
}

// Floor returns the largest integer that is not after t.
func (t Time) Floor() int64 { return t.whole }

// Float64 returns t approximately.
func (t Time) Float64() float64 { return float64(t.whole) + float64(t.frac)/fracUnit }

// String returns t as an exact decimal number.
func (t Time) String() string {
	if t.frac == 0 {
		return strconv.FormatInt(t.whole, 10)
	}
	sign, whole, frac := "", t.whole, t.frac
	if whole < 0 {
		sign, whole, frac = "-", -(whole + 1), fracUnit-frac
	}
	return strings.TrimRight(fmt.Sprintf("%s%d.%018d", sign, whole, frac), "0")
}

// MarshalText returns t as [Time.String] does, so that JSON keeps every digit.
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads what [ParseTime] reads.
func (t *Time) UnmarshalText(text []byte) (err error) {
	*t, err = ParseTime(string(text))
	return err
}
