package synthetic

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
	"github.com/tempohash/tempohash/privacy/internal/noise"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// Output is all that the mechanism gives out.
type Output struct {
	// Network has the nodes 0, 1, and so on.
	Network *formats.Network
	Margins *release.Margins
	// ExactTimes says that events in one tick are simultaneous.
	ExactTimes bool
}

// Run is the whole mechanism.
func Run(ctx context.Context, raw *formats.Network, w window.Window, epsilon float64, sampler noise.Sampler, resources formats.Resources) (Output, error) {
	meter, err := statistic.NewMeter(ctx, raw, w, epsilon, sampler, resources)
	if err != nil {
		return Output{}, err
	}
	return Measure(meter, w).generate(ctx, sampler, resources)
}

// RunPerson is [Run] with a guarantee for a whole person.
func RunPerson(ctx context.Context, raw *formats.Network, w window.Window, epsilon float64, sampler noise.Sampler, resources formats.Resources) (Output, error) {
	meter, err := statistic.NewPersonMeter(ctx, raw, w, epsilon, sampler, resources)
	if err != nil {
		return Output{}, err
	}
	return MeasurePerson(meter, w).generate(ctx, sampler, resources)
}

// A watch lets the caller see and stop a long run. A draw that is stopped ends early with
// fewer pairs, and its caller finds the context's error.
type watch struct {
	formats.Resources
	done <-chan struct{}
}

func (w *watch) stopped() bool {
	select {
	case <-w.done:
		return true
	default:
		return false
	}
}

// generate fits a network to the readings, and finds its margins.
func (m *Model) generate(ctx context.Context, sampler noise.Sampler, resources formats.Resources) (out Output, err error) {
	if err := ctx.Err(); err != nil {
		return out, err // the readings are then not of the network
	}
	m.watch = watch{resources, ctx.Done()}
	bulk.Free(m.stubs)
	random := rand.New(rand.NewPCG(sampler.Uint64(), sampler.Uint64()))
	if m, err = m.tried(ctx, random); err != nil {
		return out, err
	}
	var drawn network
	out.Margins, out.ExactTimes = m.nodeMargins(random), m.onSteps
	if len(m.degrees) > 0 {
		d := m.newDrawer(random, weighRounds)
		if err := d.fit(ctx); err != nil {
			return out, err
		}
		if drawn, err = d.settle(ctx, out.Margins); err != nil {
			return out, err
		}
	}
	nodes := drawn.nodes + m.alone
	out.Margins.NodesLow, out.Margins.NodesHigh = min(out.Margins.NodesLow, nodes), max(out.Margins.NodesHigh, nodes)
	out.Network, err = m.assemble(drawn)
	bulk.Free(m.stubs)
	return out, err
}

// assemble adds the nodes that meet nobody, and turns steps into ticks or ranks.
func (m *Model) assemble(drawn network) (*formats.Network, error) {
	m.watch.Report("sorting the events", 0, 0)
	count := len(drawn.events)
	bulk.Free(count)
	// NewNetwork would sort them too, in twice the memory.
	drawn.events = bulk.Sorted(drawn.events, m.watch.Workers(), linkTime)
	bulk.Free(count)
	ids := make([]string, drawn.nodes+m.alone)
	for node := range ids {
		ids[node] = strconv.Itoa(node)
	}
	w, events := m.window, scratch.Large[formats.Event](count + m.alone)[:0]
	for node := drawn.nodes; node < len(ids); node++ {
		events = append(events, formats.Event{U: uint32(node), V: uint32(node)})
	}
	// Without a tick only the order counts, so the places within a step are kept too.
	const placesInStep = 1 << 16
	scale, last := float64(placesInStep), int64(math.MaxInt64)
	switch {
	case w.StepIsTick():
		scale, last = 1, w.TickOf(w.To)
	case w.HasTick():
		scale, last = w.Step()/w.Tick.Float64(), w.TickOf(w.To)
	case w.From == w.To:
		last = 0
	}
	for _, e := range drawn.events {
		at := min(uint64(max(e.at, 0)*scale), uint64(last))
		events = append(events, formats.Event{U: e.from, V: e.to, T: formats.IntTime(int64(at))})
	}
	return formats.NewNetwork(ids, events)
}
