// Package show writes numbers, intervals, tables and text from the data for a reader.
package show

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
)

// Text keeps text from the data from acting on a terminal.
func Text(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}

// Percent writes a share from 0 to 1, and never rounds it to none or to all.
func Percent(share float64) string {
	switch {
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share > 0.999 && share < 1:
		return ">99.9%"
	}
	return fmt.Sprintf("%g%%", math.Round(1000*share)/10)
}

// Bound writes an end of an interval: with one decimal below 100, where that still matters.
func Bound(x float64, round func(float64) float64) string {
	if x < 100 && x != math.Floor(x) {
		return fmt.Sprintf("%.1f", round(10*x)/10)
	}
	return fmt.Sprintf("%.0f", round(x))
}

// Interval prints an interval, rounded outwards.
func Interval(i consumer.Interval) string {
	return Bound(i.Low, math.Floor) + " to " + Bound(i.High, math.Ceil)
}

// Level writes how often an interval is meant to hold, such as 90%.
func Level(u *consumer.Uncertainty) string { return fmt.Sprintf("%.3g%%", 100*u.Level) }

// Wait writes a waiting limit for a table.
func Wait(wait *formats.Time) string {
	if wait == nil {
		return "none"
	}
	return wait.String()
}
