package audit_test

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

func TestReleasesOfEveryKindAreScored(t *testing.T) {
	ids, f := names("person-%d", 1e6), publish(t, nil, nil, publisher.Options{})
	for i, kind := range []formats.Kind{formats.Lasting, formats.Travel, formats.Meetings, formats.Stays} {
		var spans []formats.Span
		for j, e := range randomEvents(1)[:600] {
			if kind.Grouped() {
				e.V, e.T = e.V%3, formats.IntTime(e.T.Floor()%40)
			}
			spans = append(spans, formats.Span{Event: e, End: formats.IntTime(e.T.Floor() + int64(j%9))})
		}
		f.dir, f.events = filepath.Join(t.TempDir(), "release"), must(formats.NewSpanNetwork(kind, ids, slices.Clone(spans)))
		must(publisher.Publish(t.Context(), f.owner, f.events, f.dir, publisher.Options{Tick: formats.IntTime(int64(i % 2 * 2))}))

		// The release must not depend on the order of the rows, or on the numbers of nodes and groups.
		last, reversed := uint32(len(ids)-1), slices.Clone(ids)
		slices.Reverse(reversed)
		slices.Reverse(spans)
		for j, s := range spans {
			spans[j].U, spans[j].V = last-s.U, last-s.V
		}
		f.events = must(formats.NewSpanNetwork(kind, reversed, slices.Clone(spans)))
		if r := f.audit(); len(r.Violations) > 0 || find(t, r, audit.Reconstruction).Risk < 0.9 || find(t, r, audit.KnownEvents).Risk < 0.3 {
			t.Errorf("%s: %+v, %+v", kind, r.Violations, r.Attacks)
		}

		for _, other := range []*formats.Network{must(formats.NewSpanNetwork(kind, reversed, spans[100:])), must(formats.NewNetwork(ids, nil))} {
			f.events = other
			if _, err := audit.Run(t.Context(), f.dir, f.options()); !errors.Is(err, audit.ErrMismatch) {
				t.Errorf("%s: other events give %v", kind, err)
			}
		}
	}
}
