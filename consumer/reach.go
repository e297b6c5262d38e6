package consumer

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/consumer/internal/hll"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
)

// Ties says whether a path may use events with equal times.
type Ties string

// The rules for ties.
const (
	// Strict is the default: each event of a path is later than the one before.
	Strict Ties = "strict"
	// Chain lets a path use any number of simultaneous events, in any order.
	Chain Ties = "chain"
)

// ReachOptions says which paths count, and how to find them. The zero value
// gives exact out-components of undirected events.
type ReachOptions struct {
	Directed bool
	// In asks for in-components.
	In bool
	// Ties is [Strict] if empty, but events that last always [Chain].
	Ties Ties
	// MaxWait is the paper's δt: the most time between one event of a path and
	// the next. Nil means no limit.
	MaxWait *formats.Time
	Method  Method
	// Precision gives the sketches of [HLL] and [EventGraph] 2^Precision registers.
	// Zero means [DefaultPrecision].
	Precision int
	// SeedNode, if set, is the ID of the only node that [SI] starts from, and the
	// only one in the result.
	SeedNode string
	// EventSizes has [EventGraph] fill in [Result.EventSizes].
	EventSizes bool
	// CurvePoints, if set, asks for [Result.Curve] at so many times. It needs [Matrix].
	CurvePoints int
	// Transmission, if set, asks for [Result.Outbreaks]. It needs [Matrix], and instants or travel.
	Transmission *Transmission
	Resources    formats.Resources
}

// Check returns the error that [Reach] would give for these options on any
// network, so that a caller can learn of it before reading one.
func (o ReachOptions) Check() error { return o.CheckKind(formats.Instants) }

// CheckKind is [ReachOptions.Check] for networks of one kind.
func (o ReachOptions) CheckKind(kind formats.Kind) error {
	return cmp.Or(checkPaths(kind, o.Directed, o.Ties, o.MaxWait), o.checkMethod(kind), checkCurve(o.CurvePoints), o.Transmission.check(kind))
}

// spreads reports whether the options ask for more than the components.
func (o ReachOptions) spreads() bool { return o.CurvePoints != 0 || o.Transmission != nil }

// checkPaths refuses rules that are malformed, or have no clear meaning for a kind.
func checkPaths(kind formats.Kind, directed bool, ties Ties, wait *formats.Time) error {
	switch {
	case ties != "" && ties != Strict && ties != Chain:
		return badOption("--ties is strict or chain")
	case wait != nil && wait.Before(formats.Time{}):
		return badOption("--max-wait cannot be negative")
	case kind.Grouped() && directed:
		return badOption("%s have no direction: leave out --directed", kind.Words())
	case kind.Lasts() && ties == Strict:
		return badOption("%s pass on at once where they overlap, so their ties chain: leave out --ties", kind.Words())
	case kind.Lasts() && wait != nil:
		return badOption("with %s, a wait could count from the start of an event or from its end: leave out --max-wait", kind.Words())
	case kind == formats.Travel && wait != nil && !directed:
		return badOption("a wait counts from an arrival, and undirected travel does not say at which end: use --directed, or leave out --max-wait")
	}
	return nil
}

func (o ReachOptions) run(network *formats.Network) Run {
	run := o.runOf(int64(network.Len()))
	if run.Kind = network.Kind(); run.Kind.Lasts() {
		run.Ties = Chain
	}
	return run
}

func (o ReachOptions) runOf(events int64) Run {
	run := Run{
		Directed: o.Directed, In: o.In, MaxWait: o.MaxWait, Events: events,
		Method: cmp.Or(o.Method, Matrix), Ties: cmp.Or(o.Ties, Strict), SeedNode: o.SeedNode,
	}
	if methods[run.Method].estimates {
		run.Estimate, run.Precision = true, cmp.Or(o.Precision, DefaultPrecision)
		run.StandardError = hll.StandardError(run.Precision)
	}
	return run
}

func (o ReachOptions) rules() matrix.Rules {
	return matrix.Rules{Directed: o.Directed, In: o.In, Chain: o.Ties == Chain, MaxWait: o.MaxWait}
}

// compile returns the network's row operations, which the caller must close.
func (o ReachOptions) compile(ctx context.Context, network *formats.Network) (*matrix.Program, error) {
	return o.course(network).Compile(ctx, budget.Log(o.Resources.Memory, 1), o.Resources)
}

func (o ReachOptions) course(network *formats.Network) course.Course {
	return course.Course{Nodes: len(network.IDs), Kind: network.Kind(), Events: network, Spans: network.Links(cmp.Compare), Rules: o.rules()}
}

// Reach returns the size of every node's component.
func Reach(ctx context.Context, network *formats.Network, options ReachOptions) (*Result, error) {
	if err := options.CheckKind(network.Kind()); err != nil {
		return nil, err
	}
	result := &Result{Nodes: network.IDs, Run: options.run(network)}
	reach := methods[result.Method].reach
	if options.spreads() {
		reach = spread
	}
	if err := reach(ctx, network, options, result); err != nil {
		return nil, err
	}
	return result, nil
}

var (
	errNoSuchNode  = errors.New("no node has that name: give one from the node column of --sizes")
	errMembersVary = badOption("with --transmission, the members differ from run to run: leave out --members")
)

// Members returns the IDs in one node's component, sorted. It is exact whatever
// the method.
func Members(ctx context.Context, network *formats.Network, id string, options ReachOptions) ([]string, error) {
	if err := options.CheckKind(network.Kind()); err != nil {
		return nil, err
	}
	if options.Transmission.uncertain() {
		return nil, errMembersVary
	}
	node := slices.Index(network.IDs, id)
	if node < 0 {
		return nil, errNoSuchNode
	}
	program, err := options.compile(ctx, network)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	return namedMembers(ctx, network.IDs, []matrix.View{{Program: program}}, node)
}

func namedMembers(ctx context.Context, names []string, views []matrix.View, node int) ([]string, error) {
	members, err := matrix.Members(ctx, len(names), views, uint32(node))
	if err != nil {
		return nil, err
	}
	named := make([]string, len(members))
	for i, u := range members {
		named[i] = names[u]
	}
	slices.Sort(named)
	return named, nil
}
