package timetext

import (
	"bytes"
	"errors"
)

// UsualMark returns the decimal mark that is assumed where nothing shows it.
func (f *Format) UsualMark() byte {
	if f.CommaLocale {
		return ','
	}
	return '.'
}

// IsFixed reports whether a pattern or "spreadsheet" leaves one spelling.
func (f *Format) IsFixed() bool { return f.pattern != "" || f.serial }

// ParseAlone is [Format.Parse] with a result that does not depend on Kind, as no
// text is a time of two kinds. With openMark, Mark decides only those numbers
// that could have either mark.
func (f *Format) ParseAlone(text []byte, openMark bool) (Result, error) {
	r, err := f.parseAs(f.Kind, text, openMark)
	if err == nil || f.IsFixed() {
		return r, err
	}
	for kind := Number; kind <= Clock; kind++ {
		if kind == f.Kind {
			continue
		}
		if other, otherErr := f.parseAs(kind, text, openMark); otherErr == nil || errors.Is(otherErr, ErrMark) {
			return other, otherErr
		}
	}
	return r, err
}

func (f *Format) parseAs(kind Kind, text []byte, openMark bool) (r Result, err error) {
	if kind == Number && openMark {
		if r, err = f.parseOpenNumber(text); f.PerSecond > 1 {
			f.toSeconds(&r)
		}
	} else {
		as := *f
		as.Kind = kind
		r, err = as.Parse(text)
	}
	r.Kind = kind
	return r, err
}

func (f *Format) parseOpenNumber(text []byte) (Result, error) {
	if r, err := Decimal(text); err == nil {
		// A point that groups thousands has at most a sign and three digits before it.
		if point := bytes.IndexByte(text, '.'); point < 0 {
			return r, nil
		} else if point > len("-123") {
			r.Mark = '.'
			return r, nil
		}
	}
	point, pointErr := localNumber(text, '.')
	comma, commaErr := localNumber(text, ',')
	switch {
	case errors.Is(pointErr, ErrNumber):
		comma.Mark = ','
		return comma, commaErr
	case errors.Is(commaErr, ErrNumber):
		point.Mark = '.'
		return point, pointErr
	case pointErr != nil || commaErr != nil:
		return Result{}, ErrMark
	case point == comma:
		return point, nil
	}
	r, err := f.parseNumber(text)
	r.EitherMark = true
	return r, err
}
