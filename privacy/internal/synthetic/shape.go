package synthetic

import "math"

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
