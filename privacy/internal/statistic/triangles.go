package statistic

import "github.com/tempohash/tempohash/formats/scratch"

const (
	// triangleUnit is fine enough that rounding hardly changes the differences between weights, which set the bound.
	triangleUnit = 1 << 20
	// Hubs are in many triangles by chance, so those with more partners than this do not count.
	mostPartners = 64
)

// triangleWeight falls from a half to zero as a triangle's highest degree goes from 2 past mostPartners.
func triangleWeight(degree int32) int64 {
	return max(triangleUnit/int64(degree)-triangleUnit/(mostPartners+1), 0)
}

// Triangles says whether a node's partners know each other. It is the sum over triangles of a
// weight w(d) of about 1/d, where d is the highest of the three degrees.
//
// Sensitivity: just under 1 if a pair appears, 0 if it is replaced. Say the higher of the old
// degrees of its ends is d. It makes at most d triangles, which add at most d·w(d+1) in
// all. An end of old degree d was in at most d(d−1)/2 triangles, none of them with the other
// end. The highest degree of one changes only if it was d, so it loses 0 or w(d) − w(d+1),
// which is not negative. Gains and losses have opposite signs, so the bound is the largest
// gain, or twice the largest loss at an end. The code finds it by trying each d. Replacing
// events changes no triangle.
func Triangles() Statistic {
	var bound int64
	for d := int32(1); d <= mostPartners; d++ {
		bound = max(bound, int64(d)*triangleWeight(d+1), int64(d*(d-1))*(triangleWeight(d)-triangleWeight(d+1)))
	}
	return Statistic{name: "triangles", unit: triangleUnit, appear: bound, count: func(s *Summary) []int64 {
		// Each pair is listed at its lower node, so each triangle is found once.
		above, counts := scratch.Large[uint32](len(s.byNode)), make([]int, len(s.nodes))
		for i := range s.pairs {
			u, v := min(s.pairs[i].from, s.pairs[i].to), max(s.pairs[i].from, s.pairs[i].to)
			if max(s.degrees[u], s.degrees[v]) <= mostPartners {
				above[s.starts[u]+counts[u]] = v
				counts[u]++
			}
		}
		sum, seenFrom := int64(0), make([]int, len(s.nodes))
		for u := range s.nodes {
			partners := above[s.starts[u]:][:counts[u]]
			for _, v := range partners {
				seenFrom[v] = u + 1
			}
			for _, v := range partners {
				for _, w := range above[s.starts[v]:][:counts[v]] {
					if seenFrom[w] == u+1 {
						sum += triangleWeight(max(s.degrees[u], s.degrees[v], s.degrees[w]))
					}
				}
			}
		}
		return []int64{sum}
	}}
}
