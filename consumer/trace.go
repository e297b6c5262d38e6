package consumer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/consumer/internal/route"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// TraceOptions says where paths start, and which count.
type TraceOptions struct {
	// Seeds are IDs, or on a release pseudonyms. A path may start at any of their events.
	Seeds []string
	// Without names nodes whose events are left out.
	Without []string
	// In traces backwards, to the nodes that can reach a seed.
	In bool
	// Directed, Ties and MaxWait are as in [ReachOptions]. A release has its own direction.
	Directed bool
	Ties     Ties
	MaxWait  *formats.Time
	// From and To are as in [formats.Network.Window], or on a release as in [AnalyzeOptions].
	From, To  *formats.Time
	Resources formats.Resources
}

// CheckKind returns the error that [Trace] would give for these options on any network of
// one kind, so that a caller can learn of it before reading one.
func (o TraceOptions) CheckKind(kind formats.Kind) error {
	if len(o.Seeds) == 0 {
		return badOption("a trace needs a node to start from: give --seed")
	}
	if slices.ContainsFunc(o.Seeds, func(seed string) bool { return slices.Contains(o.Without, seed) }) {
		return badOption("a node is given to both --seed and --without: leave it out of one")
	}
	return cmp.Or(checkPaths(kind, o.Directed, o.Ties, o.MaxWait), checkWindow(o.From, o.To))
}

// Routes are what a trace finds.
type Routes struct {
	// Arrivals has the seeds, and then the other nodes in the order in which they are found.
	Arrivals []Arrival
	// Nodes counts all nodes, reached or not, but those that were left out.
	Nodes int
	// Lower and Upper enclose the true number of arrivals, as in [Result].
	Lower, Upper int
	// Guessed is set if a release leaves contacts or their order in doubt.
	Guessed bool
	// Release is the manifest of the release, or nil for a network.
	Release *release.Manifest
	Run
}

// An Arrival says when a node is first reached, and from whom. Traced backwards, it says
// when a path to a seed last leaves the node, and to whom: for a contact that lasts, that
// may be just before Time. A seed has the time at which the trace starts, and no Via.
type Arrival struct {
	Node string
	// Time is, on a release, the start of a tick.
	Time formats.Time
	// Hops is how often the route goes from one node to another. It is one more than that of
	// Via, unless a waiting limit makes it pass Via at another time than Via's own.
	Hops int
	Via  string
	// Earliest and Latest enclose the true time on a release. One is nil if the node may not
	// be reached at all, and both if contacts that last are traced backwards.
	Earliest, Latest *formats.Time
}

// Trace follows paths from some seeds through a network or a release. It refuses a
// synthetic release, whose nodes are nobody.
func Trace[Source *formats.Network | *release.Release](ctx context.Context, source Source, options TraceOptions) (*Routes, error) {
	if r, ok := any(source).(*release.Release); ok {
		return traceRelease(ctx, r, options)
	}
	network := any(source).(*formats.Network)
	if err := options.CheckKind(network.Kind()); err != nil {
		return nil, err
	}
	search, err := options.search(network.IDs)
	if err != nil {
		return nil, err
	}
	paths := ReachOptions{Directed: options.Directed, In: options.In, Ties: options.Ties, MaxWait: options.MaxWait}
	c := course.Course{Nodes: len(network.IDs), Kind: network.Kind(), Events: network, Spans: network.Spans(), Rules: paths.rules()}.Window(options.From, options.To)
	first, last, _, err := c.Extent(ctx)
	if err != nil {
		return nil, err
	}
	for _, s := range c.Spans {
		if last.Before(s.End) && s.End != formats.Forever() {
			last = s.End
		}
	}
	first, search.Horizon = *cmp.Or(options.From, &first), *cmp.Or(options.To, &last)
	found, err := route.Find(ctx, c, search)
	if err != nil {
		return nil, err
	}
	routes := options.routes(network.IDs, found, first, search.Horizon, func(u int, a *Arrival) { a.Time = found[u].T })
	routes.Run = paths.run(network)
	routes.Method = ""
	return routes, nil
}

// search finds the nodes that the options name.
func (o TraceOptions) search(names []string) (s route.Search, err error) {
	index := make(map[string]uint32, len(names))
	for u, name := range names {
		index[name] = uint32(u)
	}
	find := func(flag string, wanted []string) (nodes []uint32) {
		for i, name := range wanted {
			u, ok := index[name]
			if nodes = append(nodes, u); !ok && err == nil {
				err = fmt.Errorf("%s number %d: %w", flag, i+1, errNoSuchNode)
			}
		}
		return nodes
	}
	s = route.Search{Seeds: find("--seed", o.Seeds), Without: find("--without", o.Without), Ranks: course.Ranks(names)}
	return s, err
}

// routes lists what was found from one time to another. date gives an arrival its times.
func (o TraceOptions) routes(names []string, found []route.Arrival, first, last formats.Time, date func(node int, a *Arrival)) *Routes {
	routes := &Routes{Nodes: len(names) - len(slices.Compact(slices.Sorted(slices.Values(o.Without))))}
	start, direction := first, 1
	if o.In {
		start, direction = last, -1
	}
	for u, at := range found {
		if !at.Reached {
			continue
		}
		a := Arrival{Node: names[u], Time: start, Hops: int(at.Hops)}
		if a.Hops > 0 {
			a.Via = names[at.Via]
			date(u, &a)
		}
		routes.Arrivals = append(routes.Arrivals, a)
	}
	slices.SortFunc(routes.Arrivals, func(a, b Arrival) int {
		return cmp.Or(direction*a.Time.Compare(b.Time), cmp.Compare(a.Hops, b.Hops), strings.Compare(a.Node, b.Node))
	})
	routes.Lower, routes.Upper = len(routes.Arrivals), len(routes.Arrivals)
	return routes
}
