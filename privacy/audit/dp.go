package audit

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit/internal/distinguish"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

const (
	// defaultRuns is enough for a perfect attack to refute an ε of about 5.
	defaultRuns = 6000
	// Fewer runs can refute next to nothing, and the outputs of more fill the memory.
	minRuns, maxRuns = 100, 500_000
	// A mechanism that protects a person gets one run in personRuns on its network. Those
	// runs are slow, and the attacks on its readings show all but gross faults better.
	personRuns = 50
)

// DPOptions chooses a mechanism to test, as [privacy.Params] does.
type DPOptions struct {
	Mechanism      string
	Epsilon, Delta float64
	Directed       bool
	// Runs sets the size of the test. The mechanism runs so often on each side of an attack on
	// its network: half to choose the attack, and half to score it. Zero means 6000.
	Runs      int
	Resources formats.Resources
	// Unit is as in [privacy.Params].
	Unit string
}

// A DPReport sets a mechanism's claim beside what an attack on it achieved.
type DPReport struct {
	Mechanism string  `json:"mechanism"`
	Unit      string  `json:"unit"`
	Epsilon   float64 `json:"epsilon"`
	Delta     float64 `json:"delta"`
	Directed  bool    `json:"directed"`
	Runs      int     `json:"runs"`

	// LowerBound is on the mechanism's true ε. If it is above Epsilon, or a statistic's
	// Reach is above 1, the claim is Violated. For a sound mechanism that has a chance of
	// at most FalseAlarm.
	LowerBound float64 `json:"lower_bound"`
	Violated   bool    `json:"violated"`
	FalseAlarm float64 `json:"false_alarm"`
	// Ceiling is the highest bound that this many runs can give on the network.
	Ceiling float64 `json:"ceiling"`

	// Neighbours and Feature say in words what the best attack told apart, and by what.
	Neighbours string `json:"neighbours"`
	Feature    string `json:"feature"`
	// The attack fired in Hits of Trials runs on one network, and in FalseHits of as
	// many on the other.
	Hits      int64 `json:"hits"`
	FalseHits int64 `json:"false_hits"`
	Trials    int64 `json:"trials"`

	// Readings has the attacks on what [privacy.Synthetic] measures, and is otherwise nil.
	// It is a pointer so that reports can be compared with ==.
	Readings *[]DPReading `json:"readings,omitempty"`
}

// A DPReading is an attack on the noisy readings of one statistic.
type DPReading struct {
	// Statistic is "all" for all readings of a run together.
	Statistic  string `json:"statistic"`
	Neighbours string `json:"neighbours"`
	// Reach is how far the neighbours move the statistic, as a share of what its proof allows.
	// For "all" it is the share of ε that they use up.
	Reach      float64 `json:"reach"`
	LowerBound float64 `json:"lower_bound"`
}

// RunDP tests a mechanism by attacking it on networks of its own. It can refute a
// claim, but cannot prove one. It spends no one's privacy.
func RunDP(ctx context.Context, options DPOptions) (*DPReport, error) {
	within := func(w window.Window) (*privacy.Mechanism, error) {
		return privacy.NewMechanism(privacy.Params{
			Mechanism: options.Mechanism, Unit: options.Unit, Epsilon: options.Epsilon, Delta: options.Delta,
			Directed: w.Directed, From: &w.From, To: &w.To, Tick: w.Tick,
		})
	}
	m, err := within(window.Window{Tick: formats.IntTime(1), Directed: options.Directed})
	if err != nil {
		return nil, err
	}
	target := distinguish.Target{Runs: options.Runs, Resources: options.Resources}
	target.Mechanism = func(ctx context.Context, raw *formats.Network, w window.Window) (*formats.Network, error) {
		m, err := within(w)
		if err != nil {
			return nil, err
		}
		noisy, err := m.Apply(ctx, raw)
		if err != nil {
			return nil, err
		}
		return noisy.Network(), nil
	}
	return attackClaim(ctx, m.Guarantee(), target)
}

func attackClaim(ctx context.Context, claim privacy.Guarantee, t distinguish.Target) (*DPReport, error) {
	t.Epsilon, t.Delta, t.Directed, t.Runs = claim.Epsilon, claim.Delta, claim.Directed, cmp.Or(t.Runs, defaultRuns)
	if t.Runs < minRuns || t.Runs > maxRuns {
		return nil, fmt.Errorf("%w: --runs is from %d to %d", ErrOption, minRuns, maxRuns)
	}
	// A test that could not fail must not pass.
	if t.Ceiling() <= claim.Epsilon {
		return nil, fmt.Errorf("%w: %d runs can show no ε above %.2f, so they cannot test this claim: raise --runs, or lower --epsilon", ErrOption, t.Runs, t.Ceiling())
	}
	r := &DPReport{
		Mechanism: claim.Mechanism, Unit: claim.Unit, Epsilon: claim.Epsilon, Delta: claim.Delta, Directed: claim.Directed,
		Runs: t.Runs, FalseAlarm: distinguish.FalseAlarm, Ceiling: t.Ceiling(),
	}
	result, err := attackNetwork(ctx, claim, t)
	if err != nil {
		return nil, err
	}
	if r.enter(result); claim.Mechanism != privacy.Synthetic {
		return r, nil
	}
	r.Readings = new([]DPReading)
	for _, attack := range []func(context.Context, bool) ([]distinguish.Probe, error){t.AttackTogether, t.AttackEach} {
		probes, err := attack(ctx, claim.Unit == privacy.UnitPerson)
		if err != nil {
			return nil, err
		}
		for _, p := range probes {
			r.enter(p.Result)
			r.Violated = r.Violated || p.Reach > 1+distinguish.Rounding
			*r.Readings = append(*r.Readings, DPReading{p.Statistic, p.Neighbours, p.Reach, p.Epsilon})
		}
	}
	return r, nil
}

func attackNetwork(ctx context.Context, claim privacy.Guarantee, t distinguish.Target) (distinguish.Result, error) {
	switch {
	case claim.Mechanism == privacy.Select:
		candidates, err := t.ByOneEvent(ctx)
		if err != nil {
			return distinguish.Result{}, err
		}
		return t.AttackNetwork(ctx, candidates)
	case claim.Unit == privacy.UnitPerson:
		t.Runs = max(t.FewRuns(), t.Runs/personRuns)
		return t.AttackNetwork(ctx, distinguish.ByOnePerson())
	}
	return t.AttackNetwork(ctx, distinguish.ByOnePair())
}

// enter keeps the best attack.
func (r *DPReport) enter(result distinguish.Result) {
	if r.Trials == 0 || result.Epsilon > r.LowerBound {
		r.LowerBound, r.Violated = result.Epsilon, r.Violated || result.Epsilon > r.Epsilon
		r.Neighbours, r.Feature, r.Hits, r.FalseHits, r.Trials = result.Neighbours, result.Feature, result.Hits, result.FalseHits, result.Trials
	}
}
