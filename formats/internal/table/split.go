// Package table splits delimited text into fields, and works out from a sample
// of rows which columns hold the source, the target and the time.
//
// Its errors and descriptions name columns by position. They quote a header only
// if it is surely one, and no row of IDs.
package table

import "bytes"

// Limits on one row. MaxRow is far above any event, and soon stops a quote that is never
// closed. MaxColumns is the width of a sheet in Excel.
const (
	MaxRow     = 4 << 20
	MaxColumns = 16384
)

// Blanks is the delimiter that stands for any run of spaces and tabs.
const Blanks = ' '

// A Kind says what a piece of text is.
type Kind uint8

// The kinds of text that [Splitter.Next] finds.
const (
	Fields    Kind = iota
	Empty          // no field holds anything
	Comment        // its text is in no field
	Marked         // starts like #name, so it is a comment or a row with such an ID
	OpenQuote      // the data ends inside quotes
	BadQuote       // quotes span lines and close in the middle of a field
	TooWide        // more than MaxColumns fields
)

// A Splitter splits rows into fields.
type Splitter struct {
	Dialect
	// Fields holds the latest row without quotes, outer blanks and trailing empty
	// fields. It is valid until the next row.
	Fields [][]byte

	unquoted []byte
}

// Next splits the row at the start of data, and returns its size with its line
// end. The size of a row with faulty quotes is that of its first line.
func (s *Splitter) Next(data []byte) (size int, kind Kind) {
	s.Fields, s.unquoted = s.Fields[:0], s.unquoted[:0]
	first := lineEnd(data, 0)
	size = min(first+1, len(data))
	// Joined files leave a byte-order mark in the middle.
	start := first - len(bytes.TrimPrefix(data[:first], []byte("\ufeff")))
	mark := Fields
	if line := data[start:first]; s.Delimiter == Blanks || len(line) > 0 && line[0] != s.Delimiter {
		mark = MarkOf(trim(line))
	}
	if mark == Comment && !s.Quotes.IsWary() {
		return size, Comment
	}
	if mark != Fields || !s.Quotes.spanLines() {
		data = data[:first]
	}
	end, kind := s.split(data, start, first)
	for len(s.Fields) > 0 && len(s.Fields[len(s.Fields)-1]) == 0 {
		s.Fields = s.Fields[:len(s.Fields)-1]
	}
	switch {
	case kind == OpenQuote && s.Quotes.IsWary() && mark != Fields:
		return size, BadQuote // the lines after it may be the rest of a field
	case mark == Comment || mark == Marked && kind != Fields:
		return size, Comment
	case mark == Marked:
		return size, Marked
	case kind != Fields:
		return size, kind
	case len(s.Fields) == 0:
		return size, Empty
	}
	return min(end+1, len(data)), Fields
}

// MarkOf tells by its start whether a line is a Comment, Marked or Fields.
func MarkOf[T string | []byte](line T) Kind {
	switch {
	case len(line) == 0:
		return Fields
	case line[0] == '#' || line[0] == '%':
		if len(line) == 1 || line[1] <= ' ' {
			return Comment
		}
		for _, failed := range formulaErrors {
			if len(line) >= len(failed) && string(line[:len(failed)]) == failed {
				return Fields
			}
		}
		return Marked
	case len(line) >= 3 && (string(line[:3]) == "```" || string(line[:3]) == "// "):
		return Comment
	}
	return Fields
}

// split reads fields from at, on a line that ends at end, and returns where the
// row's last line ends.
func (s *Splitter) split(data []byte, at, end int) (int, Kind) {
	for ; at <= end; at++ {
		if at = s.skipBlanks(data, at, end); at == end {
			break
		}
		if len(s.Fields) == MaxColumns {
			return end, TooWide
		}
		if data[at] == '"' && s.Quotes != NoQuotes {
			closing := closingQuote(data, at+1)
			if closing < 0 {
				return end, OpenQuote
			}
			last := end
			if closing > end {
				last = lineEnd(data, closing)
			}
			next := s.skipBlanks(data, closing+1, last)
			if next == last || data[next] == s.Delimiter || s.Delimiter == Blanks && next > closing+1 {
				s.Fields = append(s.Fields, s.unquote(data[at+1:closing]))
				if at, end = next, last; s.Delimiter == Blanks {
					at--
				}
				continue
			}
			if closing > end {
				return end, BadQuote
			}
			// As in "Bob" Smith, the quotes are part of the text.
		}
		start := at
		at = s.fieldEnd(data, at, end)
		s.Fields = append(s.Fields, trim(data[start:at]))
	}
	return end, Fields
}

func (s *Splitter) skipBlanks(data []byte, at, end int) int {
	for at < end && data[at] <= ' ' && (data[at] != s.Delimiter || s.Delimiter == Blanks) {
		at++
	}
	return at
}

func (s *Splitter) fieldEnd(data []byte, at, end int) int {
	if s.Delimiter != Blanks {
		if i := bytes.IndexByte(data[at:end], s.Delimiter); i >= 0 {
			return at + i
		}
		return end
	}
	start := at
	if at = wordEnd(data, at, end); data[start]-'0' > 9 || !looksDated(data[start:at]) {
		return at
	}
	// A date keeps its time of day, AM or PM, and zone in one field.
	for clocked := bytes.IndexByte(data[start:at], ':') >= 0; ; clocked = true {
		from := s.skipBlanks(data, at, end)
		to := wordEnd(data, from, end)
		if word := data[from:to]; !clocked && !looksClocked(word) || clocked && !followsClock(word) {
			return at
		}
		at = to
	}
}

func wordEnd(data []byte, at, end int) int {
	for at < end && data[at] > ' ' {
		at++
	}
	return at
}

func looksDated(word []byte) bool {
	marks := 0
	for _, c := range word {
		if c == '-' || c == '/' || c == '.' {
			marks++
		}
	}
	return marks == 2
}

func looksClocked(word []byte) bool {
	return len(word) >= 4 && word[0]-'0' <= 9 && (word[1] == ':' || word[2] == ':')
}

func followsClock(word []byte) bool {
	if len(word) >= 5 && len(word) <= 6 && (word[0] == '+' || word[0] == '-') {
		return word[1] == '0' || word[1] == '1' && word[4] == '0'
	}
	const words vocabulary = " AM PM am pm UTC GMT CET CEST EET EEST JST EST EDT CST CDT MST MDT PST PDT BST IST "
	return len(word) >= 2 && len(word) <= 4 && words.has(string(word))
}

// closingQuote returns the first quote from at that is not doubled, or -1.
func closingQuote(data []byte, at int) int {
	for {
		i := bytes.IndexByte(data[at:], '"')
		if i < 0 {
			return -1
		}
		if at += i + 1; at == len(data) || data[at] != '"' {
			return at - 1
		}
		at++
	}
}

func (s *Splitter) unquote(field []byte) []byte {
	if bytes.IndexByte(field, '"') < 0 {
		return trim(field)
	}
	start := len(s.unquoted)
	for i := 0; i < len(field); i++ {
		if s.unquoted = append(s.unquoted, field[i]); field[i] == '"' {
			i++
		}
	}
	return trim(s.unquoted[start:])
}

func lineEnd(data []byte, at int) int {
	if i := bytes.IndexByte(data[at:], '\n'); i >= 0 {
		return at + i
	}
	return len(data)
}

func trim(field []byte) []byte {
	for len(field) > 0 && field[0] <= ' ' {
		field = field[1:]
	}
	for len(field) > 0 && field[len(field)-1] <= ' ' {
		field = field[:len(field)-1]
	}
	return field
}

// WholeRows returns the size of the rows in data that more data cannot extend.
func (s *Splitter) WholeRows(data []byte) int {
	data = data[:bytes.LastIndexByte(data, '\n')+1]
	if s.Delimiter == 0 || !s.Quotes.spanLines() {
		return len(data)
	}
	at := 0
	for {
		quote := bytes.IndexByte(data[at:], '"')
		if quote < 0 {
			return len(data)
		}
		at += bytes.LastIndexByte(data[at:at+quote], '\n') + 1
		size, kind := s.Next(data[at:])
		if kind == OpenQuote {
			return at
		}
		at += size
	}
}
