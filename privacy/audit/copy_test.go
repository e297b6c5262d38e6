package audit_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

// The attacks on a synthetic release are not zero by construction.
func TestACopyThatClaimsToBeSyntheticFails(t *testing.T) {
	random, events := rand.New(rand.NewPCG(1, 1)), randomEvents(10)
	// copyOf changes each event, and drops it if change says so.
	copyOf := func(change func(e *formats.Event) (keep bool)) (copied []formats.Event) {
		for _, e := range events {
			if change(&e) {
				copied = append(copied, e)
			}
		}
		return copied
	}
	most := copyOf(func(*formats.Event) bool { return random.IntN(10) > 0 })
	half := copyOf(func(*formats.Event) bool { return random.IntN(2) > 0 })
	perturbed := copyOf(func(e *formats.Event) bool {
		if e.T = formats.IntTime(e.T.Floor() + random.Int64N(lastTime/100)); random.IntN(10) == 0 {
			e.V = random.Uint32N(people)
		}
		return random.IntN(3) > 0
	})
	renamed, ticks := names("%d", 3), publisher.Options{Tick: formats.IntTime(100)}
	directed := publisher.Options{Directed: true}
	truth := publish(t, shortIDs, events, publisher.Options{})
	claim := release.Protection{
		Level: release.DifferentialPrivacy, Mechanism: privacy.Synthetic, Unit: privacy.UnitPair,
		Epsilon: 1, Delta: new(0.0), From: new(formats.IntTime(0)), To: new(formats.IntTime(2 * lastTime)),
	}
	for name, c := range map[string]struct {
		ids     []string
		events  []formats.Event
		options publisher.Options
	}{
		"whole":                     {shortIDs, events, publisher.Options{}},
		"renamed":                   {renamed, events, publisher.Options{}},
		"renamed, most":             {renamed, most, publisher.Options{}},
		"half":                      {shortIDs, half, publisher.Options{}},
		"renamed, half":             {renamed, half, publisher.Options{}},
		"renamed, half, directed":   {renamed, half, directed},
		"renamed, half, ticks":      {renamed, half, ticks},
		"renamed, perturbed":        {renamed, perturbed, publisher.Options{}},
		"renamed, perturbed, ticks": {renamed, perturbed, ticks},
		"renamed, the later half":   {renamed, copyOf(func(e *formats.Event) bool { return e.T.Floor() > lastTime/2 }), publisher.Options{}},
		"renamed, some people":      {renamed, copyOf(func(e *formats.Event) bool { return e.U%4 > 0 && e.V%4 > 0 }), publisher.Options{}},
	} {
		t.Run(name, func(t *testing.T) {
			f := truth.another(c.ids, c.events, c.options)
			m := f.manifest()
			m.Protection, m.Sealed = claim, nil
			f.sign(m)
			r := f.run(truth.options())
			if wantRisk(t, r, audit.Reconstruction, 0.35, 1); !r.Copy || r.Objections(1) == nil || !find(t, r, audit.Reconstruction).CopyCheck {
				t.Errorf("not blocked as a copy: %+v", r)
			}
		})
	}
}

// Where everyone meets everyone, any matching carries pairs over to pairs.
func TestALikenessIsNoCopy(t *testing.T) {
	const few = 25
	dense := func(seed uint64) []formats.Event {
		events := randomEvents(seed)
		for i := range events {
			events[i].U, events[i].V = events[i].U%few, events[i].V%few
		}
		return events
	}
	for name, c := range map[string]struct {
		ids    []string
		events []formats.Event
		tick   int64
	}{"sparse": {shortIDs, randomEvents(14), 0}, "dense": {slices.Clone(shortIDs[:few]), dense(15), lastTime / 5}} {
		r := publish(t, c.ids, c.events, publisher.Options{Tick: formats.IntTime(c.tick), Noise: noisy(privacy.Synthetic, 10, 0)}).audit()
		if r.Copy {
			t.Errorf("%s: %+v", name, r)
		}
	}
}
