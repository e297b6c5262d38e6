package formats

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

func timeOf(v timetext.Value) Time { return Time{v.Whole, v.Frac} }

// ParseTime reads an instant: a decimal number in a file's own unit, or a date
// with an optional time of day and zone, which becomes seconds since 1970 UTC.
// A date without a zone is in UTC.
func ParseTime(text string) (Time, error) {
	trimmed := []byte(strings.TrimSpace(text))
	r, err := timetext.Decimal(trimmed)
	if errors.Is(err, timetext.ErrNumber) {
		r, err = (&timetext.Format{Kind: timetext.Date}).Parse(trimmed)
	}
	switch {
	case errors.Is(err, timetext.ErrDate):
		return Time{}, errors.New("not a time: give a number in the file's own unit, or a date such as 2024-01-31 or 2024-01-31T09:30:00Z")
	case err != nil:
		return Time{}, fmt.Errorf("the time %w", err)
	case r.Shift != 0 || r.ShortYear:
		return Time{}, errors.New("the date can be read in two ways: give year, month and day, as in 2024-01-31")
	}
	return timeOf(r.Value), nil
}

var unitNanoseconds = map[string]int64{
	"ns": 1, "us": 1e3, "µs": 1e3, "μs": 1e3, "ms": 1e6, "s": 1e9, "m": 60e9, "min": 60e9, "h": 3600e9, "d": 86400e9, "w": 604800e9,
}

var errDuration = errors.New("not a duration: give a number in the file's own unit, or one such as 500ms, 90s, 5m, 1h30m, 7d or 2w")

// ParseDuration reads a length of time that is not negative: a decimal number
// in a file's own unit, or numbers with the units ns, us, ms, s, m, h, d and w,
// as in 90s or 1h30m, which become seconds.
func ParseDuration(text string) (Time, error) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "-") {
		return Time{}, errors.New("a duration cannot be negative: give one such as 90s, 1h or 7d")
	}
	switch r, err := timetext.Decimal([]byte(text)); {
	case err == nil:
		return timeOf(r.Value), nil
	case !errors.Is(err, timetext.ErrNumber):
		return Time{}, fmt.Errorf("the duration %w", err)
	}
	inNumber := func(r rune) bool { return r == '.' || r >= '0' && r <= '9' }
	total := new(big.Int)
	for more := true; more; more = text != "" {
		afterNumber := strings.TrimLeftFunc(text, inNumber)
		rest := strings.TrimLeftFunc(afterNumber, func(r rune) bool { return !inNumber(r) })
		r, err := timetext.Decimal([]byte(strings.TrimSuffix(text, afterNumber)))
		unit := unitNanoseconds[strings.TrimSpace(strings.TrimSuffix(afterNumber, rest))]
		if err != nil || unit == 0 {
			return Time{}, errDuration
		}
		total.Add(total, new(big.Int).Mul(timeOf(r.Value).scaled(), big.NewInt(unit)))
		text = rest
	}
	whole, frac := total.DivMod(total.Div(total, big.NewInt(1e9)), big.NewInt(fracUnit), new(big.Int))
	if !whole.IsInt64() {
		return Time{}, fmt.Errorf("the duration %w", timetext.ErrRange)
	}
	return Time{whole.Int64(), frac.Uint64()}, nil
}
