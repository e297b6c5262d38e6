package timescale

import (
	"fmt"

	"github.com/tempohash/tempohash/formats"
)

const (
	// longLabel is the first number with so many digits that it crowds the next on an axis.
	longLabel = 1e6
	// leastUnits is how many of a unit an axis must span, so that its marks are whole numbers.
	leastUnits = 5
)

// units are those above the second, the shortest first.
var units = []struct {
	name    string
	seconds int64
}{{"minutes", 60}, {"hours", 3600}, {"days", Day}}

// Axis returns the label of a plot's axis from one time to another, and where a time lies on it.
func (s Scale) Axis(first, last formats.Time) (label string, place func(formats.Time) float64) {
	origin, per := first, 1.0
	switch length := last.Sub(first).Float64(); {
	case s.seconds:
		label = "seconds"
		for _, unit := range units {
			if length >= float64(leastUnits*unit.seconds) {
				label, per = unit.name, float64(unit.seconds)
			}
		}
		label += " since " + s.At(first)
	case s.release != nil && s.release.Tick == nil:
		origin, label = formats.Time{}, "rank of the time"
	case s.release != nil && s.release.Protection.From == nil:
		origin, per, label = formats.Time{}, s.release.Tick.Float64(), "ticks of "+s.Tick()+" since the first"
	case first.Float64() > -longLabel && last.Float64() < longLabel:
		origin, label = formats.Time{}, "time"
	default:
		label = "time since " + s.Shown(first)
	}
	if end := last.Sub(origin).Float64() / per; !s.seconds && end >= longLabel {
		factor := 1.0
		for end/factor >= 1000 {
			factor *= 1000
		}
		label, per = label+fmt.Sprintf(" (×%.0e)", factor), per*factor
	}
	return label, func(t formats.Time) float64 { return t.Sub(origin).Float64() / per }
}
