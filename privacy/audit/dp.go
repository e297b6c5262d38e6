package audit

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit/internal/distinguish"
)

const (
	defaultRuns      = 6000
	minRuns, maxRuns = 100, 500_000
)

// DPOptions chooses a mechanism to test, as [privacy.Params] does.
type DPOptions struct {
	Mechanism      string
	Epsilon, Delta float64
	Directed       bool
	// Runs is how often the mechanism runs on each network of the attack: half to
	// choose the attack, and half to score it. Zero means 6000.
	Runs      int
	Resources formats.Resources
}

// A DPReport sets a mechanism's claim beside what an attack on it achieved.
type DPReport struct {
	Mechanism string  `json:"mechanism"`
	Unit      string  `json:"unit"`
	Epsilon   float64 `json:"epsilon"`
	Delta     float64 `json:"delta"`
	Directed  bool    `json:"directed"`
	Runs      int     `json:"runs"`

	// LowerBound is on the mechanism's true ε. If it is above Epsilon, the claim is
	// Violated. For a sound mechanism that has a chance of at most FalseAlarm.
	LowerBound float64 `json:"lower_bound"`
	Violated   bool    `json:"violated"`
	FalseAlarm float64 `json:"false_alarm"`
	// Ceiling is the highest LowerBound that this many runs can give.
	Ceiling float64 `json:"ceiling"`

	// Neighbours and Feature say in words what the attack told apart, and by what.
	Neighbours string `json:"neighbours"`
	Feature    string `json:"feature"`
	// The attack fired in Hits of Trials runs on one network, and in FalseHits of as
	// many on the other.
	Hits      int64 `json:"hits"`
	FalseHits int64 `json:"false_hits"`
	Trials    int64 `json:"trials"`
}

// RunDP tests a mechanism by attacking it on small networks of its own. It can
// refute a claim, but cannot prove one. It spends no one's privacy.
func RunDP(ctx context.Context, options DPOptions) (*DPReport, error) {
	m, err := privacy.NewMechanism(privacy.Params{
		Mechanism: options.Mechanism, Epsilon: options.Epsilon, Delta: options.Delta, Directed: options.Directed,
		From: new(formats.Time), To: new(formats.IntTime(distinguish.LastTick)), Tick: formats.IntTime(1),
	})
	if err != nil {
		return nil, err
	}
	return attackClaim(ctx, m.Guarantee(), options, func(ctx context.Context, raw *formats.Network) (*formats.Network, error) {
		noisy, err := m.Apply(ctx, raw)
		if err != nil {
			return nil, err
		}
		return noisy.Network(), nil
	})
}

func attackClaim(ctx context.Context, claim privacy.Guarantee, options DPOptions, mechanism distinguish.Mechanism) (_ *DPReport, err error) {
	runs := cmp.Or(options.Runs, defaultRuns)
	if runs < minRuns || runs > maxRuns {
		return nil, fmt.Errorf("%w: --runs is from %d to %d", ErrOption, minRuns, maxRuns)
	}
	// A test that could not fail must not pass.
	ceiling := distinguish.Ceiling(runs, claim.Delta)
	if ceiling <= claim.Epsilon {
		return nil, fmt.Errorf("%w: %d runs can show no ε above %.2f, so they cannot test this claim: raise --runs, or lower --epsilon", ErrOption, runs, ceiling)
	}
	candidates := distinguish.ByOnePair()
	if claim.Mechanism == privacy.Select {
		if candidates, err = distinguish.ByOneEvent(ctx, mechanism, options.Resources); err != nil {
			return nil, err
		}
	}
	result, err := distinguish.Test(ctx, mechanism, candidates, claim.Delta, runs, options.Resources)
	if err != nil {
		return nil, err
	}
	return &DPReport{
		Mechanism: claim.Mechanism, Unit: claim.Unit, Epsilon: claim.Epsilon, Delta: claim.Delta, Directed: claim.Directed, Runs: runs,
		LowerBound: result.Epsilon, Violated: result.Epsilon > claim.Epsilon, FalseAlarm: distinguish.FalseAlarm, Ceiling: ceiling,
		Neighbours: result.Neighbours, Feature: result.Feature, Hits: result.Hits, FalseHits: result.FalseHits, Trials: result.Trials,
	}, nil
}
