package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// days returns the steps in a day, and how many days into a week the window starts. It takes times for
// seconds, and if they are not, the rhythm is read as flat. ok says that the rhythm is worth reading: the
// data lasts for several days, and the clock's bins are too coarse to show them.
func (m *Model) days() (day, offset float64, ok bool) {
	const seconds = 86400
	const fewest, most = 2, 1 << 14 // days: more would make the clock too large
	day = seconds / m.window.Step()
	offset = math.Mod(math.Mod(m.window.From.Float64()/seconds, statistic.WeekDays)+statistic.WeekDays, statistic.WeekDays)
	days := (m.clock.time(1) - m.clock.time(0)) / day
	return day, offset, day >= 1 && days > fewest && days < most && float64(len(m.clock.times)) < min(statistic.DayParts, day)*days
}

// withRhythm moves the clock's pace within each of its bins to the busy parts of
// the day and days of the week, until it agrees with a reading of those.
func (c *clock) withRhythm(r statistic.Reading, day, offset float64) clock {
	const rounds = 8      // of turning the dial
	const roundoff = 1e-6 // a time that is rounded to just before a part of the day counts as in it
	type piece struct {
		bin, part, weekday int
		advance            float64
	}
	var pieces []piece
	edges := []float64{c.times[0]}
	for bin := range len(c.times) - 1 {
		from, end := c.times[bin], c.times[bin+1]
		pace := (c.readings[bin+1] - c.readings[bin]) / (end - from)
		for from < end {
			to := end
			if pace > 0 {
				next := (math.Floor((from/day+offset)*statistic.DayParts+roundoff) + 1) / statistic.DayParts
				to = min(max(math.Round((next-offset)*day), from+1), end)
			}
			part, weekday := statistic.RhythmCells(math.Floor((from+to)/2), day, offset)
			pieces, edges, from = append(pieces, piece{bin, part, weekday, pace * (to - from)}), append(edges, to), to
		}
	}
	total := sum(r.Values)
	d := newDial(r, len(r.Values), len(r.Values), cyclic(statistic.DayParts, statistic.WeekDays))
	advances := make([]float64, len(pieces))
	for range rounds {
		sums, got := make([]float64, len(c.times)), make([]float64, len(r.Values))
		for i, p := range pieces {
			advances[i] = p.advance * math.Exp(d.tilts[p.part]+d.tilts[p.weekday])
			sums[p.bin] += advances[i]
		}
		for i, p := range pieces {
			if advances[i] > 0 {
				advances[i] *= (c.readings[p.bin+1] - c.readings[p.bin]) / sums[p.bin]
			}
			got[p.part] += advances[i] * total / 2
			got[p.weekday] += advances[i] * total / 2
		}
		d.turn(got, 1)
	}
	return newClock(edges, advances)
}
