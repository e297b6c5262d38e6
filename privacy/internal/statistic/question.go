package statistic

import (
	"context"
	"math"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Question is one use of a meter, which the audit can repeat on networks of its own. It
// depends on earlier readings only, and holds nothing of the network that it was first put to.
type Question struct {
	Parts []Part
	// Ask goes through the meter as it was at the time, with fresh noise. It returns an answer
	// for each part. The questions of one run share a sampler, so ask one at a time.
	Ask func(*Subject) []Answer
	// Norm is the one in which the parts' bounds hold together. The chance of some noise
	// falls as exp(−Norm), with each value divided by its scale.
	Norm func(values []float64) float64
}

// A Part is a statistic or a tally in a [Question].
type Part struct {
	Name string
	// Bound is the most that neighbours should differ by.
	Bound float64
	Exact func(*Subject) []float64
}

// An Answer is a [Part] with noise.
type Answer struct {
	Values []float64
	Scale  float64
}

// A Subject is a made-up network that questions can be put to.
type Subject struct {
	summary *Summary
	log     *Log
}

// NewSubject reads the events in the window.
func NewSubject(ctx context.Context, madeUp *formats.Network, w window.Window) (s *Subject, err error) {
	s = new(Subject)
	if s.summary, err = summarizeWindow(ctx, madeUp, w, formats.Resources{Threads: 1}); err != nil {
		return nil, err
	}
	s.log, err = logWindow(ctx, madeUp, w, formats.Resources{Threads: 1})
	return s, err
}

type (
	watcher    func(Question)
	watcherKey struct{}
)

// Watch returns a context under which a new meter shows each of its questions to watch. So
// the audit sees them on the very path that a release takes.
func Watch(ctx context.Context, watch func(Question)) context.Context {
	return context.WithValue(ctx, watcherKey{}, watcher(watch))
}

func watcherOf(ctx context.Context) watcher {
	watch, _ := ctx.Value(watcherKey{}).(watcher)
	return watch
}

func (m Meter) question(s Statistic, share float64) Question {
	m.summary, m.watch, m.pace = nil, nil, pace{}
	part := Part{s.name, float64(max(s.appear, s.replace)) / float64(s.unit), func(of *Subject) []float64 { return s.Of(of.summary) }}
	return Question{Parts: []Part{part}, Norm: totalSize, Ask: func(of *Subject) []Answer {
		twin := m
		twin.summary = of.summary
		r := twin.Read(s, share)
		return []Answer{{r.Values, r.Scale}}
	}}
}

func (m PersonMeter) question(share float64, tallies []Tally) Question {
	m.log, m.watch, m.pace = nil, nil, pace{}
	var parts []Part
	for _, t := range tallies {
		parts = append(parts, Part{t.name, float64(t.bound), func(of *Subject) []float64 { return t.Of(of.log) }})
	}
	return Question{Parts: parts, Norm: rangeWithZero, Ask: func(of *Subject) []Answer {
		twin := m
		twin.log = of.log
		counts, values := twin.Survey(share, tallies...), 0
		for _, c := range counts {
			values += len(c.Values)
		}
		answers := make([]Answer, len(counts))
		for i, c := range counts {
			answers[i] = Answer{c.Values, c.Deviation / Deviation(values, 1)}
		}
		return answers
	}}
}

func totalSize(values []float64) (sum float64) {
	for _, value := range values {
		sum += math.Abs(value)
	}
	return sum
}

func rangeWithZero(values []float64) float64 {
	var low, high float64
	for _, value := range values {
		low, high = min(low, value), max(high, value)
	}
	return high - low
}
