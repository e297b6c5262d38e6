package consumer

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/consumer/internal/joint"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
)

// A replay presents stored blocks, which never split a tick, as events.
type replay[T any] struct {
	*scratch.Log[T]
	convert func(to []formats.Event, block []T) []formats.Event
}

func (r replay[T]) Forward(ctx context.Context, visit func([]formats.Event) error) error {
	return r.walk(ctx, false, visit)
}

func (r replay[T]) Backward(ctx context.Context, visit func([]formats.Event) error) error {
	return r.walk(ctx, true, visit)
}

func (r replay[T]) walk(ctx context.Context, backward bool, visit func([]formats.Event) error) error {
	var events []formats.Event
	return r.Each(ctx, backward, func(_ int, block []T) error {
		events = r.convert(slices.Grow(events[:0], len(block)), block)
		return visit(events)
	})
}

func rowEvents(rows *scratch.Log[release.Row]) replay[release.Row] {
	return replay[release.Row]{rows, func(to []formats.Event, block []release.Row) []formats.Event {
		for _, row := range block {
			to = append(to, formats.Event{U: uint32(row.U), V: uint32(row.V), T: formats.IntTime(row.T)})
		}
		return to
	}}
}

// contactEvents gives the contacts with at least these odds. With guess, each
// happens at an instant of its tick that is drawn from the contact itself, so
// that every run on a release agrees.
func contactEvents(contacts *scratch.Log[joint.Contact], odds joint.Odds, known roles, guess bool) replay[joint.Contact] {
	return replay[joint.Contact]{contacts, func(to []formats.Event, block []joint.Contact) []formats.Event {
		for _, c := range block {
			if c.Odds < odds || odds == joint.Likely && known.contradict(c) {
				continue
			}
			t := c.T
			if guess {
				t = t*instants + int64(rand.NewPCG(uint64(c.U)<<32|uint64(c.V), uint64(t)).Uint64()%instants)
			}
			to = append(to, formats.Event{U: c.U, V: c.V, T: formats.IntTime(t)})
		}
		if guess {
			slices.SortFunc(to, func(a, b formats.Event) int { return a.T.Compare(b.T) })
		}
		return to
	}}
}
