package scan

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A TimeReading is formats.TimeReading, which explains it.
type TimeReading struct {
	Kind             timetext.Kind
	Unit             string
	Epoch, WholeDays bool
}

const (
	// unitProbes is how many times of a batch are looked at for their size.
	unitProbes = 64
)

// unitNotes is what a run shows of the unit and the day of its times. It changes no event.
type unitNotes struct {
	file  *eventFile
	sizes map[string]bool // what numbers seem to count, by their size

	// The first file whose numbers do not fit --time-unit, and the first whose numbers
	// may count from the date in its path.
	misfit, relative string

	undated, dated int // files with times of day alone, and with dates
	latest         int64
	wraps, falls   int // of times of day in one file: by half a day or more, and by less
}

// checkUnits tells the caller of a file's times, before its first events.
func (c *collector) checkUnits(b *parsed) error {
	n, f := &c.units, b.file
	if len(b.events) == 0 {
		return nil
	}
	first := n.file != f
	if n.file = f; f.Format.IsClock() {
		n.followClock(b.events, first)
	}
	votes, wholeDays := map[string]int{}, true
	probes := min(len(b.events), unitProbes)
	for i := range probes {
		t := b.events[i*(len(b.events)-1)/max(1, probes-1)].T
		votes[timetext.UnitOf(t.Whole)]++
		wholeDays = wholeDays && t.Whole%timetext.SecondsPerDay == 0 && t.Frac == 0
	}
	if f.Format.Kind == timetext.Number {
		if n.sizes == nil {
			n.sizes = map[string]bool{}
		}
		for unit := range votes {
			n.sizes[unit] = true
		}
	}
	if !first {
		return nil
	}
	r := c.timeReading(f, votes, probes, b.events[0].T)
	r.WholeDays = wholeDays && r.Epoch && r.Unit == "s"
	if c.options.Times == nil {
		return nil
	}
	return c.options.Times(r)
}

func (c *collector) timeReading(f *eventFile, votes map[string]int, probes int, first timetext.Value) TimeReading {
	switch {
	case f.Format.IsClock() && !f.datedByPath:
		c.units.undated++
		return TimeReading{Kind: timetext.Clock, Unit: "s"}
	case f.Format.Kind != timetext.Number:
		c.units.dated++
		return TimeReading{Kind: timetext.Date, Unit: "s", Epoch: true}
	}
	if votes[timetext.DateDigits] < probes { // a count passes through such numbers by chance
		delete(votes, timetext.DateDigits)
	}
	size := slices.MaxFunc(slices.Sorted(maps.Keys(votes)), func(a, b string) int { return cmp.Compare(votes[a], votes[b]) })
	r := TimeReading{Kind: timetext.Number, Unit: size, Epoch: size != "" && size != timetext.DateDigits}
	switch named := f.NamedUnit(); {
	case c.options.TimeUnit != "" || len(f.Of(table.Time)) > 1:
		if f.Format.PerSecond > 1 && (r.Epoch && size != "s" || isOverDivided(first, f.Format.PerSecond)) && c.units.misfit == "" {
			c.units.misfit = f.name
		}
		r.Unit, r.Epoch = "s", size == "s"
	case named == "ms" || named == "us" || named == "ns":
		r.Unit, r.Epoch = named, named == size
	case !r.Epoch:
		r.Unit = cmp.Or(size, named)
	}
	if f.partitioned && size == "" && c.units.relative == "" {
		c.units.relative = f.name
	}
	return r
}

// isOverDivided reports whether t would lie between 2001 and 2033 if it had been read in
// a larger unit than this.
func isOverDivided(t timetext.Value, perSecond int64) bool {
	const year2001, year2033 = 1e9, 2e9
	seconds := float64(t.Whole) + float64(t.Frac)/timetext.Unit
	for ; perSecond > 1; perSecond /= 1000 {
		if seconds *= 1000; seconds >= year2001 && seconds < year2033 {
			return true
		}
	}
	return false
}

// toSeconds converts the times of a fast path, which count so many to a second.
func toSeconds(events []Event, perSecond int64) {
	if perSecond <= 1 {
		return
	}
	for i := range events {
		events[i].T = events[i].T.Over(perSecond)
	}
}

func (n *unitNotes) followClock(events []Event, first bool) {
	if first {
		n.latest = events[0].T.Whole
	}
	for _, e := range events {
		if fall := n.latest - e.T.Whole; fall >= timetext.SecondsPerDay/2 {
			n.wraps++
		} else if fall > 0 {
			n.falls++
		}
		n.latest = e.T.Whole
	}
}

func (c *collector) warnOfUnits() {
	n := &c.units
	delete(n.sizes, timetext.DateDigits)
	if len(n.sizes) > 1 && !n.sizes[""] {
		c.warn("mixed-units", "the times differ in size as if some were in a smaller unit than others, such as milliseconds beside seconds: write all in one unit")
	}
	if n.misfit != "" {
		c.warn("time-unit", "%s: with this --time-unit the times lie after the year 5000 or in January 1970, though another unit makes them recent: check that it is right", n.misfit)
	}
	if n.relative != "" {
		c.warn("partition-date", "%s: the period in its path is not used, as the times are plain numbers: if they start anew in each, write them as dates or times of day", n.relative)
	}
	switch {
	case n.undated > 0 && n.dated > 0:
		c.warn("mixed-times", "some files have times of day and no date, which puts them on 1970-01-01: give each a date, in a column or in a folder such as date=2024-01-31")
	case n.undated > 1:
		c.warn("one-day", "%d files have times of day and no date, and are read as one day: if they are not, put each in a folder such as date=2024-01-31", n.undated)
	case n.wraps > 0 && n.falls == 0:
		c.warn("one-day", "the times of day start again as if past midnight, and are read as one day: add the dates, or write 00:05 of the next day as 24:05")
	}
}
