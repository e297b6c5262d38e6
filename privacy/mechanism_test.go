package privacy_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
)

func at(t int64) *formats.Time { return new(formats.IntTime(t)) }

func TestBadParamsNameTheFlag(t *testing.T) {
	tiny, _ := formats.ParseDuration("0.000000000000000001")
	selecting := func(delta float64, tick int64) func(*privacy.Params) {
		return func(p *privacy.Params) { p.Mechanism, p.Delta, p.Tick = privacy.Select, delta, *at(tick) }
	}
	epsilon := func(value float64) func(*privacy.Params) { return func(p *privacy.Params) { p.Epsilon = value } }
	for flag, breaks := range map[string][]func(*privacy.Params){
		"--mechanism": {func(p *privacy.Params) { p.Mechanism = privacy.None }},
		"--epsilon":   {epsilon(0), epsilon(-1), epsilon(1e-10), epsilon(math.NaN()), epsilon(math.Inf(1))},
		"--delta": {
			func(p *privacy.Params) { p.Delta = 1e-6 }, func(p *privacy.Params) { p.Delta = math.NaN() },
			selecting(0, 1), selecting(1, 1), selecting(-0.1, 1), selecting(math.NaN(), 1),
		},
		"--from": {func(p *privacy.Params) { p.From = nil }, func(p *privacy.Params) { p.From = at(101) }, func(p *privacy.Params) { p.From = at(math.MinInt64) }},
		"--to":   {func(p *privacy.Params) { p.To = nil }},
		"--tick": {selecting(1e-6, 0), selecting(1e-6, -1), func(p *privacy.Params) { p.Tick = tiny }},
	} {
		for i, change := range breaks {
			params := privacy.Params{Epsilon: 1, From: at(0), To: at(100)}
			change(&params)
			if _, err := privacy.NewMechanism(params); !errors.Is(err, privacy.ErrParams) || !strings.Contains(err.Error(), flag) {
				t.Errorf("%s, case %d: got %v", flag, i, err)
			}
		}
	}
}

func apply(t *testing.T, params privacy.Params, ids []string, events []formats.Event) ([]string, []formats.Event) {
	t.Helper()
	raw, err := formats.NewNetwork(ids, slices.Clone(events))
	if err != nil {
		t.Fatal(err)
	}
	mechanism, err := privacy.NewMechanism(params)
	if err != nil {
		t.Fatal(err)
	}
	noisy, err := mechanism.Apply(t.Context(), raw)
	if err != nil {
		t.Fatal(err)
	}
	out, err := noisy.Network().Events()
	if err != nil {
		t.Fatal(err)
	}
	return noisy.Network().IDs, out
}

func TestSelectKeepsOnlyBusyCellsInCanonicalOrder(t *testing.T) {
	ids := []string{"zed", "lone", "amy", "late", "bob"}
	events := []formats.Event{{U: 1, V: 0, T: *at(100)}}
	for range 20 {
		events = append(events, formats.Event{U: 0, V: 4, T: *at(131)}, formats.Event{U: 0, V: 2, T: *at(139)},
			formats.Event{U: 4, V: 0, T: *at(200)}, formats.Event{U: 3, V: 0, T: *at(201)})
	}
	for directed, want := range map[bool][]formats.Event{
		false: {{U: 0, V: 2, T: *at(3)}, {U: 1, V: 2, T: *at(3)}, {U: 1, V: 2, T: *at(10)}},
		true:  {{U: 2, V: 0, T: *at(3)}, {U: 2, V: 1, T: *at(3)}, {U: 1, V: 2, T: *at(10)}},
	} {
		params := privacy.Params{Mechanism: privacy.Select, Epsilon: 8, Delta: 1e-12, From: at(100), To: at(200), Tick: *at(10), Directed: directed}
		if names, got := apply(t, params, ids, events); !slices.Equal(names, []string{"amy", "bob", "zed"}) || !slices.Equal(got, want) {
			t.Errorf("directed = %v: got %v, %v", directed, names, got)
		}
	}
}

func ring(nodes int) (ids []string, events []formats.Event) {
	for i := range nodes {
		ids = append(ids, "person"+strconv.Itoa(i))
		events = append(events, formats.Event{U: uint32(i), V: uint32((i + 1) % nodes), T: *at(int64(i % 7))})
	}
	return ids, events
}

func TestSyntheticIsFreshAndNamesNobody(t *testing.T) {
	ids, events := ring(1000)
	params := privacy.Params{Epsilon: 2, From: at(0), To: at(6)}
	names, first := apply(t, params, ids, events)
	if _, second := apply(t, params, ids, events); len(names) < 700 || reflect.DeepEqual(first, second) {
		t.Errorf("two runs are the same, or %d nodes are too few", len(names))
	}
	if slices.ContainsFunc(names, func(name string) bool { return slices.Contains(ids, name) }) {
		t.Error("a real ID came through")
	}
}

func TestExtremeParamsStayBounded(t *testing.T) {
	ids, events := ring(50)
	for _, params := range []privacy.Params{{}, {Mechanism: privacy.Select, Delta: 5e-324}, {Mechanism: privacy.Select, Delta: 0.99}} {
		for _, params.Epsilon = range []float64{1e-9, 1e-6, 1, 1e9, math.MaxFloat64} {
			for _, to := range []int64{0, 1e18, math.MaxInt64 - 1} {
				params.From, params.To, params.Tick = at(0), at(to), *at(1)
				for _, events := range [][]formats.Event{nil, events} {
					names, out := apply(t, params, ids, events)
					if len(names) > 1000 || slices.ContainsFunc(out, func(e formats.Event) bool { return e.T.Floor() < 0 || e.T.Floor() > to }) {
						t.Errorf("%+v: %d nodes, or an event outside the window", params, len(names))
					}
				}
			}
		}
	}
}

func TestApplyNeedsAMechanismAndALiveContext(t *testing.T) {
	raw, _ := formats.NewNetwork(ring(5))
	if _, err := new(privacy.Mechanism).Apply(t.Context(), raw); !errors.Is(err, privacy.ErrParams) {
		t.Errorf("the zero Mechanism gave %v", err)
	}
	mechanism, _ := privacy.NewMechanism(privacy.Params{Epsilon: 1, From: at(0), To: at(6)})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mechanism.Apply(ctx, raw); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}
