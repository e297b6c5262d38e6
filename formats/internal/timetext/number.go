package timetext

import (
	"bytes"
	"errors"
	"math"
	"unicode/utf8"
)

var powers = func() (p [19]uint64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = p[i-1] * 10
	}
	return p
}()

// Decimal reads a number with an optional sign, decimal point and exponent.
// Digits beyond 18 places are cut, which never swaps two numbers.
func Decimal(text []byte) (Result, error) {
	var n int64
	for i, c := range text {
		if !isDigit(c) || i == 18 {
			return anyDecimal(text)
		}
		n = n*10 + int64(c-'0')
	}
	if len(text) == 0 {
		return Result{}, ErrNumber
	}
	return Result{Value: Value{Whole: n}}, nil
}

func anyDecimal(text []byte) (Result, error) {
	c := cursor{text: text}
	negative := c.take('-')
	if !negative {
		c.take('+')
	}
	whole, frac := c.digits(), []byte(nil)
	if c.take('.') {
		frac = c.digits()
	}
	exponent, ok := c.exponent()
	if !ok || !c.done() || len(whole)+len(frac) == 0 || len(text) > maxLength {
		return Result{}, ErrNumber
	}
	var size uint64
	var r Result
	power := len(whole) + exponent
	for _, digits := range [2][]byte{whole, frac} {
		for _, digit := range digits {
			power--
			switch d := uint64(digit - '0'); {
			case d == 0:
			case power > 18:
				return Result{}, ErrRange
			case power >= 0:
				size += d * powers[power]
			case power >= -18:
				r.Frac += d * powers[18+power]
			default:
				r.Cut = (r.Cut^uint64(-power)<<8^d<<1)*0x9e3779b97f4a7c15 | 1
			}
		}
	}
	if r.Cut != 0 && size == 0 && r.Frac < 1e6 {
		return Result{}, ErrTiny
	}
	if negative && r.Frac != 0 {
		size, r.Frac = size+1, Unit-r.Frac
	}
	if size > math.MaxInt64 && (!negative || size != 1<<63) {
		return Result{}, ErrRange
	}
	if r.Whole = int64(size); negative {
		r.Whole = -r.Whole
	}
	return r, nil
}

// exponent reads an optional exponent. One that no time can have is clamped.
func (c *cursor) exponent() (value int, ok bool) {
	if !c.take('e') && !c.take('E') {
		return 0, true
	}
	negative := c.take('-')
	if !negative {
		c.take('+')
	}
	digits := c.digits()
	for _, digit := range digits {
		value = min(value*10+int(digit-'0'), 10*maxLength)
	}
	if negative {
		value = -value
	}
	return value, len(digits) > 0
}

func (f *Format) parseNumber(text []byte) (Result, error) {
	if f.Mark == '.' || f.Mark == 0 && !f.CommaLocale {
		if r, err := Decimal(text); err != ErrNumber { //nolint:errorlint // never wrapped, and this runs for every row
			return r, err
		}
	}
	if f.Mark != 0 {
		return localNumber(text, f.Mark)
	}
	point, pointErr := localNumber(text, '.')
	comma, commaErr := localNumber(text, ',')
	switch {
	case errors.Is(pointErr, ErrNumber):
		return comma, commaErr
	case commaErr != nil || point == comma:
		return point, pointErr
	case f.CommaLocale && bytes.IndexByte(text, ',') >= 0:
		return comma, nil
	}
	return Result{}, ErrMark
}

// MarkOf returns the only decimal mark with which text is a number, or zero.
func MarkOf(text []byte) byte {
	_, point := localNumber(text, '.')
	_, comma := localNumber(text, ',')
	switch {
	case point == nil && comma != nil:
		return '.'
	case point != nil && comma == nil:
		return ','
	}
	return 0
}

// localNumber reads a number with the given decimal mark, whose whole part may
// be in groups of three.
func localNumber(text []byte, mark byte) (Result, error) {
	var buffer [48]byte
	plain := buffer[:0]
	run, grouped, inWhole := 0, false, true // run counts digits since a separator
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch text = text[size:]; {
		case r >= '0' && r <= '9':
			plain, run = append(plain, byte(r)), run+1
		case r >= '０' && r <= '９':
			plain, run = append(plain, byte(r-'０'+'0')), run+1
		case r == '-' || r == '−':
			plain = append(plain, '-')
		case r == '+':
			plain = append(plain, '+')
		case inWhole && grouped && run != 3:
			return Result{}, ErrNumber
		case r == rune(mark) || r == '．':
			plain, inWhole = append(plain, '.'), false
		case r == 'e' || r == 'E':
			plain, inWhole = append(plain, 'e'), false
		case inWhole && isGroupMark(r) && run >= 1 && run <= 3 && (grouped || plain[len(plain)-run] != '0'):
			run, grouped = 0, true
		default:
			return Result{}, ErrNumber
		}
	}
	if inWhole && grouped && run != 3 {
		return Result{}, ErrNumber
	}
	return Decimal(plain)
}

func isGroupMark(r rune) bool {
	return r == ',' || r == '.' || r == ' ' || r == '\'' || r == '’' || r == '\u00a0' || r == '\u202f'
}
