package synthetic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A replicate is one fitted network, with the logarithm of its mean size under each wait.
type replicate struct {
	network
	means []float64
}

// replicates fits further networks, each to the readings with as much noise again. They differ
// from the first about as much as that does from a fit without noise. A large network
// gets fewer, since the noise moves it less.
func (d *drawer) replicates(ctx context.Context, first replicate, waits []float64) ([]replicate, error) {
	// Replicates get about so much work in all, in stubs and half events. Fewer than least would show too little of the spread.
	const work, least, most = 1 << 20, 3, 7
	count := min(work/(d.stubs+len(first.events)/2), most)
	if count < least || len(d.chosen) < len(d.population) {
		count = 0
	}
	fitTwin := d.twin
	if d.census != nil {
		fitTwin = d.twinOfCensus
	}
	all := make([]replicate, count+1)
	all[0] = first
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(d.watch.Workers())
	for i := 1; i < len(all); i++ {
		random := rand.New(rand.NewPCG(d.random.Uint64(), d.random.Uint64()))
		group.Go(func() error {
			twin, err := fitTwin(ctx, random)
			if err != nil {
				return err
			}
			drawn := twin.draw()
			all[i] = replicate{drawn, d.newProbe(drawn).means(waits)}
			return ctx.Err()
		})
	}
	return all, group.Wait()
}

// twin fits a network to the readings with more noise, from where d ended.
func (d *drawer) twin(ctx context.Context, random *rand.Rand) (*drawer, error) {
	const rounds, part = 3, 0.8 // of the fit, each with this part of a whole step
	twin := d.renoised(random).newDrawer(random, quickWeighRounds)
	twin.pace, twin.closure, twin.likeness, twin.loyalty, twin.groups = d.pace, d.closure, d.likeness, d.loyalty, d.groups
	for j, dial := range twin.dials() {
		copy(dial.tilts, d.dials()[j].tilts)
	}
	twin.sample(wholeStubs)
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		if drawn := twin.turnAll(part); round == 0 {
			twin.correctPopulation(drawn)
			twin.sample(wholeStubs)
		}
	}
	return twin, ctx.Err()
}

// renoised returns the model with noise added again. No guarantee rests on this noise.
func (m *Model) renoised(random *rand.Rand) *Model {
	twin := *m
	twin.tables = slices.Clone(m.tables)
	readings := []*statistic.Reading{&twin.degreeReading, &twin.mixing, &twin.bursts, &twin.repeats, &twin.pauses, &twin.strengths, &twin.relays, &twin.haste}
	for i := range twin.tables {
		readings = append(readings, &twin.tables[i].Reading)
	}
	for _, r := range readings {
		r.Values = slices.Clone(r.Values)
		for i := range r.Values {
			r.Values[i] += laplace(r.Scale, random)
		}
	}
	if degrees := fitDegrees(twin.degreeReading); degrees != nil {
		twin.setDegrees(degrees)
	}
	return &twin
}

// central returns the replicate whose means are nearest to the medians of all. One draw may
// be far off by luck, such as the lifetime of a hub.
func central(all []replicate) replicate {
	const (
		halfReached = 0.7  // about the logarithm of 2
		lowering    = 0.3  // how far the aim sinks from the median, as a quantile
		nearEnough  = 0.01 // is added under the root, so that tiny gaps in the logarithm count for little
		nodesWeight = 2    // of a gap in the logarithm of the nodes, for each wait
		// The first replicate's distance is multiplied by favour, and by up to lessFavour more as the aim sinks.
		favour, lessFavour = 0.55, 0.35
	)
	distances := make([]float64, len(all))
	// This goes from 0 where a node reaches half of all nodes, to 1 where it reaches a fifth.
	sparse := min(max(math.Log(float64(all[0].nodes))-all[0].means[0]-halfReached, 0), 1)
	for wait := range all[0].means {
		var means []float64
		for _, r := range all {
			means = append(means, r.means[wait])
		}
		middle, weight := quantile(means, 0.5), 1.0
		if wait == 0 {
			// Where few nodes are reached, structure that no statistic shows has nearly always held
			// real spreading below the model's. So the aim sinks there from the median to the lowest fifth.
			middle = quantile(means, 0.5-lowering*sparse)
			weight = float64(len(all[0].means)) / 2 // no limit is the most common question
		}
		for i, mean := range means {
			// A wait at which all differ widely must not outweigh the rest.
			distances[i] += weight * math.Sqrt(math.Abs(mean-middle)+nearEnough)
		}
	}
	// The first has the best count of the nodes, and the least noise. Unless the aim is
	// low, only one that is far off gives way.
	for i, r := range all {
		distances[i] += nodesWeight * float64(len(r.means)) * math.Abs(math.Log(float64(r.nodes)/float64(all[0].nodes)))
	}
	distances[0] *= favour + lessFavour*sparse
	return all[slices.Index(distances, slices.Min(distances))]
}
