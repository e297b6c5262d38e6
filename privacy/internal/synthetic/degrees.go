package synthetic

import "math"

// degreeEdges cuts a node's partners into bands: its first, its second, and so
// on, each band about 40% wider than the one before.
var degreeEdges = func() []int {
	edges := []int{0}
	for edge := 0; edge < 1<<29; {
		edge += max(1, edge*2/5)
		edges = append(edges, edge)
	}
	return edges
}()

// countDegrees returns how many partners fall in each band, over all nodes. The
// first band counts the nodes.
func (s *Summary) countDegrees() []int64 {
	counts := make([]int64, len(degreeEdges)-1)
	for _, n := range s.nodes {
		for band := 0; band < len(counts) && degreeEdges[band] < n.degree; band++ {
			counts[band] += int64(min(n.degree, degreeEdges[band+1])-degreeEdges[band]) * unit
		}
	}
	return counts
}

// A pool is a run of bands that about the same number of nodes reach.
type pool struct{ nodes, precision, width float64 }

// poolBands returns how many nodes reach each band: its count over its width.
// That can only fall from band to band. Bands are pooled unless the fall stands
// out from the noise, so where all nodes have many partners, many bands serve to
// count them.
func poolBands(r reading) (pools []pool) {
	// Past the highest degree there is only noise.
	used, best, sum := 0, 0.0, 0.0
	for band, value := range r.values {
		if sum += plausible(value, r.scale) - max(1.5*r.scale, 0.25); sum > best {
			used, best = band+1, sum
		}
	}
	for band, value := range r.values[:used] {
		width := float64(degreeEdges[band+1] - degreeEdges[band])
		p := pool{plausible(value, r.scale) / width, width * width / r.variance(), width}
		for len(pools) > 0 {
			q := pools[len(pools)-1]
			if q.nodes-p.nodes > min(1.5*math.Sqrt(1/p.precision+1/q.precision), 0.3*math.Abs(q.nodes)) {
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

// fitDegrees returns a degree for each node, highest first.
func fitDegrees(r reading) []int {
	pools := append(poolBands(r), pool{})
	if pools[0].nodes < 1.5 {
		return nil
	}
	degrees := make([]int, int(math.Round(pools[0].nodes)))
	for rank := range degrees {
		degree := pools[0].width
		for i := 1; i < len(pools)-1; i++ {
			// The fall goes on inside a pool. Steps would overstate the spread of degrees.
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

// leafWeight is 1024/√degree, level from 256 on.
func leafWeight(degree int) int64 { return int64(1024 / math.Sqrt(float64(min(degree, 256)))) }

// countMixing returns the Randić index, the sum over pairs of 1/√(product of the
// two degrees). It is low when nodes of few partners attach to hubs.
func (s *Summary) countMixing() int64 {
	var sum int64
	for _, p := range s.pairs {
		sum += leafWeight(int(p.degrees[0])) * leafWeight(int(p.degrees[1]))
	}
	return sum / (1024 * 1024 / unit)
}
