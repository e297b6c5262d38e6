package consumer

import (
	"math/big"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// An axis turns a release's t into the time of [AnalyzeOptions.From], and back.
type axis struct{ origin, tick formats.Time }

func axisOf(m *release.Manifest) axis {
	if m.Tick == nil {
		return axis{tick: formats.IntTime(1)}
	}
	a := axis{tick: *m.Tick}
	if m.Protection.From != nil {
		a.origin = *m.Protection.From
	}
	return a
}

// start returns when a tick begins.
func (a axis) start(tick int64) formats.Time { return course.Plus(a.origin, big.NewInt(tick), a.tick) }

// sinceOrigin returns how many ticks there are from the origin to a time.
func (a axis) sinceOrigin(t formats.Time) *big.Rat {
	x := new(big.Rat).Sub(course.Exact(t), course.Exact(a.origin))
	return x.Quo(x, course.Exact(a.tick))
}

// steps returns how many times a reading in this order has for each tick.
func (c clock) steps(o order) int64 {
	switch {
	case c.guesses(o):
		return instants
	case o == slowest && c.lasts:
		return sureSteps
	}
	return 1
}

// around returns the multiples of 1/steps of a tick that enclose a time. Times far from all
// events are moved closer, so that nothing overflows.
func (c clock) around(t formats.Time, steps int64) (below, above int64) {
	x := c.sinceOrigin(t)
	if least := big.NewRat(-1, 1); x.Cmp(least) < 0 {
		x = least
	} else if most := big.NewRat(c.last+2, 1); x.Cmp(most) > 0 {
		x = most
	}
	below = course.Floor(x.Mul(x, big.NewRat(steps, 1))).Int64()
	if x.IsInt() {
		return below, below
	}
	return below, below + 1
}

// since returns a reading's first time in a window that starts at t. A tick that is partly
// in a window is in it for the fastest order, and not for the slowest.
func (c clock) since(t formats.Time, o order) formats.Time {
	below, above := c.around(t, 1)
	switch {
	case c.guesses(o):
		_, above = c.around(t, instants)
	case o == slowest:
		above *= c.steps(o)
	case !c.exact:
		above = below
	}
	return formats.IntTime(above)
}

// until returns a reading's last time in a window that ends at t.
func (c clock) until(t formats.Time, o order) formats.Time {
	below, _ := c.around(t, 1)
	switch {
	case c.guesses(o):
		below, _ = c.around(t, instants)
	case o == slowest:
		below = below*c.steps(o) - 1
	}
	return formats.IntTime(below)
}

// window cuts a reading to the window of the options.
func (c clock) window(whole course.Course, o order) course.Course {
	var from, to *formats.Time
	if c.from != nil {
		from = new(c.since(*c.from, o))
	}
	if c.to != nil {
		to = new(c.until(*c.to, o))
	}
	return whole.Window(from, to)
}

// enclose returns the first and last time that a time of a reading can stand for.
func (c clock) enclose(t formats.Time, o order) (earliest, latest formats.Time) {
	tick := t.Floor() / c.steps(o)
	if earliest, latest = c.start(tick), c.start(tick); !c.exact {
		latest = c.start(tick + 1)
	}
	return c.within(earliest), c.within(latest)
}

// within moves a time into the window.
func (c clock) within(t formats.Time) formats.Time {
	switch {
	case c.from != nil && t.Before(*c.from):
		return *c.from
	case c.to != nil && c.to.Before(t):
		return *c.to
	}
	return t
}

// setWindow checks the window of the options.
func (c *clock) setWindow(m *release.Manifest, from, to *formats.Time) error {
	if c.from, c.to = from, to; m.Tick == nil && (from != nil || to != nil) {
		return badOption("this release keeps only the order of times, so --from and --to have no meaning: ask its owner to publish with --tick")
	}
	// Even where contacts began on ticks, they may have ended between them.
	if from != nil && c.lasts && !c.sinceOrigin(*from).IsInt() {
		c.exact = false
	}
	return checkWindow(from, to)
}

func checkWindow(from, to *formats.Time) error {
	if from != nil && to != nil && to.Before(*from) {
		return badOption("--to is before --from: swap them")
	}
	return nil
}
