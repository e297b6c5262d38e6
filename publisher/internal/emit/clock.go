package emit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tempohash/tempohash/formats"
)

// A clock turns ascending times into a release's t: their ranks, or their ticks
// counted from the first one, so that no date is published.
type clock struct {
	tick     formats.Time // zero for ranks
	origin   int64        // the tick that has t = 0
	anchored bool         // origin is set

	t       int64 // of the latest event, or −1
	time    formats.Time
	rounded bool // some time was not on a tick
}

func newClock(tick formats.Time) clock { return clock{tick: tick, t: -1} }

// countingClock is for times that are a release's t already.
func countingClock() clock { return clock{tick: formats.IntTime(1), anchored: true, t: -1} }

// maxTicks is the release format's limit on t.
const maxTicks = 1 << 62

var errLate = errors.New("an event is earlier than the release's last: append only later events, or publish everything afresh")

// advance moves c.t on to an event's time.
func (c *clock) advance(time formats.Time) error {
	if time == c.time && c.t >= 0 {
		return nil
	}
	if c.tick == (formats.Time{}) {
		if time.Before(c.time) && c.t >= 0 {
			return errLate
		}
		c.t, c.time = c.t+1, time
		return nil
	}
	ticks, exact, ok := time.Div(c.tick)
	if !c.anchored {
		c.origin, c.anchored = ticks, true
	}
	switch {
	case ok && ticks < c.origin+max(c.t, 0):
		return errLate
	case !ok || uint64(ticks-c.origin) >= maxTicks:
		return errors.New("the events span more than 2⁶² ticks: choose a longer --tick")
	}
	c.t, c.time, c.rounded = ticks-c.origin, time, c.rounded || !exact
	return nil
}

// note is the clock as an append needs it. It goes into the manifest encrypted, and is
// padded to one length, since encryption does not hide how many digits a time has.
func (c *clock) note() []byte { return fmt.Appendf(nil, "%20d %20d %40s", c.origin, c.t, c.time) }

func readClock(note []byte, tick formats.Time) (clock, error) {
	c := clock{tick: tick}
	var time string
	_, err := fmt.Sscan(strings.TrimSpace(string(note)), &c.origin, &c.t, &time)
	if err == nil {
		c.time, err = formats.ParseTime(time)
	}
	if err != nil {
		return c, errors.New("the release's sealed note cannot be read: upgrade tempohash")
	}
	c.anchored = c.t >= 0
	return c, nil
}
