package consumer

import (
	"context"
	"errors"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/formats"
)

var errNeedsContacts = errors.New("too many contacts are possible to list them, and windows, curves, transmission and traces need the contacts: " +
	"ask the release's owner for more --hashes or --supernodes")

// needsContacts reports whether the options ask for more than the sizes in a whole release.
func (o AnalyzeOptions) needsContacts() bool {
	return o.From != nil || o.To != nil || o.CurvePoints != 0 || o.Transmission != nil
}

func errOnlySizes(what string) error {
	return badOption("%s gives only the sizes of the whole network: leave it out to use --curve or --transmission, or a window on a release", what)
}

// spread finishes a result that has the sizes of every reading that it needs: it keeps the
// nodes of the window, and adds the outbreaks and the curve.
func (f *fused) spread(ctx context.Context, options AnalyzeOptions, result *Result) error {
	readings, names := f.readings(), result.Nodes
	widest, err := f.course(ctx, readings[2])
	if err != nil {
		return err
	}
	var nodes []int
	if result.From, result.To = options.From, options.To; options.From != nil || options.To != nil {
		if nodes, err = widest.Named(ctx); err != nil {
			return err
		}
		result.Nodes = only(names, nodes)
		for _, column := range result.columns() {
			*column = only(*column, nodes)
		}
	}
	if options.Transmission == nil && options.CurvePoints == 0 {
		return nil
	}
	estimate, err := f.course(ctx, readings[0])
	if err != nil {
		return err
	}
	s, err := newStudy(ctx, estimate, names, options.Transmission, f.resources)
	if err != nil {
		return err
	}
	defer s.close()
	if options.Transmission != nil {
		err = s.outbreaks(ctx, *options.Transmission, nodes, result)
	}
	if err != nil || options.CurvePoints == 0 {
		return err
	}
	first, last, ok, err := f.extent(ctx, widest)
	if result.Curve = new(Curve); ok && err == nil {
		result.Curve, err = f.curve(ctx, s, course.EvenTimes(first, last, options.CurvePoints, &f.clock.tick), len(result.Nodes))
	}
	return err
}

// extent returns when the window starts, and a time by which all its events have happened.
func (f *fused) extent(ctx context.Context, widest course.Course) (first, last formats.Time, ok bool, err error) {
	_, last, ok, err = widest.Extent(ctx)
	_, last = f.clock.enclose(last, fastest)
	return f.clock.within(f.clock.origin), last, ok, err
}

// curve returns that of a study of the estimate, with its bounds. A point counts what a
// window would that ends at its time.
func (f *fused) curve(ctx context.Context, s study, times []formats.Time, nodes int) (*Curve, error) {
	stops := func(o order) (stops []formats.Time) {
		for _, t := range times {
			stops = append(stops, f.clock.until(t, o))
		}
		return stops
	}
	readings := f.readings()
	curve, err := s.curve(ctx, stops(readings[0].order), nodes)
	if err != nil {
		return nil, err
	}
	if curve.Half != nil {
		_, *curve.Half = f.clock.enclose(*curve.Half, readings[0].order)
	}
	var bounds [2][]sample
	for i, which := range readings[1:] {
		if s.lottery == nil && which == readings[0] {
			continue
		}
		if bounds[i] = make([]sample, len(times)); s.lottery != nil && i == 0 {
			continue // any event may fail
		}
		c, err := f.course(ctx, which)
		if err == nil {
			bounds[i], err = study{Course: c, resources: f.resources}.pairs(ctx, stops(which.order))
		}
		if err != nil {
			return nil, err
		}
	}
	for j := range curve.Points {
		p := &curve.Points[j]
		p.Time = times[j]
		for i, bound := range []*float64{&p.Lower, &p.Upper} {
			if *bound = p.Mean; bounds[i] != nil {
				*bound = meanSize(bounds[i][j], nodes)
			}
		}
	}
	return curve, nil
}
