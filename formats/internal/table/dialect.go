package table

import (
	"errors"
	"fmt"
	"strings"
)

// A Dialect says how text is cut into rows and fields.
type Dialect struct {
	// Delimiter is zero if it is not known, or if the table is not delimited text.
	Delimiter byte
	Quotes    Quotes
}

// Quotes says what a double quote at the start of a field means.
type Quotes uint8

// The meanings of a quote.
const (
	MultilineQuotes Quotes = iota // it opens a field that may span lines
	LineQuotes                    // it opens a field that ends in its line
	NoQuotes                      // it is text
	WaryMultilineQuotes
	WaryLineQuotes
)

// IsWary reports whether a quote that is not closed ends the run, since it
// leaves in doubt where the next row starts.
func (q Quotes) IsWary() bool { return q == WaryMultilineQuotes || q == WaryLineQuotes }

func (q Quotes) spanLines() bool { return q == MultilineQuotes || q == WaryMultilineQuotes }

// ParseQuotes reads the value of --quotes.
func ParseQuotes(text string, forNoise bool) (Quotes, error) {
	switch text = strings.ToLower(text); {
	case text == "yes":
		return LineQuotes, nil
	case text == "no":
		return NoQuotes, nil
	case text != "" && text != "multiline":
		return 0, errors.New("give yes, no or multiline")
	case !forNoise:
		return MultilineQuotes, nil
	case text == "":
		return WaryLineQuotes, nil
	}
	return WaryMultilineQuotes, nil
}

var delimiterNames = map[string]byte{"tab": '\t', "comma": ',', "semicolon": ';', "pipe": '|', "space": Blanks}

// ParseDelimiter reads the value of --delimiter, and returns zero if it is empty.
func ParseDelimiter(text string) (byte, error) {
	switch named := delimiterNames[strings.ToLower(text)]; {
	case text == "" || named != 0:
		return named, nil
	case text == `\t`:
		return '\t', nil
	case len(text) == 1 && text[0] != 0 && text[0] < 0x80 && !strings.ContainsAny(text, "\"\r\n0123456789"):
		return text[0], nil
	}
	return 0, errors.New("give tab, comma, semicolon, pipe, space, or one ASCII character that is not a digit or a quote")
}

// DescribeDelimiter returns words such as "comma-separated".
func DescribeDelimiter(delimiter byte) string {
	for name, named := range delimiterNames {
		if named == delimiter {
			return name + "-separated"
		}
	}
	return fmt.Sprintf("separated by %q", rune(delimiter))
}
