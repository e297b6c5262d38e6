package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A web is a shape cut into bands of degree.
type web struct {
	degrees, stubs []float64
	// leads[i][j] is the share of the stubs of band i that lead to band j.
	leads [][]float64
}

func (s shape) web() (w web) {
	const (
		widening, fineDegrees     = 1.4, 32 // each band begins so many times higher than the last, and twice as high past this degree
		leastShyness, mostShyness = -3, 30
		rounds                    = 30 // for the pulls to settle
	)
	var leafiness []float64
	for low := 1.0; s.reaching(low) > 0; {
		high := math.Ceil(low * widening)
		if low > fineDegrees {
			high = 2 * low
		}
		beyond := s.reaching(high)
		if nodes := s.reaching(low) - beyond; nodes > tiny {
			degree := low + (high-1-low)*(s.reaching((low+high)/2)-beyond)/nodes
			w.degrees, w.stubs, leafiness = append(w.degrees, degree), append(w.stubs, nodes*degree), append(leafiness, math.Pow(degree, -s.few))
		}
		low = high
	}
	// Two bands meet in proportion to their taste for each other times their pulls. The pulls are
	// scaled until the pairs use up each band's stubs.
	pulls, tastes := make([]float64, len(w.stubs)), make([][]float64, len(w.stubs))
	for i := range pulls {
		pulls[i], tastes[i] = math.Sqrt(w.stubs[i]), make([]float64, len(pulls))
		for j := range pulls {
			tastes[i][j] = math.Exp(-min(max(s.shyness, leastShyness), mostShyness) * leafiness[i] * leafiness[j])
		}
	}
	for range rounds {
		for i, row := range tastes {
			pulls[i] = math.Sqrt(pulls[i] * w.stubs[i] / dot(row, pulls))
		}
	}
	for _, row := range tastes {
		for j := range row {
			row[j] *= pulls[j]
		}
		w.leads = append(w.leads, scaled(row, 1/sum(row)))
	}
	return w
}

// partners returns what [statistic.Partners] would count with this cap, and without one on vouches.
// In that tally each pair claims a count for each of its nodes, which the other must vouch for. This follows
// the expected counts from the first claim (at 0) to the last (at 1), as if no node's partners knew each other.
func (w web) partners(c statistic.Cap) (capped, whole float64) {
	bands := len(w.degrees)
	// For a stub of each band: the chance that its claim has come and found room at the far
	// end, and that the far end's has.
	asked, asking := make([]float64, bands), make([]float64, bands)
	// The chance that a node of each band still has room to be counted, and to vouch, and how fast that raises the two above.
	wants, gives := make([]float64, bands), make([]float64, bands)
	askedRate, askingRate := slices.Repeat([]float64{1}, bands), slices.Repeat([]float64{1}, bands)
	// Hubs fill up at once and leaves slowly, so the steps start at growth to the power first, and grow up to longest.
	const growth, first, longest = 1.3, -30, 0.125
	for at, next := 0.0, math.Pow(growth, first); at < 1; at, next = next, min(next*growth, next+longest, 1) {
		// Each step goes by the rates at its middle.
		step := next - at
		for i, degree := range w.degrees {
			wants[i] = fewerThan(c.Times, degree-1, asked[i]+step/2*askedRate[i])
			gives[i] = fewerThan(c.Vouches, degree-1, asking[i]+step/2*askingRate[i])
		}
		for i, row := range w.leads {
			askedRate[i], askingRate[i] = dot(row, gives), dot(row, wants)
			asked[i], asking[i] = asked[i]+step*askedRate[i], asking[i]+step*askingRate[i]
		}
	}
	for i, degree := range w.degrees {
		whole += w.stubs[i] / degree * min(degree, float64(c.Times))
		capped += w.stubs[i] / degree * meanUpTo(c.Times, degree, asked[i])
	}
	return capped, whole
}

// mixing returns the values of an undirected [statistic.Mixing].
func (w web) mixing(m *Model) []float64 {
	values := make([]float64, m.classes*m.classes)
	for i, row := range w.leads {
		for j, share := range row {
			for a, here := range m.classShares(int32(math.Round(w.degrees[i]))) {
				for b, there := range m.classShares(int32(math.Round(w.degrees[j]))) {
					values[min(a, b)*m.classes+max(a, b)] += w.stubs[i] * share * here * there / 2
				}
			}
		}
	}
	return values
}

// exactBinomial is the largest limit for which chances are summed. Beyond it they are nearly normal.
const exactBinomial = 8

// fewerThan returns the chance of fewer than limit successes in so many trials.
func fewerThan(limit int, trials, chance float64) (total float64) {
	if chance = min(chance, 1-tiny); trials <= float64(limit-1) {
		return 1
	}
	if limit > exactBinomial {
		return math.Erfc((trials*chance-float64(limit)+0.5)/math.Sqrt(2*trials*chance*(1-chance)+tiny)) / 2
	}
	term := math.Exp(trials * math.Log1p(-chance))
	for k := 0.0; k < float64(limit) && term > 0; k++ {
		total, term = total+term, term*(trials-k)/(k+1)*chance/(1-chance)
	}
	return min(total, 1)
}

// meanUpTo returns the mean number of successes, if no more than limit count.
func meanUpTo(limit int, trials, chance float64) float64 {
	// Each success below the limit is one trial's, and leaves fewer than limit−1 to the others.
	below := 0.0
	if limit > 1 {
		below = trials * chance * fewerThan(limit-1, trials-1, chance)
	}
	return below + float64(limit)*(1-fewerThan(limit, trials, chance))
}
