package statistic

// The cells of [Rhythm]: first the parts of the day, of two hours each, then the days of the week.
const (
	DayParts = 12
	WeekDays = 7
)

// RhythmCells returns the two cells of a time, if a day has so many steps and the
// window begins so many days after a midnight.
func RhythmCells(at, day, offset float64) (part, weekday int) {
	parts := uint64((at/day + offset) * DayParts)
	return int(parts % DayParts), DayParts + int(parts/DayParts%WeekDays)
}

// Rhythm counts the pairs' marks by the part of the day, and by the day of the week.
//
// Sensitivity: 1 if a pair appears, 2 if it is replaced. A pair adds ½ to each of
// two cells, which depend on that pair alone.
func Rhythm(day, offset float64) Statistic {
	const unit = 2
	return Statistic{name: "rhythm", unit: unit, appear: unit, replace: 2 * unit, count: func(s *Summary) []int64 {
		return s.sum(DayParts+WeekDays, len(s.pairs), func(counts []int64, from, to int) {
			for i := from; i < to; i++ {
				part, weekday := RhythmCells(s.pairs[i].mark, day, offset)
				counts[part]++
				counts[weekday]++
			}
		})
	}}
}
