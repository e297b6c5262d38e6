package formats

import (
	"errors"
	"math/big"
	"strings"
	"time"
)

// ParseTime reads an instant: a decimal number, or an ISO 8601 date with an
// optional time of day and zone. A date without a zone is in UTC.
func ParseTime(text string) (Time, error) {
	for _, layout := range []string{time.RFC3339Nano, time.DateOnly, time.DateTime} {
		if at, err := time.Parse(layout, text); err == nil {
			return Time{at.Unix(), uint64(at.Nanosecond()) * 1e9}, nil
		}
	}
	return scaledNumber(text, 1)
}

// ParseDuration reads a length of time: a decimal number in the file's own
// unit, or one followed by s, m, h, d or w, which is turned into seconds.
func ParseDuration(text string) (Time, error) {
	for suffix, seconds := range map[string]int64{"s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800} {
		if number, ok := strings.CutSuffix(text, suffix); ok {
			return scaledNumber(number, seconds)
		}
	}
	return scaledNumber(text, 1)
}

func scaledNumber(text string, factor int64) (Time, error) {
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		return Time{}, errors.New("not a number or a date")
	}
	r.Mul(r, big.NewRat(factor, 1)).Mul(r, big.NewRat(fracUnit, 1))
	whole, frac := new(big.Int).DivMod(new(big.Int).Div(r.Num(), r.Denom()), big.NewInt(fracUnit), new(big.Int))
	if !whole.IsInt64() {
		return Time{}, errors.New("out of range")
	}
	return Time{whole.Int64(), frac.Uint64()}, nil
}
