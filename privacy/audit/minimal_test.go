package audit_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

func TestTheAttackerOfAMinimalReleasePrunesToo(t *testing.T) {
	ids, events := names("person-%d", 1e6), randomEvents(1)
	for i := range events {
		events[i].T = formats.IntTime(events[i].T.Floor() / 300)
	}
	for _, options := range []publisher.Options{{}, {Directed: true, Ties: consumer.Chain}} {
		options.SupernodeShare = 1
		plain := publish(t, ids, events, publisher.Options{Directed: options.Directed, SupernodeShare: 1})
		options.Minimal = true
		f := plain.another(ids, events, options)
		with := f.options()
		with.Against = plain.dir
		r := f.run(with)

		// All that was kept is rebuilt, but it counts against all true contacts.
		rebuilt, all := find(t, r, audit.Reconstruction), find(t, plain.audit(), audit.Reconstruction).Trials
		if len(r.Violations) > 0 || rebuilt.Trials != all || rebuilt.Risk > 0.9 || *rebuilt.Precision < 0.99 || math.Abs(float64(rebuilt.Hits-r.Manifest.Rows(0))) > 5 {
			t.Errorf("%+v: %+v, %+v", options, r.Violations, rebuilt)
		}
		with.Against = f.dir
		for _, a := range []audit.Attack{find(t, r, audit.KnownEvents), find(t, r, audit.Neighbourhood), find(t, r, audit.Linkage), find(t, plain.run(with), audit.Linkage)} {
			if a.Risk < 0.7 {
				t.Errorf("%+v: %s has a risk of only %.2f", options, a.Name, a.Risk)
			}
		}
		if knows := find(t, r, audit.Neighbourhood).Knows; !strings.Contains(knows, "pruning") {
			t.Errorf("the attacker is said to know %s", knows)
		}

		f.events = must(formats.NewNetwork(ids, randomEvents(2)))
		if _, err := audit.Run(t.Context(), f.dir, f.options()); !errors.Is(err, audit.ErrMismatch) {
			t.Errorf("other events give %v", err)
		}
	}
}
