package input

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A PathDate is the day that a file's path gives.
type PathDate struct {
	// Midnight starts the day, in UTC. It is zero if the path gives none.
	Midnight time.Time
	// Key is set if the day is a partition's, as in dt=2024-03-01. For a year, a month
	// and a day it is "date".
	Key string
	// Text is the partition's whole time, with the hour if the path has that too.
	Text string
	// Partitioned says that the path has a period, though perhaps no whole date.
	Partitioned bool
}

var datePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`((?:19|20)\d\d)(?:[-_./](\d\d?)[-_./](\d\d?)|(\d\d)(\d\d))`)
})

// Date returns the day in the file's path: that of the innermost partition, or else
// the innermost one in a name, with the year first.
func (f *File) Date() PathDate {
	parts, values := segments(f.Name), map[string]string{}
	for _, part := range slices.Backward(parts[:len(parts)-1]) {
		key, value, ok := strings.Cut(part[strings.LastIndexByte(part, ':')+1:], "=")
		if !ok { // the colon was a clock's, and not an archive's
			key, value, ok = strings.Cut(part, "=")
		}
		if unescaped, err := url.PathUnescape(value); err == nil && ok {
			if days := daysIn(unescaped); len(days) == 1 {
				if len(unescaped) <= len(time.DateOnly) {
					return partition(days[0], key, values)
				}
				return PathDate{days[0], key, unescaped, true}
			}
			key = strings.ToLower(key)
			values[key[strings.LastIndexByte(key, '_')+1:]] = unescaped
		}
	}
	for _, keys := range [][3]string{{"year", "month", "day"}, {"yyyy", "mm", "dd"}, {"y", "m", "d"}} {
		if days := daysIn(values[keys[0]] + "-" + values[keys[1]] + "-" + values[keys[2]]); len(days) == 1 {
			return partition(days[0], "date", values)
		}
	}
	partitioned := slices.ContainsFunc([]string{"year", "month", "week", "day", "date", "dt", "hour"}, func(key string) bool { return values[key] != "" })
	for i := range slices.Backward(parts) {
		// A date may span folders, as in 2024/03/01. Two dates in a name are a range.
		if days := daysIn(strings.Join(parts[i:], "/")); len(days) > 1 {
			break
		} else if len(days) == 1 {
			return PathDate{Midnight: days[0], Partitioned: partitioned}
		}
	}
	return PathDate{Partitioned: partitioned}
}

// partition returns the time of a day's partition. values holds those of the folders in it.
func partition(day time.Time, key string, values map[string]string) PathDate {
	text := day.Format(time.DateOnly)
	if hour := cmp.Or(values["hour"], values["hr"], values["hh"]); hour != "" {
		text += fmt.Sprintf(" %02s:%02s", hour, cmp.Or(values["minute"], values["min"]))
	}
	return PathDate{day, key, text, true}
}

// daysIn returns the valid dates in text that are not part of a longer number.
func daysIn(text string) (days []time.Time) {
	isDigit := func(at int) bool { return at >= 0 && at < len(text) && text[at]-'0' < 10 }
	for _, at := range datePattern().FindAllStringSubmatchIndex(text, -1) {
		var n []int
		for i := 2; i < len(at); i += 2 {
			if at[i] >= 0 {
				value, _ := strconv.Atoi(text[at[i]:at[i+1]]) // digits
				n = append(n, value)
			}
		}
		day := time.Date(n[0], time.Month(n[1]), n[2], 0, 0, 0, 0, time.UTC)
		if !isDigit(at[0]-1) && !isDigit(at[1]) && int(day.Month()) == n[1] && day.Day() == n[2] {
			days = append(days, day)
		}
	}
	return days
}
