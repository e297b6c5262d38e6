package synthetic

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// Generate draws a network from the model. Its nodes are named 0, 1, and so on.
func Generate(ctx context.Context, m *Model, w window.Window, random *rand.Rand) (*formats.Network, error) {
	var events []link
	if len(m.degrees) > 0 {
		members := m.populate(w.Directed, random)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		links := m.match(members, random)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, h := range m.habits(links, members, random) {
			events = repeat(events, links[i], h, members, random)
		}
	}
	for node := len(m.degrees); node < len(m.degrees)+m.alone; node++ {
		events = append(events, link{uint32(node), uint32(node), random.Float64()})
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return m.assemble(events, w)
}

// assemble turns clock readings into ticks or ranks.
func (m *Model) assemble(links []link, w window.Window) (*formats.Network, error) {
	slices.SortFunc(links, func(a, b link) int { return cmp.Compare(a.at, b.at) })
	events := make([]formats.Event, len(links))
	ticks, lastTick := 0.0, int64(0)
	if w.HasTick() {
		ticks, lastTick = w.To.Sub(w.From).Float64()/w.Tick.Float64(), w.TickOf(w.To)
	}
	for i, l := range links {
		at := int64(i)
		if w.HasTick() || w.From == w.To {
			at = int64(min(uint64(m.clock.time(l.at)*ticks), uint64(lastTick)))
		}
		events[i] = formats.Event{U: l.from, V: l.to, T: formats.IntTime(at)}
	}
	ids := make([]string, len(m.degrees)+m.alone)
	for i := range ids {
		ids[i] = strconv.Itoa(i)
	}
	return formats.NewNetwork(ids, events)
}
