package timescale

import (
	"testing"

	"github.com/tempohash/tempohash/formats"
)

func TestAWindowShowsAsDatesOnlyIfItMayBe(t *testing.T) {
	const y2010, y2011 = 1262304000, 1293840000
	for _, c := range []struct {
		from, to int64
		dated    bool
		want     string
	}{
		{y2010, y2011, false, "2010-01-01 to 2011-01-01 UTC"},
		{y2010, y2011 - 1, false, "2010-01-01 00:00:00 to 2010-12-31 23:59:59 UTC"},
		{y2010 + 1, y2011, false, "2010-01-01 00:00:01 to 2011-01-01 00:00:00 UTC (if 1262304001 to 1293840000 are seconds since 1970)"},
		{y2010 + 1, y2011, true, "2010-01-01 00:00:01 to 2011-01-01 00:00:00 UTC"},
		{0, Day, false, "0 to 86400"},
		{-Day, Day, true, "1969-12-31 to 1970-01-02 UTC"},
		{1000 * y2010, 1000 * y2011, true, "1262304000000 to 1293840000000"},
	} {
		if got := Window(formats.IntTime(c.from), formats.IntTime(c.to), c.dated); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestALengthHasAUnitOnlyIfThatIsKnown(t *testing.T) {
	for seconds, want := range map[int64]string{0: "0 seconds", 1: "1 second", 90: "90 seconds", 3600: "1 hour", 2 * Day: "2 days"} {
		if got := New(nil, Clues{Seconds: true}).Length(formats.IntTime(seconds)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := New(nil, Clues{}).Length(formats.IntTime(3600)); got != "3600 units of the data's time" {
		t.Errorf("got %q", got)
	}
}

func TestALengthOfUnknownUnitSaysWhatItWouldBeInSeconds(t *testing.T) {
	for length, want := range map[int64]string{
		1:    "1 unit of the data's time",
		90:   "90 units of the data's time",
		7200: "7200 units of the data's time (2 hours, if they are seconds)",
	} {
		if got := New(nil, Clues{}).LikelyLength(formats.IntTime(length)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := New(nil, Clues{Dates: true}).LikelyLength(formats.IntTime(7200)); got != "2 hours" {
		t.Errorf("got %q", got)
	}
}
