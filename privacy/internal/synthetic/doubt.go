package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/formats/release"
)

// A doubt has the signs that an answer may be wrong.
type doubt struct {
	// These four are in the logarithm of the mean size.
	spread    float64 // how far the replicates are from the release
	fragility float64 // how far it falls if some pairs are dropped, which is most where spreading barely takes off
	steepness float64 // how far it moves if the wait is halved or doubled
	depth     float64 // how far it is below the number of nodes

	misfit, clustering float64 // see [drawer.misfit] and [Model.clustering]
	directed, grouped  bool

	// The rest are set only for a census.
	fewer, more float64 // the logarithms of the margins of the nodes
	brevity     float64 // that of how many times longer or shorter the noise allows lives to be
	blur        float64 // the noise of the curves, as a share of the nodes
	uncounted   float64 // the share of the nodes that the caps left out
	waiting     bool    // the question has a waiting limit
}

// fewGroups is so few that each is next to all others, and they hold nothing back.
const fewGroups = 3

// weights say how much each sign adds to the logarithm of a margin.
type weights struct {
	spread, least, fragility, steepness, misfit, depth, sparse, hidden, direction, grouped float64
	brevity, blur, uncounted, waiting                                                      float64
}

// These were calibrated on the networks of docs/accuracy.md. The truth is more often below the
// model than above.
var (
	below = weights{spread: 1.7, least: 0.06, fragility: 0.28, steepness: 0.2, misfit: 0.3, depth: 0.05, sparse: 0.5, hidden: 2.4, direction: 0.35}
	above = weights{spread: 1.6, least: 0.055, fragility: 0.17, steepness: 0.42, misfit: 0.3, depth: 0.005, sparse: 0.2, hidden: 1, direction: 0.1, grouped: 0.7}
)

// These are for a census, which shows neither locality nor the rhythm of days.
var (
	censusBelow = weights{spread: 1.2, least: 0.08, fragility: 0.7, steepness: 0.2, misfit: 0.1, depth: 0.3, sparse: 1.6, direction: 0.2, brevity: 2, blur: 0.8, uncounted: 4}
	censusAbove = weights{spread: 1, least: 0.08, fragility: 0.2, steepness: 0.4, misfit: 0.1, depth: 0.5, sparse: 0.1, direction: 0.1, brevity: 1.5, blur: 1.2, waiting: 0.6}
)

// width joins the errors from the noise, the model and the number of nodes, as if they were independent.
func (d doubt) width(w weights, nodes float64) float64 {
	// Where each sign begins to count, and over what range it then grows. At a depth of 0.7 a node
	// reaches half of all nodes, and at 3 a twentieth.
	const (
		depthFrom, depthRange   = 0.7, 3
		sparseFrom, sparseRange = 1, 2
		hiddenFull, hiddenFades = 0.5, 1.5 // in full between these depths, and gone at twice the second
		directionFrom           = 1
		uncountedFrom           = 0.15
	)
	model := w.least + w.fragility*d.fragility*(1+d.fragility) + w.steepness*d.steepness + w.misfit*d.misfit
	// Where few nodes are reached, small faults in who meets whom multiply along each path.
	model += w.depth*clamp(d.depth-depthFrom, depthRange) + w.sparse*d.fragility*clamp(d.depth-sparseFrom, sparseRange)
	// Many triangles may mean closed communities, which no statistic shows. They matter
	// where the model reaches a good part of the nodes, but not all.
	model += w.hidden * math.Sqrt(d.clustering*clamp(d.depth/hiddenFull, 1)*clamp(2-d.depth/hiddenFades, 1))
	if d.directed {
		model += w.direction * clamp(d.depth-directionFrom, 1) // no statistic shows whether events flow down a ranking of the nodes
	}
	if d.grouped {
		model += w.grouped // how many pairs lead out of a group is a guess
	}
	// The curves cannot tell brief lives from briefer ones, and under a waiting limit, bursts that were not measured can spread far.
	model += w.brevity*d.brevity*clamp(d.depth, 1) + w.blur*d.blur
	model += w.uncounted * clamp(d.uncounted-uncountedFrom, 1) // how well the hubs that hold those nodes are joined is a guess
	if d.waiting {
		model += w.waiting * clamp(d.depth, 1)
	}
	const most = 6 // a factor of 400 says as little as any larger one
	return min(math.Hypot(math.Hypot(w.spread*d.spread, model), nodes), most)
}

// margin is rounded outwards.
func (d doubt) margin(below, above weights) release.Margin {
	return release.Margin{Low: math.Floor(perMille*math.Exp(-d.width(below, d.fewer))) / perMille, High: math.Ceil(perMille*math.Exp(d.width(above, d.more))) / perMille}
}
