package formats

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/internal/table"
	"github.com/tempohash/tempohash/formats/internal/timetext"
)

// A classed error also matches its class, without saying so in its message.
type classed struct{ class, err error }

func (e classed) Error() string   { return e.err.Error() }
func (e classed) Unwrap() []error { return []error{e.class, e.err} }

// settings are ReadOptions that have been checked and parsed.
type settings struct {
	options   ReadOptions
	hints     table.Hints
	delimiter byte
	encoding  encoding.Encoding
	space     *eventSpace
}

func (o ReadOptions) settings() (*settings, error) {
	s := &settings{options: o}
	malformed := func(flag string, err error) (*settings, error) {
		return nil, classed{ErrOption, fmt.Errorf("%s: %w", flag, err)}
	}
	for role, wanted := range [3]string{o.Source, o.Target, o.Time} {
		wanted = strings.TrimSpace(wanted)
		if position, err := strconv.Atoi(wanted); err == nil && position < 1 {
			return malformed(table.Flags[role], errors.New("give a header name, or a position counted from 1"))
		}
		for other, taken := range s.hints.Wanted {
			if wanted != "" && wanted == taken {
				return malformed(table.Flags[role], fmt.Errorf("%s names the same column", table.Flags[other]))
			}
		}
		s.hints.Wanted[role] = wanted
	}
	var err error
	if s.hints.Format, err = timetext.ParseFormat(o.TimeFormat); err != nil {
		return malformed("--time-format", err)
	}
	if s.delimiter, err = table.ParseDelimiter(o.Delimiter); err != nil {
		return malformed("--delimiter", err)
	}
	if s.encoding, err = input.Encoding(o.Encoding); err != nil {
		return malformed("--encoding", err)
	}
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

func (s *settings) notice(format string, args ...any) {
	if s.options.Notice != nil {
		s.options.Notice(fmt.Sprintf(format, args...))
	}
}
