// Package distinguish tests a mechanism's privacy by trying to tell its outputs on
// two neighbouring networks apart.
//
// Under (ε, δ)-privacy, any test that fires with chance p on one network and q on
// the other has p ≤ exp(ε)·q + δ. So bounds on p and q give a lower bound on ε. The
// test is chosen on one half of the runs and scored on the other, so choosing among
// many costs no confidence.
package distinguish

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/audit/internal/binomial"
)

// FalseAlarm is the greatest chance that a bound exceeds a sound mechanism's ε.
const FalseAlarm = 1e-6

// A Mechanism draws a noisy network. It must be safe for concurrent use, take the
// times from 0 to [LastTick], and give times in that range.
type Mechanism func(ctx context.Context, raw *formats.Network) (*formats.Network, error)

// A Result is the score of the best test that was found.
type Result struct {
	// Neighbours and Feature say in words what was told apart, and by what.
	Neighbours, Feature string
	// The test fired on Hits of Trials runs on one network, and on FalseHits of as
	// many on the other.
	Hits, FalseHits, Trials int64
	// Epsilon is the lower bound.
	Epsilon float64
}

// Test runs a mechanism runs/2 times on each candidate's two networks to choose an
// attack, and as often again on the chosen two to score it.
func Test(ctx context.Context, mechanism Mechanism, candidates []Neighbours, delta float64, runs int, resources formats.Resources) (Result, error) {
	half, best, chosen := runs/2, rule{epsilon: math.Inf(-1)}, 0
	r := runner{mechanism: mechanism, resources: resources, runs: half}
	for i, candidate := range candidates {
		resources.Report("attacking", int64(i), int64(len(candidates)+1))
		samples, err := r.observe(ctx, candidate)
		if err != nil {
			return Result{}, err
		}
		if found := choose(samples, delta); found.epsilon > best.epsilon {
			best, chosen = found, i
		}
	}
	samples, err := r.observe(ctx, candidates[chosen])
	if err != nil {
		return Result{}, err
	}
	result := Result{Neighbours: candidates[chosen].Name, Feature: best.name, Trials: int64(half)}
	result.Hits, result.FalseHits = best.count(samples[best.side]), best.count(samples[1-best.side])
	p, q := binomial.Lower(result.Hits, result.Trials, FalseAlarm/2), binomial.Upper(result.FalseHits, result.Trials, FalseAlarm/2)
	result.Epsilon = math.Log(max((p-delta)/q, 1))
	return result, nil
}

// Ceiling returns the bound that a perfect attack would reach with this many runs.
func Ceiling(runs int, delta float64) float64 {
	p := binomial.Lower(int64(runs/2), int64(runs/2), FalseAlarm/2)
	return math.Log(max((p-delta)/(1-p), 1))
}

type runner struct {
	mechanism Mechanism
	resources formats.Resources
	runs      int
}

// observe returns the features of fresh outputs on each of two networks.
func (r runner) observe(ctx context.Context, n Neighbours) (samples [2][]features, err error) {
	group, ctx := errgroup.WithContext(ctx)
	workers := r.resources.Workers()
	samples = [2][]features{make([]features, r.runs), make([]features, r.runs)}
	for worker := range workers {
		group.Go(func() error {
			for i := worker; i < 2*r.runs; i += workers {
				side, run := i/r.runs, i%r.runs
				noisy, err := r.mechanism(ctx, n.Networks[side])
				if err != nil {
					return err
				}
				if err := samples[side][run].measure(ctx, noisy); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return samples, group.Wait()
}
