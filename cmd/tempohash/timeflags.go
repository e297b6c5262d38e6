package main

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// A timeFlag is a time or a duration that stays nil unless it is given.
type timeFlag struct {
	value **formats.Time
	parse func(string) (formats.Time, error)
	text  string
}

func (*timeFlag) Type() string   { return "time" }
func (*timeFlag) String() string { return "" }

func (f *timeFlag) Set(text string) error {
	t, err := f.parse(text)
	*f.value, f.text = &t, text
	return err
}

func addTime(cmd *cobra.Command, value **formats.Time, name, usage string) {
	cmd.Flags().Var(&timeFlag{value: value, parse: formats.ParseTime}, name, usage)
}

func addDuration(cmd *cobra.Command, value **formats.Time, name, usage string) {
	cmd.Flags().Var(&timeFlag{value: value, parse: formats.ParseDuration}, name, usage)
}

func (f *timeFlag) GetSlice() []string           { return []string{f.text} }
func (f *timeFlag) Replace(texts []string) error { return f.Set(texts[0]) }

// A textList is a flag whose texts can be rewritten: a timeFlag, or a list of strings.
type textList interface {
	GetSlice() []string
	Replace([]string) error
}

// A givenTime is a time or a duration as it was typed.
type givenTime struct {
	flag, text string
	// bare marks a number, which is in the unit of the events' times. The others are
	// dates and lengths such as 1h, which are seconds.
	bare bool
}

func (g givenTime) String() string { return "--" + g.flag + " " + g.text }

func (g givenTime) isLength() bool { return g.flag != "from" && g.flag != "to" }

var clockInDate = regexp.MustCompile(`(?i):|\dT\d|\d\W*[ap]\.?m\b`)

// isBareDate reports whether g is a date with no time of day.
func (g givenTime) isBareDate() bool {
	return !g.bare && !g.isLength() && !clockInDate.MatchString(g.text)
}

// givenTimes are a run's flags that hold times, with what has been read of the events' times.
type givenTimes struct {
	all  []givenTime
	unit string // of --time-unit
	read []formats.TimeReading
	// publishes is set if the tick goes into a release.
	publishes bool
}

func (g *givenTimes) find(fits func(givenTime) bool) (givenTime, bool) {
	if i := slices.IndexFunc(g.all, fits); i >= 0 {
		return g.all[i], true
	}
	return givenTime{}, false
}

func (g *givenTimes) hasRead(kind formats.TimeKind) bool {
	return slices.ContainsFunc(g.read, func(r formats.TimeReading) bool { return r.Kind == kind })
}

// take notes the flags of a command. With --time-unit the reader makes the events' times
// seconds, and so bare numbers in the flags become seconds too.
func (g *givenTimes) take(cmd *cobra.Command) error {
	if flag := cmd.Flags().Lookup("time-unit"); flag != nil {
		g.unit = strings.TrimSpace(flag.Value.String())
	}
	if _, err := (formats.Time{}).InSeconds(g.unit); err != nil {
		return err
	}
	g.publishes = cmd.Name() == "publish"
	for _, name := range []string{"max-wait", "tick", "from", "to"} {
		if !cmd.Flags().Changed(name) {
			continue
		}
		list, ok := cmd.Flags().Lookup(name).Value.(textList)
		if !ok {
			continue
		}
		texts := slices.Clone(list.GetSlice())
		for i, text := range texts {
			given := givenTime{flag: name, text: strings.TrimSpace(text)}
			if given.text == unset {
				continue
			}
			_, notNumber := strconv.ParseFloat(given.text, 64)
			if t, err := formats.ParseTime(text); err == nil && notNumber == nil {
				t, _ = t.InSeconds(g.unit) // the unit is checked
				given.bare, texts[i] = true, t.String()
			}
			g.all = append(g.all, given)
		}
		if err := list.Replace(texts); err != nil {
			return err
		}
	}
	return nil
}

// clues returns what the flags and the events have shown of the times.
func (g *givenTimes) clues() timescale.Clues {
	_, date := g.find(func(t givenTime) bool { return !t.bare && !t.isLength() && !t.sinceStart() })
	_, unit := g.find(func(t givenTime) bool { return !t.bare && t.isLength() })
	return timescale.Clues{Dates: g.hasRead(formats.Dates), TimesOfDay: g.hasRead(formats.TimesOfDay), DatedWindow: date, Seconds: unit, Unit: g.unit}
}

func (a *app) timeScale(m *release.Manifest) timescale.Scale {
	return timescale.New(m, a.times.clues())
}
