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
	// falls has, for each doubling of the degree from 1, how often the nodes that reach it halve.
	falls [octaves]float64
	// shyness is how much nodes of few partners avoid each other.
	shyness float64
	// few says how quickly that fades with the degree, as a power of it.
	few float64
}

// octaves of degree have a fall of their own, and the last goes on for all higher degrees.
const octaves = 9

// shapeUnknowns is the number of unknowns that make a shape.
const shapeUnknowns = 5 + octaves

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
	)
	s := shape{
		nodes:   min(max(1.5*roughNodes*math.Exp(3*starry+z[0]), 2), math.MaxInt32),
		shyness: (4+20*starry)*math.Exp(z[1]) - 2, few: 0.45 * math.Exp(0.4*z[2]),
	}
	leaves, hubs, stray := leafFall+leafFalls*(1-0.7*starry)*z[3], hubFall+hubFalls*math.Sinh(z[4]), 0.0
	leaves -= math.Log1p(math.Exp(2*(leaves-0.3))) / 2 // without hubs, no network has more leaves than a tree
	for i := range s.falls {
		stray = memory*stray + wander*math.Sqrt(1-memory*memory)*z[5+i]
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
	var leafiness []float64
	for low := 1.0; s.reaching(low) > 0; {
		high := math.Ceil(low * 1.4)
		if low > 32 {
			high = 2 * low
		}
		beyond := s.reaching(high)
		if nodes := s.reaching(low) - beyond; nodes > 1e-9 {
			degree := low + (high-1-low)*(s.reaching((low+high)/2)-beyond)/nodes
			w.degrees, w.stubs, leafiness = append(w.degrees, degree), append(w.stubs, nodes*degree), append(leafiness, math.Pow(degree, -s.few))
		}
		low = high
	}
	// Each band gets a pull, so that the pairs use up its stubs.
	pulls, tastes := make([]float64, len(w.stubs)), make([][]float64, len(w.stubs))
	for i := range pulls {
		pulls[i], tastes[i] = math.Sqrt(w.stubs[i]), make([]float64, len(pulls))
		for j := range pulls {
			tastes[i][j] = math.Exp(-min(max(s.shyness, -3), 30) * leafiness[i] * leafiness[j])
		}
	}
	for range 30 {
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
// It follows the claims in the mean, as if no node's partners knew each other.
func (w web) partners(c statistic.Cap) (capped, whole float64) {
	bands := len(w.degrees)
	// For a stub of each band: the chance that its claim has come and found room at the far
	// end, and that the far end's has.
	asked, asking := make([]float64, bands), make([]float64, bands)
	// The chance that a node of each band still has room to be counted, and to vouch, and how fast that raises the two above.
	wants, gives := make([]float64, bands), make([]float64, bands)
	askedRate, askingRate := slices.Repeat([]float64{1}, bands), slices.Repeat([]float64{1}, bands)
	const growth = 1.3 // hubs fill up at once, and leaves slowly
	for at, next := 0.0, math.Pow(growth, -30); at < 1; at, next = next, min(next*growth, next+0.125, 1) {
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
	if chance = min(chance, 1-1e-9); trials <= float64(limit-1) {
		return 1
	}
	if limit > exactBinomial {
		return math.Erfc((trials*chance-float64(limit)+0.5)/math.Sqrt(2*trials*chance*(1-chance)+1e-9)) / 2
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
