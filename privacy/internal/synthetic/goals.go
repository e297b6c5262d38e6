package synthetic

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// newGoals returns all that the readings say of single nodes.
func (m *Model) newGoals() (goals []goal) {
	if m.census != nil {
		goals = []goal{m.curveGoal(arriving), m.curveGoal(departing)}
		for _, r := range m.census.returns {
			goals = append(goals, m.returnGoal(r))
		}
		return goals
	}
	for i := range m.tables {
		goals = append(goals, m.tableGoal(&m.tables[i]))
	}
	if m.relays.Values != nil {
		goals = append(goals, m.relayGoal())
	}
	if m.window.Directed && m.mixing.Values != nil {
		goals = append(goals, m.sendingGoal())
	}
	return goals
}

func (m *Model) tableGoal(t *table) goal {
	var spread []statistic.Portion
	measured := func(drawn *trial) []float64 { return t.Of(drawn.Summary) }
	return newGoal(t.Values, slices.Repeat([]float64{t.Variance() + 1}, len(t.Values)), measured, func(portions []portion, n member, _ *rand.Rand) []portion {
		point := t.point(m.traitsOf(n.Profile))
		spread = t.grid.Spread(spread[:0], point[:]...)
		for _, p := range spread {
			portions = append(portions, portion{cell: p.Cell, weight: float32(p.Weight) / statistic.GridUnit})
		}
		return portions
	})
}

// relayGoal asks for the measured numbers of relays, in which a node receives and later sends.
// Each band is divided by its width, which gives the number of nodes that fill it.
func (m *Model) relayGoal() goal {
	perNode := func(bands []float64) (values []float64) {
		for band, value := range bands {
			values = append(values, value/float64(statistic.BandEdges[band+1]-statistic.BandEdges[band]))
		}
		return values
	}
	values, variances := perNode(m.relays.Values), perNode(perNode(slices.Repeat([]float64{m.relays.Variance() + 1}, len(m.relays.Values))))
	// A hub that relays by mistake would join much of the network, so the bands past the
	// last sign of any are taken to be empty, and as sure as with a quarter of the noise.
	const surer = 4 * 4
	for band := usedBands(m.relays, faint); band < len(values); band++ {
		values[band], variances[band] = 0, variances[band]/surer
	}
	measured := func(drawn *trial) []float64 { return perNode(m.relays.Of(drawn.Summary)) }
	return newGoal(values, variances, measured, func(portions []portion, n member, random *rand.Rand) []portion {
		relays, waiting, turns := 0, 0, newTurns(n)
		for i := 0; i < int(n.Degree) && n.Last > n.First; i++ {
			if !turns.next(false, random) {
				waiting++
			} else if waiting > 0 {
				relays, waiting = relays+1, waiting-1
			}
		}
		for band := 0; band < len(values) && statistic.BandEdges[band] < relays; band++ {
			low, high := statistic.BandEdges[band], statistic.BandEdges[band+1]
			portions = append(portions, portion{cell: int32(band), weight: float32(min(relays, high)-low) / float32(high-low)})
		}
		return portions
	})
}

// classSizes returns how many stubs each degree class has, and the mean over those stubs of how many
// their node has in the class. Dividing by the second turns a count of stubs into one of typical nodes.
func (m *Model) classSizes() (stubs, typical []float64) {
	stubs, typical = make([]float64, m.classes), make([]float64, m.classes)
	for _, degree := range m.degrees {
		for class, share := range m.classShares(int32(degree)) {
			stubs[class] += share * float64(degree)
			typical[class] += square(share * float64(degree))
		}
	}
	for class := range typical {
		typical[class] = max(typical[class]/max(stubs[class], 1), 1)
	}
	return stubs, typical
}

// sendingGoal asks, for each degree class, for the number of pairs that it begins and the number that others begin with it.
func (m *Model) sendingGoal() goal {
	stubs, typical := m.classSizes()
	values, variances := make([]float64, 2*m.classes), make([]float64, 2*m.classes)
	for class := range m.classes {
		var out, in float64
		for other := range m.classes {
			out, in = out+m.mixing.Values[class*m.classes+other], in+m.mixing.Values[other*m.classes+class]
		}
		// The degrees fix the sum of the two.
		share := min(max((out+(stubs[class]-out-in)*min(max(out/max(out+in, 1), 0), 1))/max(stubs[class], 1), 0), 1)
		values[2*class], values[2*class+1] = share*stubs[class]/typical[class], (1-share)*stubs[class]/typical[class]
		variances[2*class] = (float64(m.classes)*m.mixing.Variance() + 1) / square(typical[class])
		variances[2*class+1] = variances[2*class]
	}
	return newGoal(values, variances, nil, func(portions []portion, n member, _ *rand.Rand) []portion {
		for c, share := range m.classShares(n.Degree) {
			portions = append(portions, portion{cell: int32(2 * c), weight: float32(share * float64(n.Outs) / typical[c])},
				portion{cell: int32(2*c + 1), weight: float32(share * float64(n.Degree-n.Outs) / typical[c])})
		}
		return portions
	})
}

// classShares yields the one or two classes of a degree, each with its share.
func (m *Model) classShares(degree int32) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		rank := statistic.Rank(int(degree), m.classes)
		class := int(rank)
		if part := rank - float64(class); yield(class, 1-part) && part > 0 {
			yield(class+1, part)
		}
	}
}
