package table

import (
	"bytes"
	"errors"
	"fmt"
)

// DetectText works out the layout of delimited text or JSON Lines from its first
// lines. whole says that there are no others. With [ErrShort], more may help.
func DetectText(text []byte, whole bool, h Hints) (*Layout, error) {
	l, rows, err := h.chooseText(text)
	if h.ForNoise {
		quoted := h.Dialect
		if l != nil {
			quoted = l.Dialect
		}
		all := h.textEvidence(text, quoted)
		all.rows, all.whole = rows, whole
		l, err = h.vouch(l, err, all)
	}
	if err != nil && len(rows) < SampleRows || errors.Is(err, errFewRows) {
		return nil, short{err}
	}
	return l, err
}

// ErrShort is matched by the errors of a sample that is not full.
var ErrShort = errors.New("the sample is short")

type short struct{ error }

func (e short) Unwrap() []error { return []error{ErrShort, e.error} }

// DetectRows works out the layout of a table whose cells are apart already.
// whole says that it has no other rows.
func DetectRows(rows []Row, whole bool, h Hints) (*Layout, error) {
	h.Dialect = Dialect{}
	l, err := Choose(rows, h)
	if !h.ForNoise {
		return l, err
	}
	all := h.rowEvidence(rows)
	all.rows, all.whole = rows, whole
	return h.vouch(l, err, all)
}

// IsJSON reports whether text is to be read as JSON.
func (h *Hints) IsJSON(text []byte) bool { return h.Delimiter == 0 && isJSON(text) }

func (h Hints) chooseText(text []byte) (*Layout, []Row, error) {
	if h.Records || h.IsJSON(text) {
		return h.chooseJSON(text)
	}
	if h.Delimiter == 0 {
		h.Delimiter = FindDelimiter(text, h.Quotes, h.Format)
	}
	h.Format.CommaLocale = h.Delimiter == ';'
	rows := Sample(text, h.Dialect, SampleRows)
	l, err := Choose(rows, h)
	return l, rows, err
}

func (h Hints) chooseJSON(text []byte) (*Layout, []Row, error) {
	rows, keyed := SampleJSON(text)
	if h.Dialect, h.Typed = (Dialect{}), keyed; keyed {
		h.Header = Yes
	}
	l, err := Choose(rows, h)
	if errors.Is(err, ErrEmpty) && len(bytes.Trim(text[JSONStart(text):], "[]{} \r\n")) > 0 {
		unit := "line"
		if h.Records {
			unit = "record"
		}
		err = choiceError{ErrNotEvents, fmt.Sprintf("it starts like JSON, but its first %s %v", unit, ErrJSON)}
	}
	if err == nil {
		l.JSON, l.Keyed = true, keyed
	}
	return l, rows, err
}
