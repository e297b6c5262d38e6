package statistic

import (
	"context"
	"math"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Meter is the only way from the real network to a number. It keeps one account
// of the privacy loss for a pair that appears and one for a pair that is replaced, and neither may pass the budget.
type Meter struct {
	summary                 *Summary
	perturb                 func(count int64, rate noise.Rate) int64
	budget, appear, replace noise.Rate
	watch                   watcher
	pace                    pace
}

// NewMeter returns a meter that spends at most epsilon on a network's events in a window.
// The summary of those never leaves it. Once ctx has ended it reads an empty network, to be done
// soon, and the caller must then drop all readings.
func NewMeter(ctx context.Context, raw *formats.Network, w window.Window, epsilon float64, sampler noise.Sampler, resources formats.Resources) (*Meter, error) {
	private, err := summarizeWindow(ctx, raw, w, resources)
	if err != nil {
		return nil, err
	}
	m := meterOf(private, epsilon, sampler)
	m.watch, m.pace = watcherOf(ctx), paceOf(ctx, resources)
	return m, nil
}

func meterOf(private *Summary, epsilon float64, sampler noise.Sampler) *Meter {
	return &Meter{summary: private, budget: noise.RateOf(epsilon), perturb: func(count int64, rate noise.Rate) int64 {
		// The sampler cuts its noise off at ±Limit, and count plus that would show count. This narrower clamp hides it.
		return min(max(count+sampler.Laplace(rate), -noise.Limit/2), noise.Limit/2)
	}}
}

// A pace lets the caller of a meter see and stop its work.
type pace struct {
	formats.Resources
	done <-chan struct{}
}

// paceOf never stops a meter that is watched. The audit ends a run at its first question, to spare
// the fit, and must still see the questions that the network itself leads to.
func paceOf(ctx context.Context, resources formats.Resources) pace {
	if watcherOf(ctx) != nil {
		return pace{Resources: resources}
	}
	return pace{resources, ctx.Done()}
}

// stopsAt reports the share of the budget that is spent, and returns whether the caller has stopped the run.
func (p pace) stopsAt(spent float64) bool {
	const percent = 100
	p.Report("measuring", int64(percent*spent), percent)
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// A Reading is a statistic with noise.
type Reading struct {
	Statistic
	Values []float64 // in nodes or pairs
	Scale  float64   // of the Laplace noise in each value
}

// unreadScale is the noise that is stated for a value which the budget could not pay for.
// It drowns any count, and its square is still finite.
const unreadScale = math.MaxFloat32

// Variance is that of the noise in each value.
func (r Reading) Variance() float64 { return 2 * r.Scale * r.Scale }

// Left returns the share of the budget that both accounts still have.
func (m *Meter) Left() float64 {
	return float64(m.budget-max(m.appear, m.replace)) / float64(m.budget)
}

// Epsilon returns the whole budget.
func (m *Meter) Epsilon() float64 { return 1 / m.budget.Scale() }

// Read spends a share of the budget on a pair's appearance, or as much as both
// accounts still allow. If that is nothing, the values are zeros on a huge scale.
func (m *Meter) Read(s Statistic, share float64) Reading {
	if m.watch != nil {
		m.watch(m.question(s, share))
	}
	appear, replace := noise.Rate(s.appear), noise.Rate(s.replace)
	rate := min(noise.Rate(share*float64(m.budget)), m.budget-m.appear) / appear
	if replace > 0 {
		rate = min(rate, (m.budget-m.replace)/replace)
	}
	if m.pace.stopsAt(1 - m.Left()) {
		m.summary = new(Summary)
	}
	counts := s.count(m.summary)
	r := Reading{s, make([]float64, len(counts)), unreadScale}
	if rate == 0 {
		return r
	}
	m.appear += rate * appear
	m.replace += rate * replace
	r.Scale = rate.Scale() / float64(s.unit)
	for i, count := range counts {
		r.Values[i] = float64(m.perturb(count, rate)) / float64(s.unit)
	}
	return r
}
