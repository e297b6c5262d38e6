package statistic

import (
	"testing"
)

func TestRhythm(t *testing.T) {
	// Days have 24 steps, and the window begins at noon. Step 17 is 5 in the morning of day 1.
	rhythm, want := Rhythm(24, 0.5), make([]float64, DayParts+WeekDays)
	want[2], want[DayParts+1] = 0.5, 0.5
	checkValues(t, rhythm, meet(0, 1, 17), want...)
	checkBound(t, rhythm, neighbours{one: meet(0, 1, 0), other: meet(0, 1, 17)})
}
