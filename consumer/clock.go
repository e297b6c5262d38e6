package consumer

import (
	"cmp"
	"math"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// An order is an assumption about where in their ticks events happened.
type order int

const (
	fastest order = iota // wherever lets paths go farthest
	slowest              // wherever stops them soonest
	guessed              // at random
)

// instants is the number of places in a tick among which a contact's time is guessed. So many
// make it rare that two contacts get the same.
const instants = 1 << 20

// A clock turns what a release keeps of time into rules for paths.
type clock struct {
	base  matrix.Rules
	exact bool
	lasts bool // the events do
	axis
	from, to *formats.Time
	// The waiting limit in ticks: rounded down, rounded up, and as it is.
	floor, ceiling int64
	ticks          float64
	last           int64 // no tick of the release is later
}

// newClock checks the options.
func newClock(m *release.Manifest, options AnalyzeOptions) (clock, error) {
	c := clock{base: matrix.Rules{Directed: m.Directed, In: options.In, Chain: options.tiesFor(m) == Chain, MaxWait: options.MaxWait}, exact: m.ExactTimes}
	if err := options.checkMinimal(m); err != nil {
		return c, err
	}
	if options.Fusion != "" && options.Fusion != Joint && options.Fusion != Intersect {
		return c, badOption("--fusion is joint or intersect")
	}
	if options.Fusion == Intersect && options.needsContacts() {
		return c, errOnlySizes("--fusion intersect")
	}
	c.axis, c.lasts = axisOf(m), m.Kind.Lasts()
	err := cmp.Or(checkPaths(m.Kind, m.Directed, options.Ties, options.MaxWait), c.setWindow(m, options.From, options.To),
		checkCurve(options.CurvePoints), options.Transmission.check(m.Kind))
	if err != nil || options.MaxWait == nil {
		return c, err
	}
	if m.Tick == nil {
		return c, badOption("this release keeps only the order of times, so --max-wait has no meaning: ask its owner to publish with --tick")
	}
	floor, whole, ok := options.MaxWait.Div(*m.Tick)
	if !ok || floor == math.MaxInt64 {
		c.base.MaxWait = nil // longer than any release
		return c, nil
	}
	c.floor, c.ceiling, c.ticks = floor, floor, options.MaxWait.Float64()/m.Tick.Float64()
	if !whole {
		c.ceiling++
	}
	return c, nil
}

// guesses reports whether an order places events at random instants. That is so
// for guessed, unless those instants would not fit in 63 bits.
func (c clock) guesses(o order) bool { return o == guessed && c.last < math.MaxInt64/instants-1 }

// rules relies on this: events k ticks apart were more than k−1 and less than k+1
// ticks apart in truth.
func (c clock) rules(o order) matrix.Rules {
	rules, wait := c.base, c.floor
	switch {
	case c.exact:
	case o == fastest:
		rules.Chain, wait = true, c.ceiling
	case o == slowest:
		rules.Chain, wait = false, c.floor-1
	case c.guesses(o) && c.floor > c.last:
		rules.MaxWait = nil
	case c.guesses(o):
		wait = min(max(int64(c.ticks*instants), c.floor*instants), c.ceiling*instants)
	}
	if rules.MaxWait != nil {
		limit := formats.IntTime(wait)
		rules.MaxWait = &limit
	}
	return rules
}

// transposed returns the rules whose rows are the columns that [matrix.Intersect] gathers.
func (c clock) transposed() matrix.Rules {
	rules := c.rules(fastest)
	rules.In = !rules.In
	return rules
}
