// Package synthetic is the synthetic mechanism. It reads a few statistics of a network
// with noise, and fits a new network to those readings alone.
//
// Only the [statistic.Meter] or the [statistic.PersonMeter] holds the raw data, and the guarantee
// rests on it: see ../statistic/proofs.md. The first calls traitsOf on private values, so that function and the
// methods of the clock that it uses are part of the proof. All else here is post-processing,
// and may use floating point and a fast generator.
//
// The way of a run is measure.go, then fit.go, which calls draw.go again and again, then
// replicate.go and margins.go. For a whole person, census.go and outline.go take the place of measure.go.
//
// # The fit
//
//  1. The degrees give the nodes. The times and their rhythm give a clock, which runs fast where pairs are many.
//  2. Each node gets a first time, a last time and a role, from a broad prior that is reweighted to agree with the readings.
//  3. Each node gets a timeline with one stub for each partner. A stub follows another closely or falls anywhere, as the bursts say.
//  4. Stubs that are close in time are joined, with preferences for degree classes, for short cycles and groups,
//     and for partners in as much of a hurry.
//  5. Each pair gets further events, while both its nodes are present.
//  6. The draw is measured as the real network was, and the weights of steps 2 to 5 move towards the readings, as
//     far as their noise warrants. What is left beyond the noise after the last round is the manifest's misfit.
//  7. Replicates are fitted to the readings with as much noise again, and a central one is released. Where few nodes
//     are reached a low one is preferred, since the model errs upwards there. A large network gets no replicates.
//
// For a person, noisy tallies stand in for the readings of pairs. The degrees, and which of them meet, are inferred
// from how the counts grow with their caps. Replicates come from other shapes that would explain the counts.
//
// # The margins
//
// A margin joins the spread of the replicates with an allowance for the model, whose signs and weights are in doubt.go.
// There is one for no waiting limit, and one for each of some waits that double from the shortest that was measured.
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
