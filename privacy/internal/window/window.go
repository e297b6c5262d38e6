// Package window holds the public facts that every mechanism is given.
package window

import "github.com/tempohash/tempohash/formats"

// A Window says which events count and how they are read. To − From, and its
// number of ticks, must fit in an int64.
type Window struct {
	From, To formats.Time // both included
	Tick     formats.Time // zero for none
	Directed bool
}

// Holds reports whether t is in the window.
func (w Window) Holds(t formats.Time) bool { return !t.Before(w.From) && !w.To.Before(t) }

// HasTick reports whether times are published as tick numbers.
func (w Window) HasTick() bool { return w.Tick != formats.Time{} }

// TickOf returns the number of the tick that holds t, a time in the window.
func (w Window) TickOf(t formats.Time) int64 {
	number, _, _ := t.Sub(w.From).Div(w.Tick)
	return number
}
