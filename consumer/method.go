package consumer

import (
	"cmp"
	"context"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/formats"
)

// A Method is a way to compute component sizes.
type Method string

// Matrix is the default: the exact component matrix, in stripes.
const Matrix Method = "matrix"

// A method is one row of the paper's Table 1.
type method interface {
	// check refuses options that the method cannot honour.
	check(ReachOptions) error
	// reach fills in the result's sizes.
	reach(context.Context, *formats.Network, ReachOptions, *Result) error
}

func (o ReachOptions) method() (method, error) {
	m, ok := map[Method]method{Matrix: matrixMethod{}}[cmp.Or(o.Method, Matrix)]
	if !ok {
		return nil, badOption("--method is matrix")
	}
	return m, m.check(o)
}

type matrixMethod struct{}

func (matrixMethod) check(ReachOptions) error { return nil }

func (matrixMethod) reach(ctx context.Context, network *formats.Network, options ReachOptions, result *Result) error {
	counts, err := countNetwork(ctx, network, options, Shard{})
	result.Sizes = counts.Sizes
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
