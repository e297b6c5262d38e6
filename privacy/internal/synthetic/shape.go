package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A shape is a network in outline: how many nodes have each degree, and which degrees meet.
// It is what the capped counts of partners can tell.
type shape struct {
	nodes float64
	// falls has, for each doubling of the degree from 1, how many times the number of nodes with at least that degree halves.
	falls [octaves]float64
	// shyness is how much nodes of few partners avoid each other.
	shyness float64
	// few is the power of the degree by which shyness fades.
	few float64
}

// octaves of degree have a fall of their own, and the last goes on for all higher degrees.
const octaves = 9

// shapeUnknowns is the number of unknowns that make a shape. The first are for its nodes, shyness and few, and for
// the falls among leaves and among hubs. Then each octave has one.
const firstOctaveUnknown, shapeUnknowns = 5, firstOctaveUnknown + octaves

// starFalls is how the logarithms of the falls differ where a few hubs hold nearly all nodes as their leaves.
var starFalls = [octaves]float64{2, 1.3, 0.8, -0.2, -1.3, -1.3, -0.7, -0.2, 0}

// newShape turns unknowns into a shape. Its prior is broad, and was set by the degrees of the networks
// that were tuned on. starry moves it, from 0 to 1, towards a few hubs among leaves.
func newShape(roughNodes, starry float64, z []float64) shape {
	const (
		hubOctave      = 5.5      // where the fall has come from that of leaves to that of hubs
		wander, memory = 0.4, 0.7 // how far its logarithm strays, and how much of that the next octave keeps
		// The logarithm of the fall among leaves and among hubs: what is usual, and how far networks differ.
		leafFall, leafFalls = -1.5, 2
		hubFall, hubFalls   = 0.45, 0.3
		tail                = 0.12 // it grows by this in each octave beyond
		treeFall            = 0.3  // a soft limit on it among leaves
		// The nodes are usually so many times the rough count, and their logarithm is starNodes higher among stars.
		usualNodes, starNodes = 1.5, 3
		// Shyness is log-normal about a median that is higher among stars, less boldest so that it can be negative.
		usualShyness, starShyness, boldest = 4, 20, 2
		usualFew, fewSpread                = 0.45, 0.4 // the median of few, and the deviation of its logarithm
		starSureness                       = 0.7       // the part of leafFalls that is gone among stars
	)
	s := shape{
		nodes:   min(max(usualNodes*roughNodes*math.Exp(starNodes*starry+z[0]), 2), math.MaxInt32),
		shyness: (usualShyness+starShyness*starry)*math.Exp(z[1]) - boldest, few: usualFew * math.Exp(fewSpread*z[2]),
	}
	leaves, hubs, stray := leafFall+leafFalls*(1-starSureness*starry)*z[3], hubFall+hubFalls*math.Sinh(z[4]), 0.0
	leaves -= math.Log1p(math.Exp(2*(leaves-treeFall))) / 2 // without hubs, no network has more leaves than a tree
	for i := range s.falls {
		stray = memory*stray + wander*math.Sqrt(1-memory*memory)*z[firstOctaveUnknown+i]
		beyond := float64(i) - hubOctave
		s.falls[i] = math.Exp(hubs + (hubs-leaves)*min(beyond, 0)/hubOctave + tail*max(beyond, 0) + starry*starFalls[i] + stray)
	}
	return s
}

// reaching returns how many nodes have a degree or more.
func (s shape) reaching(degree float64) float64 {
	const steepening = 0.15 // in each octave after the last, so that the degrees end
	halvings, rest := 0.0, math.Log2(degree)
	for i := 0; rest > 0; i, rest = i+1, rest-1 {
		halvings += s.falls[min(i, octaves-1)] * min(rest, 1) * (1 + steepening*float64(max(i+1-octaves, 0)))
	}
	// Half a node is taken off, so that no hub counts which is too rare to be there.
	return max((s.nodes+0.5)*math.Exp2(-halvings)*(1-square((degree-1)/(s.nodes-1)))-0.5, 0)
}

// degrees returns one for each node, highest first.
func (s shape) degrees() []int {
	degrees := make([]int, int(math.Round(s.nodes)))
	for degree, rank := 1, len(degrees)-1; rank >= 0; degree++ {
		for more := s.reaching(float64(degree + 1)); rank >= 0 && (float64(rank)+0.5 > more || degree == len(degrees)-1); rank-- {
			degrees[rank] = degree
		}
	}
	return degrees
}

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
	// Two bands meet in proportion to their taste for each other times their pulls. The pulls are scaled until the pairs use up each band's stubs.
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

func dot(a, b []float64) (total float64) {
	for i := range a {
		total += a[i] * b[i]
	}
	return total
}
