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
func (w Window) Holds(t formats.Time) bool { return t.Within(&w.From, &w.To) }

// HasTick reports whether times are published as tick numbers.
func (w Window) HasTick() bool { return w.Tick != formats.Time{} }

// TickOf returns the number of the tick that holds t, a time in the window.
func (w Window) TickOf(t formats.Time) int64 {
	number, _, _ := t.Sub(w.From).Div(w.Tick)
	return number
}

const (
	// A float64 has 52 bits after its leading one. maxSteps takes 36 of them, and
	// leaves sixteen for the place within a step, so leastPart of a step always shows.
	maxSteps  = 1 << 36
	leastPart = 0x1p-16
	// leastSpan is the finest difference between times. It gives a window of one instant steps that are not zero.
	leastSpan = 1e-18
)

// StepIsTick reports whether the steps of [Window.Place] are the ticks. Otherwise
// there are too many of those, or none, and the window is cut into maxSteps.
func (w Window) StepIsTick() bool { return w.HasTick() && w.TickOf(w.To) < maxSteps }

// Step returns the length of a step, in the unit of the times.
func (w Window) Step() float64 {
	if w.StepIsTick() {
		return w.Tick.Float64()
	}
	return max(w.To.Sub(w.From).Float64(), leastSpan) / maxSteps
}

// Place returns how many steps t, a time in the window, is after its start.
func (w Window) Place(t formats.Time) float64 { return w.Placer()(t) }

// Placer returns [Window.Place] as a function that is quicker for many times.
func (w Window) Placer() func(formats.Time) float64 {
	step, stepIsTick := w.Step(), w.StepIsTick()
	return func(t formats.Time) float64 {
		steps := t.Sub(w.From).Float64() / step
		if !stepIsTick {
			return steps
		}
		// Rounding must not move a time out of its tick.
		tick := float64(w.TickOf(t))
		return min(max(steps, tick), tick+1-leastPart)
	}
}
