package synthetic

import (
	"math"
	"sort"

	"github.com/tempohash/tempohash/privacy/internal/noise"
)

// A Model is what was measured of a network. All of it has noise.
type Model struct {
	degrees       []int   // of each node with a partner, highest first
	pairsVariance float64 // of the number of pairs that degrees implies
	alone         int
	clock         clock
	mixing        reading // empty if the network is too small to tell
	repeats       reading
	tables        []table
}

// Measure spends epsilon on the statistics of s. Each choice of a share or of
// bins depends on earlier noisy readings only.
func Measure(s *Summary, directed bool, epsilon float64, sampler noise.Sampler) *Model {
	return measure(s, directed, &meter{budget: noise.RateOf(epsilon), perturb: func(count int64, rate noise.Rate) int64 {
		// The clamp hides the sampler's own, whose place would depend on count.
		return min(max(count+sampler.Laplace(rate), -noise.Limit/2), noise.Limit/2)
	}})
}

func measure(s *Summary, directed bool, m *meter) *Model {
	model := measureDegrees(s, m)
	if len(model.degrees) == 0 {
		return model
	}
	nodes, pairs := float64(len(model.degrees)), float64(model.stubs())/2
	// A statistic of pairs needs less of the budget the more pairs there are.
	share := func(signal, most float64) float64 { return min(max(signal/(pairs*m.epsilon()), most/3), most) }
	model.clock = measureClock(s, m, pairs, share(400, 0.05))
	model.repeats = m.read(s.countRepeats(model.clock, directed), ofPairTable, share(200, 0.06))
	if nodes*m.epsilon() > 400 {
		model.mixing = m.read([]int64{s.countMixing()}, ofMixing, 0.04)
	}

	model.tables = planTables(model, directed, nodes*m.epsilon()*m.left())
	for i := range model.tables {
		t := &model.tables[i]
		counts := t.count(s.nodes, model.clock)
		if i == 0 {
			counts = append(counts, int64(s.alone)*unit)
		}
		t.reading = m.read(counts, ofNodeTable, m.left()/float64(len(model.tables)-i))
		if last := t.values[len(counts)-1]; i == 0 && last > 5*t.scale {
			model.alone = int(math.Round(plausible(last, t.scale)))
		}
		t.values = t.values[:t.cells()]
	}
	return model
}

// measureDegrees reads the degrees, and again if the network seems small, since
// the node count is then most of the error.
func measureDegrees(s *Summary, m *meter) *Model {
	counts := s.countDegrees()
	r := m.read(counts, ofDegrees, 0.14)
	model := &Model{degrees: fitDegrees(r)}
	if signal := float64(len(model.degrees)) * m.epsilon(); signal < 600 {
		r = average(r, m.read(counts, ofDegrees, min(90/signal, 0.5)))
		model.degrees = fitDegrees(r)
	}
	if len(model.degrees) > 0 {
		model.pairsVariance = r.variance() * float64(sort.SearchInts(degreeEdges, model.degrees[0])) / 4
	}
	return model
}

func (m *Model) stubs() (total int) {
	for _, degree := range m.degrees {
		total += degree
	}
	return total
}

// average joins two readings of one statistic, each by its precision.
func average(a, b reading) reading {
	weight := b.variance() / (a.variance() + b.variance())
	joined := reading{make([]float64, len(a.values)), a.scale * math.Sqrt(weight)}
	for i := range joined.values {
		joined.values[i] = weight*a.values[i] + (1-weight)*b.values[i]
	}
	return joined
}

// plausible drops a large count that noise alone could explain, so that a tiny ε
// cannot conjure up a huge network.
func plausible(count, scale float64) float64 {
	if math.Abs(count) > 1<<15 && count < 40*scale {
		return 0
	}
	return count
}
