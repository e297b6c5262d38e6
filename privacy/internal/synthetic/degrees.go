package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// A pool is a run of bands that about the same number of nodes reach.
type pool struct{ nodes, precision, width float64 }

// usedBands returns how many bands come before those of noise alone. It cuts where the bands
// before exceed a threshold, of so many scales of the noise, by the most in total.
func usedBands(r statistic.Reading, scales float64) (used int) {
	const leastThreshold = 0.25 // without noise, an empty band must still count against
	best, sum := 0.0, 0.0
	for band, value := range r.Values {
		if sum += plausible(value, r.Scale) - max(scales*r.Scale, leastThreshold); sum > best {
			used, best = band+1, sum
		}
	}
	return used
}

// poolBands returns how many nodes reach each band: its count over its width.
// That can only fall from band to band. Bands are pooled unless the fall stands
// out from the noise, so where all nodes have many partners, many bands serve to
// count them.
func poolBands(r statistic.Reading) (pools []pool) {
	const usedScales = 1.5 // see [usedBands]
	// A fall stands out if it is so many deviations of the noise, or this share of the nodes.
	const clearDeviations, clearShare = 1.5, 0.3
	for band, value := range r.Values[:usedBands(r, usedScales)] {
		width := float64(statistic.BandEdges[band+1] - statistic.BandEdges[band])
		p := pool{plausible(value, r.Scale) / width, width * width / r.Variance(), width}
		for len(pools) > 0 {
			q := pools[len(pools)-1]
			if q.nodes-p.nodes > min(clearDeviations*math.Sqrt(1/p.precision+1/q.precision), clearShare*math.Abs(q.nodes)) {
				break
			}
			precision := p.precision + q.precision
			p = pool{(p.nodes*p.precision + q.nodes*q.precision) / precision, precision, p.width + q.width}
			pools = pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	return pools
}

// countNodes returns how many nodes have a partner: none, or at least two.
func countNodes(pools []pool) float64 {
	if len(pools) == 0 || pools[0].nodes < 1.5 { // which would round to less than two
		return 0
	}
	return math.Round(pools[0].nodes)
}

// fitDegrees returns a degree for each node, highest first.
func fitDegrees(r statistic.Reading) []int {
	pools := append(poolBands(r), pool{})
	if countNodes(pools) == 0 {
		return nil
	}
	degrees := make([]int, int(countNodes(pools)))
	for rank := range degrees {
		degree := pools[0].width
		for i := 1; i < len(pools)-1; i++ {
			// The number of nodes is taken to fall evenly across a pool. A sudden drop at its edge would overstate the spread of degrees.
			fall := min(pools[i-1].nodes-pools[i].nodes, pools[i].nodes-pools[i+1].nodes)
			part := 0.5 + (pools[i].nodes-float64(rank)-0.5)/max(fall, 1)
			if part <= 0 {
				break
			}
			degree += pools[i].width * min(part, 1)
		}
		degrees[rank] = min(int(math.Round(degree)), len(degrees)-1)
	}
	return degrees
}

// average joins two readings of one statistic, each by its precision.
func average(a, b statistic.Reading) statistic.Reading {
	weight := b.Variance() / (a.Variance() + b.Variance())
	joined := statistic.Reading{Statistic: a.Statistic, Values: make([]float64, len(a.Values)), Scale: a.Scale * math.Sqrt(weight)}
	for i := range joined.Values {
		joined.Values[i] = weight*a.Values[i] + (1-weight)*b.Values[i]
	}
	return joined
}

// plausible drops a large count that noise alone could explain, so that a tiny ε
// cannot conjure up a huge network.
func plausible(count, scale float64) float64 {
	const large, clearScales = 1 << 15, 40 // Laplace noise passes 40 scales about once in 10¹⁷ draws
	if math.Abs(count) > large && count < clearScales*scale {
		return 0
	}
	return count
}
