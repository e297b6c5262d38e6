package audit

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit/internal/distinguish"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/selection"
	"github.com/tempohash/tempohash/privacy/internal/synthetic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

const testDelta = 1e-6

// Each case fails by chance at most once in a million runs.
func TestSoundMechanismsPass(t *testing.T) {
	for _, options := range []DPOptions{
		{Mechanism: privacy.Synthetic, Epsilon: 0.25, Runs: 100, Unit: privacy.UnitPerson, Directed: true},
		{Mechanism: privacy.Synthetic, Epsilon: 1, Runs: 400},
		{Mechanism: privacy.Synthetic, Epsilon: 1, Runs: 400, Directed: true},
		{Mechanism: privacy.Select, Epsilon: 1, Delta: testDelta, Runs: 4000},
		{Mechanism: privacy.Select, Epsilon: 2, Delta: 0.01, Runs: 4000, Directed: true},
	} {
		if testing.Short() && options.Unit == privacy.UnitPerson {
			continue // each run takes long
		}
		r, err := RunDP(t.Context(), options)
		if err != nil || r.Violated {
			t.Fatalf("%+v: %+v, %v", options, r, err)
		}
		// select is optimal, so a good attack comes close to its claim.
		if options.Mechanism == privacy.Select && r.LowerBound < options.Epsilon/3 {
			t.Errorf("the attack is weak: %+v", r)
		}
	}
}

type silent struct{ noise.Sampler }

func (silent) Laplace(noise.Rate) int64 { return 0 }

func (silent) Bernoulli(p noise.Probability) bool { return p.Certain || p.Words[0] >= 1<<63 }

type quartered struct{ noise.Sampler }

func (q quartered) Laplace(rate noise.Rate) int64 { return q.Sampler.Laplace(4 * rate) }

func syntheticWith(sampler func() noise.Sampler) distinguish.Mechanism {
	return func(ctx context.Context, raw *formats.Network, w window.Window) (*formats.Network, error) {
		out, err := synthetic.Run(ctx, raw, w, 1, sampler(), formats.Resources{})
		return out.Network, err
	}
}

func selectWith(epsilon float64, sampler func() noise.Sampler) distinguish.Mechanism {
	return func(ctx context.Context, raw *formats.Network, w window.Window) (*formats.Network, error) {
		return selection.Run(ctx, raw, w, epsilon, testDelta, sampler(), formats.Resources{})
	}
}

// withRawNodeCount keeps the noisy events, among as many nodes as the input has.
func withRawNodeCount(sound distinguish.Mechanism) distinguish.Mechanism {
	return func(ctx context.Context, raw *formats.Network, w window.Window) (*formats.Network, error) {
		noisy, err := sound(ctx, raw, w)
		if err != nil {
			return nil, err
		}
		events, err := noisy.Events()
		if err != nil {
			return nil, err
		}
		if len(raw.IDs) == 0 {
			events = nil // the attack closes what it is given, so that must not be raw itself
		}
		ids := make([]string, len(raw.IDs))
		for i := range ids {
			ids[i] = strconv.Itoa(i)
		}
		for i := range events {
			events[i].U %= uint32(len(ids))
			events[i].V %= uint32(len(ids))
		}
		return formats.NewNetwork(ids, events)
	}
}

func TestBrokenMechanismsAreCaught(t *testing.T) {
	// Seeded, and on one thread, so that a catch does not depend on luck.
	source := rand.NewPCG(0, 0)
	exact := func() noise.Sampler { return noise.New(source) }
	none := func() noise.Sampler { return silent{exact()} }
	for _, c := range []struct {
		claim, fault string
		runs         int
		mechanism    distinguish.Mechanism
	}{
		{privacy.Synthetic, "no noise", 400, syntheticWith(none)},
		{privacy.Synthetic, "a quarter of the noise", 400, syntheticWith(func() noise.Sampler { return quartered{exact()} })},
		{privacy.Synthetic, "a raw node count", 400, withRawNodeCount(syntheticWith(exact))},
		{privacy.Select, "no noise", 400, selectWith(1, none)},
		{privacy.Select, "a quarter of the noise", 2000, selectWith(4, exact)},
		{privacy.Select, "a raw node count", 400, withRawNodeCount(selectWith(1, exact))},
	} {
		t.Run(fmt.Sprint(c.claim, " with ", c.fault), func(t *testing.T) {
			source.Seed(1, 1)
			claim := privacy.Guarantee{Mechanism: c.claim, Epsilon: 1}
			if c.claim == privacy.Select {
				claim.Delta = testDelta
			}
			r, err := attackClaim(t.Context(), claim, distinguish.Target{Mechanism: c.mechanism, Runs: c.runs, Resources: formats.Resources{Threads: 1}})
			if err != nil || !r.Violated {
				t.Fatalf("not caught: %+v, %v", r, err)
			}
			t.Logf("ε ≥ %.2f, by %s on %s", r.LowerBound, r.Feature, r.Neighbours)
		})
	}
}

func TestATestThatCannotFailIsRefused(t *testing.T) {
	for _, options := range []DPOptions{{Epsilon: 20}, {Epsilon: 2, Runs: 100}, {Epsilon: 1, Runs: -1}} {
		if _, err := RunDP(t.Context(), options); !errors.Is(err, ErrOption) {
			t.Errorf("%+v: %v", options, err)
		}
	}
}

func TestAPersonWhoShowsInTheNetworkIsCaught(t *testing.T) {
	claim := privacy.Guarantee{Mechanism: privacy.Synthetic, Unit: privacy.UnitPerson, Epsilon: 1}
	leaky := withRawNodeCount(syntheticWith(func() noise.Sampler { return noise.System() }))
	if r, err := attackNetwork(t.Context(), claim, distinguish.Target{Mechanism: leaky, Epsilon: 1, Runs: defaultRuns}); err != nil || r.Epsilon <= 1 {
		t.Errorf("%+v, %v", r, err)
	}
}
