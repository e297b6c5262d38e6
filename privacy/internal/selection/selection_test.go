package selection

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

func (c *curve) rat(x *big.Int) *big.Rat { return new(big.Rat).SetFrac(x, c.one) }

func TestCurveMeetsBothInequalitiesExactly(t *testing.T) {
	for _, epsilon := range []float64{1e-9, 0.1, 1, 4, 700, 1e9} {
		for _, delta := range []float64{5e-324, 1e-30, 1e-6, 0.3, 0.999} {
			c := newCurve(epsilon, delta)
			growth, one := c.rat(c.growth), big.NewRat(1, 1)
			if got, _ := growth.Float64(); got > math.Exp(epsilon)*(1+1e-15) || got < math.Exp(min(epsilon, 700))*(1-1e-12) {
				t.Fatalf("exp(%v) is taken as %v", epsilon, got)
			}
			within := func(p, q *big.Rat) bool {
				bound := new(big.Rat).Mul(growth, q)
				return p.Cmp(bound.Add(bound, noise.Decimal(delta))) <= 0
			}
			before := new(big.Rat)
			for count := 1; count < 60 && before.Cmp(one) < 0; count++ {
				c.at(count)
				now := c.rat(c.value)
				if now.Cmp(before) < 0 || now.Cmp(one) > 0 || !within(now, before) || !within(new(big.Rat).Sub(one, before), new(big.Rat).Sub(one, now)) {
					t.Fatalf("ε = %v, δ = %v: the step to %d events breaks the guarantee", epsilon, delta, count)
				}
				before = now
			}
		}
	}
}

func TestCurveIsOptimal(t *testing.T) {
	const epsilon, delta = 1, 1e-6
	c, want := newCurve(epsilon, delta), 0.0
	for count := 1; count < 40; count++ {
		want = min(math.E*want+delta, 1-(1-want-delta)/math.E, 1)
		certain := c.at(count).Certain
		if got, _ := c.rat(c.value).Float64(); math.Abs(got-want) > 1e-12*want || certain != (want == 1) {
			t.Errorf("π(%d) = %v, want %v", count, got, want)
		}
	}
}

func network(t *testing.T, ids []string, events []formats.Event) *formats.Network {
	t.Helper()
	n, err := formats.NewNetwork(ids, slices.Clone(events))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

var hundred = window.Window{To: formats.IntTime(99), Tick: formats.IntTime(10)}

// By Hoeffding's bound, a correct mechanism fails this once in 10⁹ runs.
func TestLoneEventSurvivesWithProbabilityDelta(t *testing.T) {
	const runs, delta = 20_000, 0.05
	raw, sampler, survived := network(t, []string{"a", "b"}, []formats.Event{{U: 0, V: 1}}), noise.System(), 0
	for range runs {
		out, err := Run(t.Context(), raw, hundred, 1, delta, sampler, formats.Resources{})
		if err != nil || len(out.IDs) != 2*out.Len() {
			t.Fatalf("got %v, %v", out, err)
		}
		survived += out.Len()
	}
	if slack := math.Sqrt(runs * math.Log(2/1e-9) / 2); math.Abs(float64(survived)-runs*delta) > slack {
		t.Errorf("survived %d of %d runs, want %v ± %.0f", survived, runs, runs*delta, slack)
	}
}

func TestOneEventChangesOneCellByOne(t *testing.T) {
	random, ids := rand.New(rand.NewPCG(1, 2)), []string{"c", "a", "d", "b"}
	for trial := range 500 {
		w := hundred
		w.Directed = trial%2 == 0
		events := make([]formats.Event, 1+random.IntN(60))
		for i := range events {
			events[i] = formats.Event{U: random.Uint32N(4), V: random.Uint32N(4), T: formats.IntTime(random.Int64N(120) - 10)}
		}
		change := map[Cell]int{}
		for sign, part := range map[int][]formats.Event{1: events, -1: events[1:]} {
			cells, err := Count(t.Context(), network(t, ids, part), w, formats.Resources{})
			if err != nil {
				t.Fatal(err)
			}
			for count, group := range cells {
				for _, cell := range group {
					change[cell] += sign * count
				}
			}
		}
		maps.DeleteFunc(change, func(_ Cell, by int) bool { return by == 0 })
		want := map[Cell]int{}
		if e := events[0]; w.Holds(e.T) {
			if !w.Directed && ids[e.U] > ids[e.V] {
				e.U, e.V = e.V, e.U
			}
			want[Cell{e.U, e.V, e.T.Floor() / 10}] = 1
		}
		if !maps.Equal(change, want) {
			t.Fatalf("the counts changed by %v, want %v", change, want)
		}
	}
}

func TestARunReportsProgressAndStopsInAnyStage(t *testing.T) {
	raw := network(t, []string{"a", "b"}, []formats.Event{{U: 0, V: 1}})
	for _, last := range []string{"counting the contacts", "selecting"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Run(ctx, raw, hundred, 1, 0.05, noise.System(), formats.Resources{Progress: func(stage string, _, _ int64) {
			if stage == last {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("a run that was stopped while %s gave %v", last, err)
		}
	}
}
