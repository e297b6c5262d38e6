package consumer

import (
	"context"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/formats"
)

const (
	// maxCurvePoints is more than any figure can show.
	maxCurvePoints = 100_000
	// The search for the half time counts at so many times in a sweep. A count costs little
	// among instants, and as much as all that are open among contacts that last.
	searchStops, lastingSearchStops = 1 << 14, 1 << 6
)

// A Curve says how the mean size grows with time.
type Curve struct {
	// Points are evenly spaced from the first event to the last. On a release they are whole
	// ticks or ranks apart, so there may be fewer than were asked for.
	Points []CurvePoint
	// Half is the first time by which half of the pairs that are ever connected are so.
	// It is nil if there are none. On a release it is that of the estimate.
	Half *formats.Time
}

// A CurvePoint is the mean size over all nodes of a result, using the events up to a time.
type CurvePoint struct {
	Time formats.Time
	Mean float64
	// Lower and Upper are set for a release, as in [Result].
	Lower, Upper float64
	// StandardError is set with a [Transmission], as in [Outbreaks].
	StandardError float64
}

func checkCurve(points int) error {
	if points != 0 && (points < 2 || points > maxCurvePoints) {
		return badOption("--curve-points is from 2 to %d", maxCurvePoints)
	}
	return nil
}

// pairs samples the number of connected pairs at each time.
func (s study) pairs(ctx context.Context, times []formats.Time) ([]sample, error) {
	samples := make([]sample, len(times))
	err := eachRun(ctx, s, func(c course.Course, resources formats.Resources) ([]int64, error) {
		return c.Pairs(ctx, times, resources)
	}, func(run []int64) {
		for i, pairs := range run {
			samples[i].add(float64(pairs))
		}
	})
	return samples, err
}

// meanSize adds the nodes themselves to their pairs.
func meanSize(pairs sample, nodes int) float64 {
	return (pairs.mean() + float64(nodes)) / float64(max(nodes, 1))
}

// curve returns the mean size of so many nodes at some times of the course.
func (s study) curve(ctx context.Context, times []formats.Time, nodes int) (*Curve, error) {
	pairs, err := s.pairs(ctx, times)
	if err != nil {
		return nil, err
	}
	curve := new(Curve)
	for i, t := range times {
		curve.Points = append(curve.Points, CurvePoint{Time: t, Mean: meanSize(pairs[i], nodes), StandardError: s.standardError(pairs[i]) / float64(max(nodes, 1))})
	}
	if pairs[len(pairs)-1].sum > 0 {
		curve.Half, err = s.half(ctx, times, pairs)
	}
	return curve, err
}

// half narrows down the step of the curve in which it gets halfway, to one time.
func (s study) half(ctx context.Context, times []formats.Time, pairs []sample) (half *formats.Time, err error) {
	final, most := pairs[len(pairs)-1].sum, searchStops
	if s.Kind.Lasts() {
		most = lastingSearchStops
	}
	halfway := func(m sample) bool { return 2*m.sum >= final }
	i := slices.IndexFunc(pairs, halfway)
	if i == 0 {
		return &times[0], nil
	}
	for after, found := times[i-1], false; !found; {
		if times, found, err = s.Changes(ctx, after, times[i], most); err != nil {
			return nil, err
		}
		if pairs, err = s.pairs(ctx, times); err != nil {
			return nil, err
		}
		if i = slices.IndexFunc(pairs, halfway); i > 0 {
			after = times[i-1]
		}
	}
	return new(times[i]), nil
}

// spread is [Reach] with a transmission or a curve.
func spread(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) error {
	s, err := newStudy(ctx, options.course(network), network.IDs, options.Transmission, options.Resources)
	if err != nil {
		return err
	}
	defer s.close()
	if options.Transmission != nil {
		err = s.outbreaks(ctx, *options.Transmission, nil, result)
	} else {
		result.Sizes, err = s.Sizes(ctx, options.Resources)
	}
	if err != nil || options.CurvePoints == 0 {
		return err
	}
	// Stays that meet nobody have no links, and still belong to the span of time.
	whole := s.Course
	whole.Spans = network.Spans()
	first, last, ok, err := whole.Extent(ctx)
	if result.Curve = new(Curve); ok && err == nil {
		result.Curve, err = s.curve(ctx, course.EvenTimes(first, last, options.CurvePoints, nil), len(network.IDs))
	}
	return err
}
