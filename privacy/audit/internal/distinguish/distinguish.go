// Package distinguish tests a mechanism's privacy by trying to tell its outputs on
// two neighbouring networks apart.
//
// Under (ε, δ)-privacy, any test that fires with chance p on one network and q on
// the other has p ≤ exp(ε)·q + δ. So bounds on p and q give a lower bound on ε. The
// test is chosen on some runs and scored on fresh ones, so choosing among
// many costs no confidence.
package distinguish

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/audit/internal/binomial"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// FalseAlarm is the greatest chance that any bound on one sound mechanism exceeds its ε.
const FalseAlarm = 1e-6

// alarm is the share of that for each of three attacks: on the network, on all readings
// together, and on each statistic.
const alarm = FalseAlarm / 3

// A Mechanism draws a noisy network, with times in ticks from the window's start. It must be
// safe for concurrent use.
type Mechanism func(ctx context.Context, raw *formats.Network, w window.Window) (*formats.Network, error)

// A Target is a mechanism under attack, with its claim.
type Target struct {
	Mechanism      Mechanism
	Epsilon, Delta float64
	Directed       bool
	// Runs sets the size of each attack.
	Runs      int
	Resources formats.Resources
	// Tamper, if set, replaces each question. Tests break one statistic with it.
	Tamper func(statistic.Question) statistic.Question
}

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

// lowerBound returns the ε that a result proves, but for a chance of alpha.
func (r Result) lowerBound(delta, alpha float64) float64 {
	p, q := binomial.Lower(r.Hits, r.Trials, alpha/2), binomial.Upper(r.FalseHits, r.Trials, alpha/2)
	return math.Log(max((p-delta)/q, 1))
}

func ceiling(trials int, delta, alpha float64) float64 {
	return Result{Hits: int64(trials), Trials: int64(trials)}.lowerBound(delta, alpha)
}

// Ceiling returns the bound that a perfect attack on the network would reach.
func (t Target) Ceiling() float64 { return ceiling(t.Runs/2, t.Delta, alarm) }

// FewRuns returns about the fewest runs in which a perfect attack clearly refutes the claim,
// or Runs if that is less.
func (t Target) FewRuns() int {
	const (
		least  = 50   // trials, which can show an ε of about 1
		margin = 0.25 // of ε above the claim, so that a few misses do not hide a fault
		growth = 8    // the trials grow by an eighth, and so overshoot by no more
	)
	trials := least
	for 2*trials < t.Runs && ceiling(trials, t.Delta, alarm/mostProbes) < t.Epsilon+margin {
		trials += trials / growth
	}
	return min(2*trials, t.Runs)
}

// AttackNetwork looks only at what is published. It shares Runs/2 runs a side among the
// candidates to choose an attack, and scores that on as many fresh ones.
func (t Target) AttackNetwork(ctx context.Context, candidates []Neighbours) (Result, error) {
	half, best, chosen := t.Runs/2, rule{epsilon: math.Inf(-1)}, 0
	for i, candidate := range candidates {
		t.Resources.Report("attacking the network", int64(i), int64(2*len(candidates)))
		samples, err := t.observe(ctx, candidate, half/len(candidates))
		if err != nil {
			return Result{}, err
		}
		if found := choose(samples, t.Delta, half); found.epsilon > best.epsilon {
			best, chosen = found, i
		}
	}
	samples, err := t.observe(ctx, candidates[chosen], half)
	if err != nil {
		return Result{}, err
	}
	result := Result{Neighbours: candidates[chosen].Name, Feature: best.name, Trials: int64(half)}
	result.Hits, result.FalseHits = best.count(samples[best.side]), best.count(samples[1-best.side])
	result.Epsilon = result.lowerBound(t.Delta, alarm)
	return result, nil
}

// observe returns the features of so many fresh outputs on each of two networks.
func (t Target) observe(ctx context.Context, n Neighbours, runs int) (samples [2][]features, err error) {
	group, ctx := errgroup.WithContext(ctx)
	workers, networks := t.Resources.Workers(), [2]*formats.Network{n.sides[0].network(), n.sides[1].network()}
	samples = [2][]features{make([]features, runs), make([]features, runs)}
	for worker := range workers {
		group.Go(func() error {
			for i := worker; i < 2*runs; i += workers {
				side, run := i/runs, i%runs
				noisy, err := t.Mechanism(ctx, networks[side], windowUpTo(lastTick, t.Directed))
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

func windowUpTo(last int64, directed bool) window.Window {
	return window.Window{To: formats.IntTime(last), Tick: formats.IntTime(1), Directed: directed}
}
