package formats

import (
	"fmt"

	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A TimeKind says how a file writes its times.
type TimeKind uint8

// The kinds of time.
const (
	// Numbers keep the file's own unit, unless [ReadOptions.TimeUnit] names it.
	Numbers = TimeKind(timetext.Number)
	// Dates become seconds since 1970 UTC.
	Dates = TimeKind(timetext.Date)
	// TimesOfDay have no date, and become seconds since midnight.
	TimesOfDay = TimeKind(timetext.Clock)
)

// A TimeReading is what the header and most of the first rows of a file show of its times.
type TimeReading struct {
	Kind TimeKind
	// Unit is what the times count once they are read: "s" for all but Numbers
	// without a TimeUnit. For those it is a guess: "s", "ms", "us" or "ns", a longer
	// unit in words such as "days", [DateDigits], or empty if nothing tells.
	Unit string
	// Epoch says that the times count from 1970, or that they seem to.
	Epoch bool
	// WholeDays says that the times are all midnights since 1970.
	WholeDays bool
}

// DateDigits is the [TimeReading.Unit] of numbers such as 20240131.
const DateDigits = timetext.DateDigits

// InSeconds returns a count of a unit as seconds. The unit is as in [ReadOptions.TimeUnit].
func (t Time) InSeconds(unit string) (Time, error) {
	perSecond, err := timetext.ParseUnit(unit)
	if err != nil {
		return t, fmt.Errorf("--time-unit: %w", err)
	}
	return timeOf(timetext.Value{Whole: t.whole, Frac: t.frac}.Over(max(1, perSecond))), nil
}
