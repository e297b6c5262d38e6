package consumer

import (
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// A Fusion is a way to combine the K files of a release.
type Fusion string

// The fusions.
const (
	// Joint is the default. It matches the files tick by tick, and runs the matrix
	// algorithm on the contacts that they allow. It is usually exact.
	Joint Fusion = "joint"
	// Intersect is the paper's. It runs the matrix algorithm on each file and
	// intersects the results, which gives only an upper bound.
	Intersect Fusion = "intersect"
)

// AnalyzeOptions says what to find in a release. The zero value gives
// out-components by joint fusion.
type AnalyzeOptions struct {
	Fusion Fusion
	// In asks for in-components.
	In bool
	// Ties is as in [ReachOptions].
	Ties Ties
	// MaxWait is as in [ReachOptions], in the unit of the owner's times. It needs a
	// release with a tick.
	MaxWait *formats.Time
	// From and To leave out the other events, and the nodes that surely have none left. Both
	// are included, and need a release with a tick. Without noise a release holds no dates, so
	// its times count from the start of its first event's tick, in the unit of the owner's.
	// With noise they are the owner's own. A curve or trace without a tick has ranks for times.
	From, To *formats.Time
	// CurvePoints and Transmission are as in [ReachOptions]. They and a window need [Joint].
	CurvePoints  int
	Transmission *Transmission
	Resources    formats.Resources
}

// Check returns the error that [Analyze] would give for these options on a release
// with this manifest, without reading any events.
func (o AnalyzeOptions) Check(m *release.Manifest) error {
	_, err := newClock(m, o)
	return err
}

// Analyze verifies a release, and estimates and bounds every node's component size.
func Analyze(ctx context.Context, r *release.Release, options AnalyzeOptions) (*Result, error) {
	result, _, err := analyze(ctx, r, options, Shard{})
	return result, err
}

func analyze(ctx context.Context, r *release.Release, options AnalyzeOptions, shard Shard) (result *Result, layouts []byte, err error) {
	if shard != (Shard{}) && options.needsContacts() {
		return nil, nil, errOnlySizes("--shard")
	}
	f, err := fuse(ctx, r, options, options.needsContacts())
	if err != nil {
		return nil, nil, err
	}
	defer f.close()
	result = &Result{Nodes: f.nodes.Names(), Release: r.Manifest, Run: f.run}

	// Where two of the three networks are the same, one run serves.
	known, readings := map[reading][]int{}, f.readings()
	for i, column := range []*[]int{&result.Sizes, &result.Lower, &result.Upper} {
		which := readings[i]
		if options.Transmission.uncertain() && column != &result.Upper {
			which = alone // any event may fail
		}
		if sizes, ok := known[which]; ok {
			*column = slices.Clone(sizes)
			continue
		}
		last := !options.needsContacts() && !slices.ContainsFunc(readings[i:], func(r reading) bool { return r != which })
		counts, err := f.count(ctx, which, shard, last)
		if err != nil {
			return nil, nil, err
		}
		*column, known[which], layouts = counts.Sizes, counts.Sizes, append(layouts, counts.Layout[:]...)
	}
	if options.needsContacts() {
		if err := f.spread(ctx, options, result); err != nil {
			return nil, nil, err
		}
	}
	return result, layouts, nil
}

// ReleaseMembers returns the pseudonyms in one node's component, sorted. They are
// the nodes that its estimated size counts.
func ReleaseMembers(ctx context.Context, r *release.Release, pseudonym string, options AnalyzeOptions) ([]string, error) {
	if options.Transmission.uncertain() {
		return nil, errMembersVary
	}
	f, err := fuse(ctx, r, options, options.needsContacts())
	if err != nil {
		return nil, err
	}
	defer f.close()
	names := f.nodes.Names()
	node := slices.Index(names, pseudonym)
	if node < 0 {
		return nil, errNoSuchNode
	}
	views, err := f.compile(ctx, f.readings()[0])
	defer closeViews(views)
	if err != nil {
		return nil, err
	}
	return namedMembers(ctx, names, views, node)
}

// fuse verifies and reads a release as the chosen fusion needs it. If the contacts are
// needed, it does not fall back on [Intersect].
func fuse(ctx context.Context, r *release.Release, options AnalyzeOptions, needsContacts bool) (*fused, error) {
	clock, err := newClock(r.Manifest, options)
	if err != nil {
		return nil, err
	}
	f := &fused{release: r, clock: clock, resources: options.Resources, run: options.run(r.Manifest)}
	if f.nodes, err = r.Nodes(ctx); err != nil {
		return nil, err
	}
	if options.Fusion != Intersect {
		err = f.readContacts(ctx)
		f.run.GaveUp = errors.Is(err, ErrAmbiguous)
	}
	if f.run.GaveUp && needsContacts {
		err = errNeedsContacts
	} else if options.Fusion == Intersect || f.run.GaveUp {
		f.close()
		err = f.readFiles(ctx)
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (o AnalyzeOptions) run(m *release.Manifest) Run {
	run := Run{Directed: m.Directed, In: o.In, MaxWait: o.MaxWait, Kind: m.Kind, Fusion: Intersect}
	if o.tiesFor(m) == Chain || m.Kind.Lasts() {
		run.Ties = Chain
	}
	for j := range m.Hashes {
		run.Events = max(run.Events, m.Rows(j))
	}
	return run
}

func closeViews(views []matrix.View) {
	for _, view := range views {
		if view.Program != nil {
			view.Program.Close()
		}
	}
}
