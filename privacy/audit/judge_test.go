package audit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

func TestTheClaimIsJudged(t *testing.T) {
	r := publish(t, shortIDs, randomEvents(16), publisher.Options{Noise: noisy(privacy.Synthetic, 1, 0)}).run(audit.Options{})
	if math.Abs(r.Bound.Advantage-math.Tanh(0.5)) > 1e-12 || math.Abs(r.Bound.Success-math.E/(1+math.E)) > 1e-12 {
		t.Errorf("%+v", r.Bound)
	}
	risk, pair := new(0.1), privacy.UnitPair
	for _, c := range []struct {
		epsilon, delta float64
		unit           string
		limits         audit.Limits
		want           string
	}{
		{10, 1e-5, pair, audit.Limits{Risk: risk}, ""},
		{10.5, 0, pair, audit.Limits{Risk: risk}, "--max-epsilon 10"},
		{1, 2e-5, pair, audit.Limits{Risk: new(1.0)}, "--max-delta 1e-05"},
		{50, 0.03, pair, audit.Limits{Risk: risk, Epsilon: new(50.0), Delta: new(0.03)}, ""},
		{2, 0, pair, audit.Limits{Epsilon: new(1.0)}, "--max-epsilon 1"},
		{2, 0, pair, audit.Limits{Epsilon: new(math.NaN())}, "--max-epsilon NaN"},
		{1, 1e-9, pair, audit.Limits{Delta: new(0.0)}, "--max-delta 0"},
		{1, 0, pair, audit.Limits{Person: true}, "not a whole person"},
		{1, 0, privacy.UnitPerson, audit.Limits{Person: true}, ""},
	} {
		p := &r.Manifest.Protection
		p.Epsilon, p.Delta, p.Unit = c.epsilon, &c.delta, c.unit
		if got := strings.Join(r.Judge(c.limits), "; "); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: %q", c, got)
		}
	}
	r.Attacks = append(r.Attacks, audit.Attack{Name: audit.Neighbourhood})
	if got := r.Objections(1); !slices.Equal(got, []string{"neighbourhood had no trials"}) {
		t.Errorf("%q", got)
	}
	r.Manifest.Protection = release.Protection{Level: release.Pseudonymised}
	for _, limits := range []audit.Limits{{Epsilon: new(1e9)}, {Delta: new(1.0)}, {Person: true}} {
		if r.Judge(limits) == nil {
			t.Errorf("a release without noise met %+v", limits)
		}
	}
}

// Each time alone leaves nearly every contact in doubt, but friends keep meeting.
func TestCoarseReleasesGiveAwayPairsThatRecur(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var events []formats.Event
	for range 2000 {
		u := uint32(random.IntN(1 + random.IntN(people)))
		events = append(events, formats.Event{U: u, V: (u*7 + 1 + random.Uint32N(2)) % people, T: formats.IntTime(random.Int64N(lastTime))})
	}
	for _, options := range []publisher.Options{
		{Hashes: 2, Supernodes: 22, Tick: formats.IntTime(lastTime / 40)},
		{Hashes: 2, Supernodes: 16, Tick: formats.IntTime(lastTime / 60), Directed: true},
		{Hashes: 3, Supernodes: 10, Tick: formats.IntTime(lastTime / 200)},
	} {
		r := publish(t, shortIDs, events, options).audit()
		wantRisk(t, r, audit.Recurrence, 0.3, 1)
		a, rebuilt := find(t, r, audit.Recurrence), r.Exposure.Rebuilt
		if a.Trials != 100 || a.Baseline > 0.02 || 10*rebuilt.Certain > rebuilt.Likely || r.Objections(0.25) == nil {
			t.Errorf("%+v: %+v, %+v", options, a, rebuilt)
		}
		t.Log(a.Risk, find(t, r, audit.Reconstruction).Risk)
	}
}

func TestAnObjectionGivesPercentagesThatDiffer(t *testing.T) {
	r := publish(t, shortIDs, randomEvents(16), publisher.Options{}).run(audit.Options{})
	for _, c := range []struct {
		risk, limit float64
		want        string
	}{
		{0.8562, 0.1, "85.6%, above the limit of 10%"},
		{1, 0.07, "100%, above the limit of 7%"},
		{0.100042, 0.1, "10.004%, above the limit of 10%"},
		{0.99996, 0.125, "99.996%, above the limit of 12.5%"},
		{0.00002, 0, "0.002%, above the limit of 0%"},
	} {
		r.Attacks = []audit.Attack{{Name: audit.KnownEvents, Score: audit.Score{Risk: c.risk, Trials: 1}}}
		if got := r.Objections(c.limit); !slices.Equal(got, []string{"known-events has a risk of " + c.want}) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
