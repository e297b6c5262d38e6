package formats

import (
	"math/big"
	"strings"
	"testing"
	"time"
)

func TestParseTime(t *testing.T) {
	const noon = "1706702400" // 2024-01-31 12:00 UTC
	for want, texts := range map[string][]string{
		"0":                    {"0", "-0", "+0.0", "0e999999999", "1970-01-01", "1970-01"},
		"-0.25":                {"-.25", "-25e-2", "1969-12-31T23:59:59.75Z"},
		"1500":                 {" 1.5E3 ", "1500."},
		"9223372036854775807":  {"9223372036854775807", "9.223372036854775807e+18"},
		"-9223372036854775808": {"-9223372036854775808"},
		"0.000012345678901234": {"1.2345678901234567e-05"},
		"1483228799.999999999": {"2016-12-31 23:59:60"},
		"1706659200":           {"2024/1/31", "31 Jan 2024", "January 31st, 2024", "31-JAN-24", "2024-01-30T24:00:00", "1/31/2024 12:00 AM"},
		noon + ".000000001":    {"2024-01-31T12:00:00.000000001", "2024-01-31 12:00:00,000000001"},
		noon: {
			"2024-01-31T12:00:00Z", "2024-01-31 12:00", "2024-01-31T13:00:00+01:00", "2024-01-31 06:30:00-0530", "2024-01-31 14:00:00+02",
			"20240131T120000Z", "2024-01-31T12", "31.01.2024 12:00", "1/31/2024 12:00:00 PM", "Jan 31, 2024 at 12\u202fp.m.",
			"Wed, 31 Jan 2024 12:00:00 GMT", "Wed Jan 31 12:00:00 +0000 2024", "Wed Jan 31 12:00:00 2024", "Wed Jan 31 07:00:00 EST 2024",
			"31/Jan/2024:05:00:00 -0700", "2024-01-31 13:00:00 +0100 CET", "2024-01-31 12:00:00 UTC",
		},
	} {
		for _, text := range texts {
			if got, err := ParseTime(text); err != nil || got.String() != want {
				t.Errorf("ParseTime(%q) = %v, %v, want %s", text, got, err, want)
			}
		}
	}
	for _, text := range []string{
		"", ".", "1e", "NaN", "Inf", "0x10", "1/2", "1_000", "1,5", "1e999999999", "1e-999999999", "9223372036854775808", "-9223372036854775808.5",
		strings.Repeat("0", 1<<20), "01/02/2024", "13/01/24", "2023-02-29", "2024-13-01", "2024-01-31 25:00", "2024-01-31 12:00 IST", "2024-01-31 13:00 PM", "12:00",
	} {
		if got, err := ParseTime(text); err == nil {
			t.Errorf("ParseTime(%.30q) = %v, want an error", text, got)
		}
	}
}

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0", "1.5": "1.5", "1e3": "1000", "90s": "90", "5m": "300", "1h": "3600", "7d": "604800", "2w": "1209600",
		"1h30m": "5400", "1h 30min": "5400", "1.5h": "5400", "500ms": "0.5", "1us": "0.000001", "1ns": "0.000000001",
	} {
		if got, err := ParseDuration(text); err != nil || got.String() != want {
			t.Errorf("ParseDuration(%q) = %v, %v, want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "h", "-1", "-1h", "1h-5m", "1h30", "1y", "1M", "1..5s", "1e999999999", "1e9s", "9223372036854775807w"} {
		if got, err := ParseDuration(text); err == nil {
			t.Errorf("ParseDuration(%q) = %v, want an error", text, got)
		}
	}
}

// FuzzParseTime checks numbers against math/big, and dates against package time.
func FuzzParseTime(f *testing.F) {
	for _, seed := range []string{"-1.25e-3", "1.000000000000000056e-01", "2024-02-29T23:59:59.5+05:30", "Jan 2 15:04:05 2006", "1h30m"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := ParseDuration(text); err == nil && d.Floor() < 0 {
			t.Errorf("the duration %q is %v", text, d)
		}
		got, err := ParseTime(text)
		if err != nil {
			return
		}
		if again, err := ParseTime(got.String()); err != nil || again != got {
			t.Errorf("%q is %v, which reads back as %v, %v", text, got, again, err)
		}
		if at, err := time.Parse(time.RFC3339Nano, text); err == nil && (at.Unix() != got.whole || uint64(at.Nanosecond()) != got.frac/1e9) {
			t.Errorf("%q is %v, want %v", text, got, at)
		}
		if got == (Time{}) || strings.Contains(text, "/") {
			return
		}
		if exact, ok := new(big.Rat).SetString(text); ok {
			exact.Mul(exact, big.NewRat(fracUnit, 1))
			if want := new(big.Int).Quo(exact.Num(), exact.Denom()); got.scaled().Cmp(want) != 0 {
				t.Errorf("%q is %v, want %ve-18", text, got, want)
			}
		}
	})
}
