package audit

import (
	"context"
	"fmt"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/audit/internal/attack"
)

// readPacked is readEvents for the kinds other than instants. The truth is then the pairs
// that a release stores, and a contact's time is its whole t: whoever is said to know
// an event knows its end too.
func (t *truth) readPacked(ctx context.Context, events *formats.Network) error {
	m := *t.Manifest
	if m.Kind != events.Kind() {
		return fmt.Errorf("%w: the release is of %s, and the events were read as %s: give the --end, --duration, --arrival and --group that publish had",
			ErrMismatch, m.Kind.Words(), events.Kind().Words())
	}
	pairs, err := m.Pack(events, t.pseudonyms)
	if err != nil || m.Stride != t.Manifest.Stride {
		return errOtherEvents
	}
	contacts := make([]attack.Contact, 0, pairs.Len())
	err = pairs.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if stored := e.T.Floor(); len(t.ticks) == 0 || t.ticks[len(t.ticks)-1] != stored {
				t.ticks = append(t.ticks, stored)
			}
			contacts = append(contacts, attack.Contact{U: e.U, V: e.V, T: int64(len(t.ticks) - 1)})
		}
		return nil
	})
	t.ranked = attack.NewGraph(len(t.ids), m.Directed, contacts)
	return err
}
