package audit_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"filippo.io/age"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/testdata/realdata"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

var shortIDs = names("%d", 0)

func wantRisk(t *testing.T, r *audit.Report, name string, least, most float64) {
	t.Helper()
	if a := find(t, r, name); a.Risk < least || a.Risk > most || len(r.Violations) > 0 {
		t.Errorf("%s: want a risk from %g to %g and no violation, got %+v, %+v", name, least, most, a.Score, r.Violations)
	}
}

func TestWithoutNoiseEverythingLeaks(t *testing.T) {
	for name, options := range map[string]publisher.Options{
		"ranks": {}, "directed": {Directed: true}, "ticks": {Tick: formats.IntTime(100)}, "directed ticks": {Directed: true, Tick: formats.IntTime(70)},
	} {
		t.Run(name, func(t *testing.T) {
			f := publish(t, shortIDs, randomEvents(1), options)
			both := f.options()
			both.Against = f.another(shortIDs, randomEvents(1), publisher.Options{Tick: formats.IntTime(500)}).dir
			r := f.run(both)
			wantRisk(t, r, audit.IdentifierScan, 0, 0)
			for _, name := range []string{audit.Reconstruction, audit.KnownEvents, audit.Neighbourhood, audit.Linkage} {
				if wantRisk(t, r, name, 0.9, 1); find(t, r, name).Baseline > 0.01 || find(t, r, name).Baseline <= 0 {
					t.Errorf("baseline: %+v", find(t, r, name))
				}
			}
			if v := find(t, r, audit.KnownEvents).Variants; len(v) != 3 || !(v[0].Risk < v[1].Risk && v[1].Risk < v[2].Risk) {
				t.Errorf("knowing more should help: %+v", v)
			}
			if *find(t, r, audit.Reconstruction).Precision < 0.99 || len(r.NotRun) > 0 || len(r.Objections(0.1)) != 4 || r.Objections(1) != nil {
				t.Errorf("%+v, %q", r, r.Objections(0.1))
			}
			alone := f.run(audit.Options{})
			if wantRisk(t, alone, audit.Reconstruction, 0.99, 1); len(alone.NotRun) != 4 || alone.Objections(0.1) == nil {
				t.Errorf("%+v", alone)
			}
		})
	}
}

// A path a-b-c-d with a further leaf e on c, small enough to count by hand.
func TestCountsOfASmallNetwork(t *testing.T) {
	at := formats.IntTime
	events := []formats.Event{{U: 0, V: 1, T: at(1)}, {U: 1, V: 0, T: at(1)}, {U: 1, V: 2, T: at(2)}, {U: 2, V: 3, T: at(3)}, {U: 2, V: 4, T: at(3)}, {U: 5, V: 5, T: at(4)}}
	r := publish(t, []string{"a", "b", "c", "d", "e", "loner"}, events, publisher.Options{Supernodes: 100_000}).audit()
	want := audit.Rebuilt{Certain: 4, Likely: 4, Possible: 4, UniqueByActivity: 3, UniqueByNeighbourhood: 3}
	if e := r.Exposure; *e.Rebuilt != want || e.AllFiles != (audit.Sharing{Mean: 1, Largest: 1, Alone: 6}) || len(e.Files) != 5 {
		t.Errorf("%+v, %+v", e, e.Rebuilt)
	}
	wantRisk(t, r, audit.Reconstruction, 1, 1)
	wantRisk(t, r, audit.Neighbourhood, 0.6, 0.6)
	wantRisk(t, r, audit.KnownEvents, 0.6, 0.6)
	if got := find(t, r, audit.Reconstruction).Baseline; got < 0.0999 || got > 0.1001 { // (1 + 1 + 4) / 15 pairs / 4 contacts
		t.Errorf("baseline %g", got)
	}
}

func TestRowOrderDoesNotChangeTheReport(t *testing.T) {
	f := publish(t, shortIDs, randomEvents(2), publisher.Options{})
	ids, events := slices.Clone(shortIDs), randomEvents(2)
	slices.Reverse(ids)
	slices.Reverse(events)
	for i, e := range events {
		events[i].U, events[i].V = people-1-e.U, people-1-e.V
	}
	if a, b := f.audit(), f.run(audit.Options{Events: must(formats.NewNetwork(ids, events)), Key: f.owner.Key}); !reflect.DeepEqual(a, b) {
		t.Errorf("%+v\n%+v", a, b)
	}
}

func TestAppendedAndEncrypted(t *testing.T) {
	identity := must(age.GenerateX25519Identity())
	options := publisher.Options{Tick: formats.IntTime(300), Recipients: []age.Recipient{identity.Recipient()}, Identities: []age.Identity{identity}}
	all := must(must(formats.NewNetwork(shortIDs, randomEvents(3))).Events())
	f := publish(t, shortIDs, all[:2000], options)
	must(publisher.Append(t.Context(), f.owner, must(formats.NewNetwork(shortIDs, slices.Clone(all[2000:]))), f.dir, options))
	if _, err := audit.Run(t.Context(), f.dir, audit.Options{}); !errors.Is(err, release.ErrEncrypted) {
		t.Errorf("without the identity: %v", err)
	}
	owner := f.options()
	owner.Open.Identities = options.Identities
	if _, err := audit.Run(t.Context(), f.dir, owner); !errors.Is(err, audit.ErrMismatch) {
		t.Errorf("with the first part's events: %v", err)
	}
	owner.Events = must(formats.NewNetwork(shortIDs, all))
	wantRisk(t, f.run(owner), audit.Reconstruction, 0.99, 1)
}

func TestOtherKeyOrEventsAreAnError(t *testing.T) {
	tick := formats.IntTime(100)
	for _, options := range []publisher.Options{{}, {Tick: tick}, {Tick: tick, Noise: noisy(privacy.Select, 4, 1e-6)}, {Noise: noisy(privacy.Synthetic, 4, 0)}} {
		f := publish(t, shortIDs, randomEvents(4), options)
		wrong := map[string]audit.Options{
			"key":     {Events: f.events, Key: hashing.NewKey()},
			"window":  {Events: must(formats.NewNetwork(shortIDs, []formats.Event{{U: 1, V: 2, T: formats.IntTime(-5)}})), Key: f.owner.Key},
			"against": {Events: f.events, Key: f.owner.Key, Against: publish(t, shortIDs, nil, publisher.Options{}).dir},
		}
		if options.Noise == nil || options.Noise.Mechanism == privacy.Select {
			wrong["events"] = audit.Options{Events: must(formats.NewNetwork(shortIDs, randomEvents(5))), Key: f.owner.Key}
			wrong["IDs"] = audit.Options{Events: must(formats.NewNetwork(names("u%d", 0), randomEvents(4))), Key: f.owner.Key}
		}
		if options.Noise == nil {
			wrong["one more"] = audit.Options{Events: must(formats.NewNetwork(shortIDs, append(randomEvents(4), formats.Event{V: 1, T: formats.IntTime(2 * lastTime)}))), Key: f.owner.Key}
		}
		for name, given := range wrong {
			if _, err := audit.Run(t.Context(), f.dir, given); !errors.Is(err, audit.ErrMismatch) {
				t.Errorf("%+v with another %s: %v", options, name, err)
			}
		}
	}
}

func TestAnAttackThatCannotRunBlocks(t *testing.T) {
	f := publish(t, shortIDs, randomEvents(6), publisher.Options{Hashes: 1, Supernodes: 2})
	for _, r := range []*audit.Report{f.audit(), f.run(audit.Options{})} {
		measured := slices.ContainsFunc(r.Attacks, func(a audit.Attack) bool { return a.Name != audit.IdentifierScan })
		if measured || r.Objections(1) == nil || r.Exposure.Rebuilt != nil || r.Exposure.AllFiles.Mean != people/2 {
			t.Errorf("%+v", r)
		}
	}
	// Few contacts are certain here, but all are real.
	r := f.another(shortIDs, randomEvents(6)[:400], publisher.Options{Hashes: 1, Supernodes: 60}).run(audit.Options{})
	if wantRisk(t, r, audit.Reconstruction, 0, 0.1); r.Objections(0.5) == nil {
		t.Errorf("%+v", r)
	}
}

func TestSelectShowsTheRepeatedContacts(t *testing.T) {
	f := publish(t, shortIDs, randomEvents(7), publisher.Options{Tick: formats.IntTime(100), Noise: noisy(privacy.Select, 4, 1e-9)})
	r := f.audit()
	if wantRisk(t, r, audit.Reconstruction, 0.035, 0.045); *find(t, r, audit.Reconstruction).Precision < 0.95 {
		t.Errorf("%+v", r)
	}
	if f.run(audit.Options{}).Objections(0.5) == nil {
		t.Error("real contacts passed without being scored")
	}
}

func TestEmptyReleasesDoNotPass(t *testing.T) {
	for _, f := range []fixture{
		publish(t, nil, nil, publisher.Options{}),
		publish(t, []string{"a"}, []formats.Event{{}}, publisher.Options{Tick: formats.IntTime(1)}),
		publish(t, shortIDs, randomEvents(8), publisher.Options{Tick: formats.IntTime(1), Noise: noisy(privacy.Select, 0.01, 1e-15)}),
	} {
		options := f.options()
		options.Against = f.dir
		for _, r := range []*audit.Report{f.audit(), f.run(audit.Options{})} {
			if len(r.Objections(1)) != 1 || r.Exposure.Rebuilt.Possible != 0 {
				t.Errorf("%+v", r)
			}
		}
		find(t, f.run(options), audit.Linkage)
	}
}

func TestSyntheticPasses(t *testing.T) {
	for _, options := range []publisher.Options{{}, {Tick: formats.IntTime(100), Directed: true}} {
		options.Noise = noisy(privacy.Synthetic, 1, 0)
		f := publish(t, shortIDs, randomEvents(9), options)
		both := f.options()
		both.Against = f.another(shortIDs, randomEvents(9), publisher.Options{}).dir
		for _, r := range []*audit.Report{f.run(both), f.run(audit.Options{})} {
			if reasons := r.Objections(0.1); reasons != nil {
				t.Errorf("%q: %+v", reasons, r)
			}
		}
	}
}

func TestLinkageAcrossOverlappingPeriods(t *testing.T) {
	all := must(must(formats.NewNetwork(shortIDs, randomEvents(11))).Events())
	f := publish(t, shortIDs, all[:3500], publisher.Options{})
	options := f.options()
	options.Against = f.another(shortIDs, all[1000:], publisher.Options{}).dir
	wantRisk(t, f.run(options), audit.Linkage, 0.8, 1)
	options.Against = f.another(shortIDs, randomEvents(12), publisher.Options{}).dir
	wantRisk(t, f.run(options), audit.Linkage, 0, 0.05)
}

func TestBadCalls(t *testing.T) {
	f := publish(t, shortIDs, randomEvents(13), publisher.Options{})
	for _, options := range []audit.Options{{Events: f.events}, {Key: f.owner.Key}, {Against: f.dir}} {
		if _, err := audit.Run(t.Context(), f.dir, options); !errors.Is(err, audit.ErrOption) {
			t.Errorf("%+v: %v", options, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := audit.Run(ctx, f.dir, f.options()); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	if _, err := audit.Run(t.Context(), t.TempDir(), audit.Options{}); err == nil {
		t.Error("an empty folder was audited")
	}
}

func TestCollegeMsg(t *testing.T) {
	path := realdata.Path(t, "CollegeMsg.txt.gz")
	network := must(formats.Read(t.Context(), []string{path}, formats.ReadOptions{}))
	f := publish(t, network.IDs, must(network.Events()), publisher.Options{})
	r := f.audit()
	wantRisk(t, r, audit.IdentifierScan, 0, 0)
	wantRisk(t, r, audit.Reconstruction, 0.99, 1)
	wantRisk(t, r, audit.Neighbourhood, 0.78, 0.82)
	noise := &publisher.Noise{Epsilon: 1, From: new(formats.IntTime(1_082_000_000)), To: new(formats.IntTime(1_099_000_000))}
	if reasons := f.another(network.IDs, must(network.Events()), publisher.Options{Noise: noise}).audit().Objections(0.1); reasons != nil {
		t.Error(reasons)
	}
}
