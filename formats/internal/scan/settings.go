package scan

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/nodes"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A classed error also matches its class, without saying so in its message.
type classed struct{ class, err error }

func (e classed) Error() string   { return e.err.Error() }
func (e classed) Unwrap() []error { return []error{e.class, e.err} }

// The classes of error that formats exports.
var (
	ErrOption   = errors.New("malformed option")
	ErrNoEvents = errors.New("no events")
)

// Options are formats.ReadOptions, which explains them. No function but Times may be nil.
type Options struct {
	Source, Target, Time                string
	End, Duration, Arrival, Group       string
	TimeFormat, Encoding, Header, Sheet string
	TimeUnit                            string
	Delimiter, Quotes                   string
	Split                               string
	Nobody                              []string
	TwoMode                             bool
	FoldCase, SkipBadRows               bool
	// ForNoise keeps the rows of one pair from changing how others are read.
	ForNoise bool
	// KeepsAll says that the caller keeps every batch.
	KeepsAll bool
	Workers  int

	Stdin    io.Reader
	Notice   func(line string)
	Warn     func(code, text string)
	Times    func(TimeReading) error
	Progress func(done, total int64)
}

// settings are Options that have been checked and parsed.
type settings struct {
	options  Options
	hints    table.Hints
	encoding encoding.Encoding
	space    *eventSpace

	separator       byte // of lists, or zero
	keepsLists      bool
	nobody          map[string]bool
	missingIsNobody bool
}

func (o Options) settings() (*settings, error) {
	s := &settings{options: o}
	if s.hints.ForNoise = o.ForNoise; o.KeepsAll {
		s.space = new(eventSpace)
	}
	malformed := func(flag string, err error) (*settings, error) {
		return nil, classed{ErrOption, fmt.Errorf("%s: %w", flag, err)}
	}
	if err := s.wantColumns(); err != nil {
		return nil, classed{ErrOption, err}
	}
	var err error
	if s.hints.Format, err = timetext.ParseFormat(o.TimeFormat); err != nil {
		return malformed("--time-format", err)
	}
	if s.hints.Format.PerSecond, err = timetext.ParseUnit(o.TimeUnit); err != nil {
		return malformed("--time-unit", err)
	}
	if s.hints.Delimiter, err = table.ParseDelimiter(o.Delimiter); err != nil {
		return malformed("--delimiter", err)
	}
	if s.hints.Quotes, err = table.ParseQuotes(o.Quotes, o.ForNoise); err != nil {
		return malformed("--quotes", err)
	}
	if s.encoding, err = input.Encoding(o.Encoding); err != nil {
		return malformed("--encoding", err)
	}
	if s.keepsLists = strings.EqualFold(o.Split, "no"); !s.keepsLists {
		if s.separator, err = table.ParseDelimiter(o.Split); err != nil {
			return malformed("--split", err)
		}
	}
	s.noteNobody()
	switch strings.ToLower(o.Header) {
	case "":
	case "yes":
		s.hints.Header = table.Yes
	case "no":
		s.hints.Header = table.No
	default:
		return malformed("--header", errors.New("give yes or no"))
	}
	return s, nil
}

// wantColumns notes the flags that name columns, and what they make of a row.
func (s *settings) wantColumns() error {
	o, h := &s.options, &s.hints
	h.Wanted = [...]string{o.Source, o.Target, o.Time, ""}
	for ending, wanted := range [...]string{table.Until: o.End, table.Duration: o.Duration, table.Arrival: o.Arrival} {
		if wanted != "" && h.Ending != table.Instant {
			return errors.New("give only one of --end, --duration and --arrival")
		} else if wanted != "" {
			h.Ending, h.Wanted[table.End] = table.Ending(ending), wanted
		}
	}
	if h.Grouped, h.TwoMode = o.Group != "", o.TwoMode && o.Group == ""; h.Grouped {
		if h.Wanted[table.Target] = o.Group; o.Target != "" || o.Arrival != "" {
			return errors.New("--group puts --source in a meeting or a place, so it goes with neither --target nor --arrival")
		}
	}
	for role, wanted := range h.Wanted {
		if h.Wanted[role] = strings.TrimSpace(wanted); wanted != "" && h.Wanted[role] == "" && (role == table.End || h.Grouped) {
			return fmt.Errorf("%s is blank: give a header name, or a position counted from 1", h.Flag(role))
		}
	}
	return h.CheckWanted()
}

func (s *settings) noteNobody() {
	if len(s.options.Nobody) > 0 {
		s.nobody, s.hints.Nobody = map[string]bool{}, true
	}
	for _, id := range s.options.Nobody {
		s.nobody[nodes.Normalize(id, s.options.FoldCase)] = true
		s.missingIsNobody = s.missingIsNobody || table.IsMissing(strings.TrimSpace(id))
	}
}

func (s *settings) notice(format string, args ...any) {
	s.options.Notice(fmt.Sprintf(format, args...))
}

// warn gives a warning. Scripts rely on its code, which must never change.
func (s *settings) warn(code, format string, args ...any) {
	s.options.Warn(code, fmt.Sprintf(format, args...))
}
