package consumer

import (
	"context"

	"github.com/tempohash/tempohash/consumer/internal/route"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// synthetic is the [release.Protection.Mechanism] that draws a network of its own.
const synthetic = "synthetic"

// traceRelease gives the routes of the estimate, and bounds them by the other two readings.
func traceRelease(ctx context.Context, r *release.Release, options TraceOptions) (*Routes, error) {
	m := r.Manifest
	switch {
	case m.Protection.Mechanism == synthetic:
		return nil, badOption("the nodes of a synthetic release are nobody, so no route in it is real: ask analyze for --curve or --transmission instead")
	case m.Minimal != nil:
		return nil, notKept("a trace")
	case options.Directed && !m.Directed:
		return nil, badOption("this release has no directions: leave out --directed, or ask its owner to publish with it")
	}
	options.Directed = m.Directed
	if err := options.CheckKind(m.Kind); err != nil {
		return nil, err
	}
	f, err := fuse(ctx, r, AnalyzeOptions{In: options.In, Ties: options.Ties, MaxWait: options.MaxWait, From: options.From, To: options.To, Resources: options.Resources}, true)
	if err != nil {
		return nil, err
	}
	defer f.close()
	names, readings := f.nodes.Names(), f.readings()
	search, err := options.search(names)
	if err != nil {
		return nil, err
	}
	found := map[reading][]route.Arrival{}
	var first, last formats.Time
	for _, which := range readings {
		if found[which] != nil {
			continue
		}
		c, err := f.course(ctx, which)
		if err == nil && which == readings[2] {
			first, last, _, err = f.extent(ctx, c)
		}
		if err != nil {
			return nil, err
		}
		search.Horizon = formats.Forever()
		if options.To != nil {
			search.Horizon = f.clock.until(*options.To, which.order)
		}
		if found[which], err = route.Find(ctx, c, search); err != nil {
			return nil, err
		}
	}
	routes := options.routes(names, found[readings[0]], first, last, func(u int, a *Arrival) {
		var earliest, latest [3]*formats.Time
		for i, which := range readings {
			if at := found[which][u]; at.Reached {
				// A reading's times are whole, so just before one is the one before.
				from, to := f.clock.enclose(formats.IntTime(at.T.Floor()+int64(at.Nudge)), which.order)
				earliest[i], latest[i] = &from, &to
			}
		}
		switch a.Time = *earliest[0]; {
		case !options.In:
			a.Earliest, a.Latest = earliest[2], latest[1]
		case !m.Kind.Lasts(): // a release keeps too little of their ends
			a.Earliest, a.Latest = earliest[1], latest[2]
		}
	})
	routes.Lower, routes.Upper = reached(found[readings[1]]), reached(found[readings[2]])
	routes.Release, routes.Run, routes.Guessed = m, f.run, readings[1] != readings[2]
	return routes, nil
}

func reached(found []route.Arrival) (nodes int) {
	for _, a := range found {
		if a.Reached {
			nodes++
		}
	}
	return nodes
}
