package statistic

import "math"

// cycleBins makes the first bin hold about 2% of the pairs, as each further one brings √2 times as many in all.
const cycleBins = 12

// luckBits is the width of a pair's luck.
const luckBits = 32

// Cycles measures how much nodes keep to groups. Pairs fall into bins by luck, so that those up to each bin are
// √2 times as many as before. They are added to an empty graph bin by bin, and each bin
// counts those that close a cycle: the pairs outside a minimum spanning forest. One more
// cell counts the connected components. Where partners know each other, cycles come
// early and components are many.
//
// Sensitivity: 1 if a pair appears, 0 if it is replaced. The sum of the counts up to a
// bin is the cycle rank of the graph G of those bins (its pairs, less its nodes, plus its components),
// whatever the order within them. A new pair raises that by 1 if it is in G and G joins its ends
// without it, and otherwise by 0. Once true, that stays true for all later bins. So either
// the whole graph joins its ends, one bin gains 1 and the components stay as they are. Or
// it does not, no bin changes, and the components change by at most 1. Luck depends
// on the IDs alone, so replacing events changes nothing.
func Cycles() Statistic {
	return Statistic{name: "cycles", unit: 1, appear: 1, count: func(s *Summary) []int64 {
		edges := make([]float64, cycleBins+1)
		for bin := 1; bin <= cycleBins; bin++ {
			edges[bin] = math.Exp2(luckBits - float64(cycleBins-bin)/2)
		}
		var bins [cycleBins][][2]uint32
		for bin := range bins {
			const spare = 1.02 // times a bin's expected share, so that a long list need not grow
			bins[bin] = make([][2]uint32, 0, int(spare*float64(len(s.pairs))*(edges[bin+1]-edges[bin])/edges[cycleBins]))
		}
		for i := range s.pairs {
			p := &s.pairs[i]
			bin := binOf(edges, float64(p.luck))
			bins[bin] = append(bins[bin], [2]uint32{p.from, p.to})
		}
		counts, parents := make([]int64, cycleBins+1), make([]uint32, len(s.nodes))
		for u := range parents {
			parents[u] = uint32(u)
		}
		root := func(u uint32) uint32 {
			for parents[u] != u {
				parents[u], u = parents[parents[u]], parents[parents[u]]
			}
			return u
		}
		for bin, pairs := range bins {
			for _, ends := range pairs {
				if u, v := root(ends[0]), root(ends[1]); u == v {
					counts[bin]++
				} else {
					parents[max(u, v)] = min(u, v)
				}
			}
		}
		for u, parent := range parents {
			if parent == uint32(u) && s.nodes[u].Degree > 0 {
				counts[cycleBins]++
			}
		}
		return counts
	}}
}
