// Package synthetic is the synthetic mechanism. It measures a few statistics of
// a network with noise, and draws a new network from those alone.
//
// Only [Summarize] and [Measure] see the raw data, and the guarantee rests on
// them: docs/privacy-proofs.md has the proof. [Generate] is post-processing, and
// can be changed freely.
package synthetic

import (
	"context"
	"math/rand/v2"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// Run is the whole mechanism.
func Run(ctx context.Context, raw *formats.Network, w window.Window, epsilon float64, sampler noise.Sampler) (*formats.Network, error) {
	summary, err := Summarize(ctx, raw, w)
	if err != nil {
		return nil, err
	}
	model := Measure(summary, w.Directed, epsilon, sampler)
	return Generate(ctx, model, w, rand.New(rand.NewPCG(sampler.Uint64(), sampler.Uint64())))
}
