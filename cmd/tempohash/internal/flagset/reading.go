package flagset

import (
	"encoding/csv"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/formats"
)

// Reading gives a command the flags that say how to read events.
func Reading(cmd *cobra.Command) *formats.ReadOptions {
	o, flags := new(formats.ReadOptions), cmd.Flags()
	flags.StringVar(&o.Source, "source", "", "the `COLUMN` of an event's first node: a header name, a position from 1, or several as in A+B")
	flags.StringVar(&o.Target, "target", "", "the `COLUMN` of an event's second node")
	flags.StringVar(&o.Time, "time", "", "the `COLUMN` of an event's time")
	flags.StringVar(&o.End, "end", "", "the `COLUMN` of the time until which a contact lasts; if it is missing, the contact is still open")
	flags.StringVar(&o.Duration, "duration", "", "the `COLUMN` of how long a contact lasts, with a unit if its header has none, as in stay:days")
	flags.StringVar(&o.Arrival, "arrival", "", "the `COLUMN` of the time at which an event that travels arrives")
	flags.StringVar(&o.Group, "group", "", "the `COLUMN` of a meeting or place that each row puts its source in, in place of --target")
	flags.StringVar(&o.Split, "split", "", "the `CHARACTER` between several IDs in one cell (default: only mail addresses and arrays are split; no: addresses are not)")
	flags.Var((*idList)(&o.Nobody), "nobody", "a `LIST` of IDs, with commas, that stand for no one; NA covers empty cells too")
	flags.BoolVar(&o.TwoMode, "two-mode", false, "sources and targets are different kinds of node, even if their IDs are equal")
	flags.StringVar(&o.TimeFormat, "time-format", "", "how times are written: day-first, month-first, spreadsheet, decimal-point, decimal-comma or a `PATTERN` such as %d.%m.%Y")
	flags.StringVar(&o.TimeUnit, "time-unit", "", "what times that are numbers count, so that dates and lengths such as 1h apply: `s|ms|us|ns`")
	Choices(cmd, "time-unit", "s", "ms", "us", "ns")
	flags.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "leave out rows that cannot be read, and count them")
	flags.BoolVar(&o.FoldCase, "fold-case", false, "treat IDs that differ only by letter case as one")
	flags.StringVar(&o.Encoding, "encoding", "", "the text's character set, by `NAME` (default detected)")
	flags.StringVar(&o.Delimiter, "delimiter", "", "the `CHARACTER` between columns, or tab, space, comma, semicolon or pipe (default detected)")
	flags.StringVar(&o.Quotes, "quotes", "", "whether fields may stand in double quotes, and span lines in them: `yes|no|multiline` (default multiline, which --epsilon does not assume)")
	flags.StringVar(&o.Header, "header", "", "whether there is a header row: `yes|no` (default detected)")
	flags.StringVar(&o.Sheet, "sheet", "", "the `SHEET` of a workbook, by name or position")
	return o
}

// An idList is a flag with IDs between commas, which may be repeated. An ID that holds
// a comma stands in double quotes.
type idList []string

func (*idList) Type() string   { return "list" }
func (*idList) String() string { return "" }

func (l *idList) Set(text string) error {
	reader := csv.NewReader(strings.NewReader(text))
	reader.LazyQuotes = true
	ids, err := reader.Read()
	if err != nil {
		return errors.New("it is empty: list the IDs, or give NA for empty cells")
	}
	*l = append(*l, ids...)
	return nil
}
