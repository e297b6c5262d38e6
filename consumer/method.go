package consumer

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/consumer/internal/eventgraph"
	"github.com/tempohash/tempohash/consumer/internal/hll"
	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/consumer/internal/si"
	"github.com/tempohash/tempohash/consumer/internal/sparse"
	"github.com/tempohash/tempohash/formats"
)

// A Method is a way to compute component sizes.
type Method string

// The methods of the paper's Table 1.
const (
	// Matrix is the default: the exact component matrix, in stripes.
	Matrix Method = "matrix"
	// Sparse is the exact matrix on Roaring bitmaps, for small components.
	Sparse Method = "sparse"
	// HLL estimates the matrix's rows with HyperLogLog sketches.
	HLL Method = "hll"
	// EventGraph estimates with sketches on the reduced event graph. It needs
	// [Strict] ties, and can give a size for each event.
	EventGraph Method = "eventgraph"
	// SI is exact, and runs one spreading process from each node.
	SI Method = "si"
)

// DefaultPrecision puts an error of 1% at 3.5 standard errors. All sketches share
// one hash, so the mean of many errs about as much as a single one.
const DefaultPrecision = 17

// A method is one row of the paper's Table 1.
type method struct {
	// reach fills in the sizes of a result that has its nodes and its Run.
	reach              func(context.Context, *formats.Network, ReachOptions, *Result) error
	estimates, streams bool
	// spans is set if the method runs a compiled program, and so takes every kind of event.
	spans bool
}

var methods = map[Method]method{
	Matrix:     {reach: reachMatrix, streams: true, spans: true},
	Sparse:     {reach: reachSparse, spans: true},
	HLL:        {reach: reachHLL, estimates: true, streams: true, spans: true},
	EventGraph: {reach: reachEventGraph, estimates: true},
	SI:         {reach: reachSI},
}

// checkMethod refuses options that the method cannot honour.
func (o ReachOptions) checkMethod(kind formats.Kind) error {
	name := cmp.Or(o.Method, Matrix)
	m, known := methods[name]
	switch {
	case !known:
		return badOption("--method is matrix, sparse, hll, eventgraph or si")
	case kind != formats.Instants && !m.spans:
		return badOption("--method %s follows only instants between two nodes, not %s: use --method matrix, sparse or hll (for one node, with --members)", name, kind.Words())
	case o.spreads() && name != Matrix:
		return badOption("--curve and --transmission need --method matrix, which is exact and follows all nodes at once: leave out --method %s and its flags", name)
	case o.Precision != 0 && !m.estimates:
		return badOption("--method %s is exact: leave out --precision, or use --method hll", name)
	case o.Precision != 0 && (o.Precision < hll.MinPrecision || o.Precision > hll.MaxPrecision):
		return badOption("--precision is from %d to %d", hll.MinPrecision, hll.MaxPrecision)
	case o.SeedNode != "" && name != SI:
		return badOption("--seed-node needs --method si")
	case o.EventSizes && name != EventGraph:
		return badOption("--event-sizes needs --method eventgraph")
	case o.Ties == Chain && name == EventGraph:
		return badOption("--ties chain would put cycles in the event graph: use --method hll or matrix")
	}
	return nil
}

func reachMatrix(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) error {
	sizes, err := options.course(network).Sizes(ctx, options.Resources)
	result.Sizes = sizes
	return err
}

func countNetwork(ctx context.Context, network *formats.Network, options ReachOptions, shard Shard) (matrix.Counts, error) {
	program, err := options.compile(ctx, network)
	if err != nil {
		return matrix.Counts{}, err
	}
	defer program.Close()
	return shard.count(ctx, len(network.IDs), []matrix.View{{Program: program}}, options.Resources)
}

func reachSparse(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) error {
	program, err := options.compile(ctx, network)
	if err != nil {
		return err
	}
	defer program.Close()
	result.Sizes, err = sparse.Count(ctx, program, options.Resources)
	return err
}

func reachHLL(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) error {
	program, err := options.compile(ctx, network)
	if err != nil {
		return err
	}
	defer program.Close()
	job := hll.Job{IDs: network.IDs, Precision: result.Precision, Rows: program.Rows, Sizes: program.Nodes, Resources: options.Resources}
	job.Run = func(ctx context.Context, stripe *hll.Stripe) error {
		err := program.Each(ctx, func(ops []kernel.Op) error {
			stripe.Apply(ops)
			return nil
		})
		for u := range program.Nodes {
			stripe.Read(u, uint32(u))
		}
		return err
	}
	result.Sizes, err = hll.Estimate(ctx, job)
	return err
}

func reachEventGraph(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) error {
	sizes, eventSizes, err := eventgraph.Estimate(ctx, network, options.rules(), result.Precision, options.EventSizes, options.Resources)
	if result.Sizes = sizes; err != nil || !options.EventSizes {
		return err
	}
	events := make([]EventSize, 0, len(eventSizes))
	err = network.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			events = append(events, EventSize{e, eventSizes[len(events)]})
		}
		return nil
	})
	slices.SortFunc(events, func(a, b EventSize) int {
		if a.T != b.T {
			return a.T.Compare(b.T)
		}
		return cmp.Or(strings.Compare(network.IDs[a.U], network.IDs[b.U]), strings.Compare(network.IDs[a.V], network.IDs[b.V]))
	})
	result.EventSizes = events
	return err
}

func reachSI(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) (err error) {
	first, end := 0, len(network.IDs)
	if options.SeedNode != "" {
		if first = slices.Index(network.IDs, options.SeedNode); first < 0 {
			return errNoSuchNode
		}
		end, result.Nodes = first+1, []string{options.SeedNode}
	}
	result.Sizes, err = si.Sizes(ctx, network, options.rules(), first, end, options.Resources)
	return err
}
