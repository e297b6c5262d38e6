package timescale

import (
	"fmt"
	"strings"
	"time"

	"github.com/tempohash/tempohash/formats"
)

// Day is a day in seconds.
const Day = 86_400

// A release does not record whether its times were dates. A window within these bounds, from 1979
// to 2096, is taken for seconds since 1970: times that count from the start of a study stay
// below, and milliseconds since 1970 lie above.
const (
	firstLikelyDate = 3e8
	lastLikelyDate  = 4e9
)

func couldBeDates(from, to formats.Time) bool {
	return from.Floor() >= firstLikelyDate && to.Floor() <= lastLikelyDate
}

func utc(t formats.Time) time.Time { return time.Unix(t.Floor(), 0).UTC() }

// Date takes t for seconds since 1970, and is empty beyond the years 1 to 9999.
func Date(t formats.Time) string {
	first, end := time.Time{}, time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC)
	if t.Floor() < first.Unix() || t.Floor() >= end.Unix() {
		return ""
	}
	return utc(t).Format(time.RFC3339)
}

// exactDate is [Date] with the fraction of the second.
func exactDate(t formats.Time) string {
	date := Date(t)
	if date == "" {
		return ""
	}
	return strings.TrimSuffix(date, "Z") + t.Sub(formats.IntTime(t.Floor())).String()[1:] + "Z"
}

// Window writes a release's window for a reader. dated says that its ends are known to be dates.
// Where that is only likely the numbers follow, unless whole days leave no doubt.
func Window(from, to formats.Time, dated bool) string {
	numbers := fmt.Sprintf("%s to %s", from, to)
	if !dated && !couldBeDates(from, to) || Date(from) == "" || Date(to) == "" {
		return numbers
	}
	layout, startsADay := time.DateTime, from.Floor()%Day == 0
	if startsADay && to.Floor()%Day == 0 {
		layout = time.DateOnly
	}
	dates := fmt.Sprintf("%s to %s UTC", utc(from).Format(layout), utc(to).Format(layout))
	if dated || startsADay && (to.Floor()%Day == 0 || to.Floor()%Day == Day-1) {
		return dates
	}
	return fmt.Sprintf("%s (if %s are seconds since 1970)", dates, numbers)
}

// storedWindow has the numbers first, to go with stored times.
func storedWindow(from, to formats.Time) string {
	numbers := fmt.Sprintf("%s to %s", from, to)
	if !couldBeDates(from, to) {
		return numbers
	}
	return fmt.Sprintf("%s (as dates, %s to %s UTC)", numbers, utc(from).Format(time.DateTime), utc(to).Format(time.DateTime))
}
