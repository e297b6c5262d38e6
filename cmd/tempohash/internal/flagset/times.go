package flagset

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timecheck"
	"github.com/tempohash/tempohash/formats"
)

// None stands in a list for no tick, or no noise.
const None = "none"

// A timeFlag is a time or a duration that stays nil unless it is given.
type timeFlag struct {
	value **formats.Time
	parse func(string) (formats.Time, error)
	text  string
}

func (*timeFlag) Type() string { return "time" }

func (*timeFlag) String() string { return "" }

func (f *timeFlag) Set(text string) error {
	t, err := f.parse(text)
	*f.value, f.text = &t, text
	return err
}

func (f *timeFlag) GetSlice() []string { return []string{f.text} }

func (f *timeFlag) Replace(texts []string) error { return f.Set(texts[0]) }

// Time adds a flag that takes a number or a date, and leaves value nil unless it is given.
func Time(cmd *cobra.Command, value **formats.Time, name, usage string) {
	cmd.Flags().Var(&timeFlag{value: value, parse: formats.ParseTime}, name, usage)
}

// Duration is [Time] for a length such as 1h.
func Duration(cmd *cobra.Command, value **formats.Time, name, usage string) {
	cmd.Flags().Var(&timeFlag{value: value, parse: formats.ParseDuration}, name, usage)
}

// ReleaseWindow adds a --from and a --to that also take a length, counted from a release's start.
func ReleaseWindow(cmd *cobra.Command, from, to **formats.Time) {
	parse := func(text string) (formats.Time, error) {
		if length, err := formats.ParseDuration(text); err == nil {
			return length, nil
		}
		return formats.ParseTime(text)
	}
	cmd.Flags().Var(&timeFlag{value: from, parse: parse}, "from", "leave out events before this `TIME`; for a release with a tick, also a length since its start, such as 7d")
	cmd.Flags().Var(&timeFlag{value: to, parse: parse}, "to", "leave out events after this `TIME`, likewise")
}

// A textList is a flag whose texts can be rewritten: a timeFlag, or a list of strings.
type textList interface {
	GetSlice() []string
	Replace([]string) error
}

// TakeTimes tells times of a command's flags. With --time-unit the reader makes the events' times
// seconds, and so bare numbers in the flags become seconds too.
func TakeTimes(cmd *cobra.Command, times *timecheck.Times) error {
	if flag := cmd.Flags().Lookup("time-unit"); flag != nil {
		if err := times.SetUnit(flag.Value.String()); err != nil {
			return err
		}
	}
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
			if strings.TrimSpace(text) != None {
				texts[i] = times.Add(name, text)
			}
		}
		if err := list.Replace(texts); err != nil {
			return err
		}
	}
	return nil
}
