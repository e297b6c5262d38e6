package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/formats/release"
)

// A doubt has the signs that an answer may be wrong.
type doubt struct {
	// These four are in the logarithm of the mean size.
	spread    float64 // how far the replicates are from the release
	fragility float64 // how far it falls by thinning, which is most near the percolation threshold
	steepness float64 // how far it moves if the wait is halved or doubled
	depth     float64 // how far it is below the number of nodes

	misfit, clustering float64
	directed, grouped  bool
	person             *personDoubt
}

// fewGroups is so few that each is next to all others, and they hold nothing back.
const fewGroups = 3

// weights say how much each sign adds to the logarithm of a margin.
type weights struct {
	spread, least, fragility, steepness, misfit, depth, sparse, hidden, direction, grouped float64
}

// These were calibrated on the networks of docs/accuracy.md. The truth is more often below the
// model than above.
var (
	below = weights{spread: 1.7, least: 0.06, fragility: 0.28, steepness: 0.2, misfit: 0.3, depth: 0.05, sparse: 0.5, hidden: 2.4, direction: 0.35}
	above = weights{spread: 1.6, least: 0.055, fragility: 0.17, steepness: 0.42, misfit: 0.3, depth: 0.005, sparse: 0.2, hidden: 1, direction: 0.1, grouped: 0.7}
)

func clamp(x, most float64) float64 { return min(max(x, 0), most) }

// width joins the error from the noise with that of the model, as if they were independent.
func (d doubt) width(w weights) float64 {
	model := w.least + w.fragility*d.fragility*(1+d.fragility) + w.steepness*d.steepness + w.misfit*d.misfit
	// Where few nodes are reached, small faults in who meets whom multiply along each path.
	model += w.depth*clamp(d.depth-0.7, 3) + w.sparse*d.fragility*clamp(d.depth-1, 2)
	// Many triangles may mean closed communities, which no statistic shows. They matter
	// where the model reaches a good part of the nodes, but not all.
	model += w.hidden * math.Sqrt(d.clustering*clamp(2*d.depth, 1)*clamp(2-d.depth/1.5, 1))
	if d.directed {
		model += w.direction * clamp(d.depth-1, 1) // nor does any show a ranking of the nodes
	}
	if d.grouped {
		model += w.grouped // how many pairs lead out of a group is a guess
	}
	const most = 6 // a factor of 400 says as little as any larger one
	return min(math.Hypot(w.spread*d.spread, model), most)
}

// margin is rounded outwards.
func (d doubt) margin() release.Margin {
	return release.Margin{Low: math.Floor(1000*math.Exp(-d.width(below))) / 1000, High: math.Ceil(1000*math.Exp(d.width(above))) / 1000}
}
