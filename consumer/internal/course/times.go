package course

import (
	"context"
	"math/big"
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// Extent returns when the first event begins, and the last time at which one begins or
// arrives. ok is false if there are no events.
func (c Course) Extent(ctx context.Context) (first, last formats.Time, ok bool, err error) {
	note := func(t formats.Time) {
		if !ok {
			first, last, ok = t, t, true
		}
		if last.Before(t) && t != formats.Forever() {
			last = t
		}
	}
	for _, s := range c.Spans {
		note(s.T)
		note(c.effect(s))
	}
	err = c.eachBlock(ctx, func(block []formats.Event) {
		note(block[0].T)
		note(block[len(block)-1].T)
	})
	return first, last, ok, err
}

// Changes returns the times at which components can grow, after one time and up to
// another, which is always the last. Of more than most it returns an even sample, and
// all is false.
func (c Course) Changes(ctx context.Context, after, upTo formats.Time, most int) (times []formats.Time, all bool, err error) {
	seen, every, previous := 0, 1, after
	note := func(t formats.Time) {
		if !previous.Before(t) || !t.Before(upTo) {
			return
		}
		if previous, seen = t, seen+1; seen%every != 0 {
			return
		}
		if times = append(times, t); len(times) == most {
			for i := range most / 2 {
				times[i] = times[2*i+1]
			}
			times, every = times[:most/2], 2*every
		}
	}
	var effects []formats.Time
	for _, s := range c.Spans {
		if t := c.effect(s); after.Before(t) && t.Before(upTo) {
			effects = append(effects, t)
		}
	}
	slices.SortFunc(effects, formats.Time.Compare)
	for _, t := range effects {
		note(t)
	}
	err = c.Window(&after, &upTo).eachBlock(ctx, func(block []formats.Event) {
		for _, e := range block {
			note(e.T)
		}
	})
	return append(times, upTo), every == 1, err
}

// decimals is how many places a [formats.Time] has.
const decimals = 18

// Exact returns a time as a fraction, for arithmetic.
func Exact(t formats.Time) *big.Rat {
	x, _ := new(big.Rat).SetString(t.String()) // a time is always a decimal
	return x
}

// Floor rounds down.
func Floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }

// Plus returns t + count·step, or [formats.Forever] if that is too late.
func Plus(t formats.Time, count *big.Int, step formats.Time) formats.Time {
	x := new(big.Rat).SetInt(count)
	sum, err := formats.ParseTime(x.Add(x.Mul(x, Exact(step)), Exact(t)).FloatString(decimals))
	if err != nil {
		return formats.Forever()
	}
	return sum
}

// EvenTimes returns up to count times from first to last, all but the last a whole number
// of steps after the first. A nil step is 1, or a power of ten that keeps the times apart.
func EvenTimes(first, last formats.Time, count int, step *formats.Time) []formats.Time {
	gap := new(big.Rat).Sub(Exact(last), Exact(first))
	gap.Quo(gap, big.NewRat(int64(count-1), 1))
	if step == nil {
		unit := big.NewRat(1, 1)
		for places := 0; places < decimals && gap.Cmp(unit) < 0; places++ {
			unit.Quo(unit, big.NewRat(10, 1))
		}
		parsed, _ := formats.ParseTime(unit.FloatString(decimals)) // it is between 0 and 1
		step = &parsed
	}
	gap.Quo(gap, Exact(*step))
	var times []formats.Time
	for i := range int64(count - 1) {
		times = append(times, Plus(first, Floor(new(big.Rat).Mul(gap, big.NewRat(i, 1))), *step))
	}
	return slices.Compact(append(times, last))
}
