package statistic

import "math"

// The kinds of pair that [Strengths] tells apart.
const (
	Brief  = iota
	Sparse // long, with few events
	Steady // long, with many
	Kinds
)

// kindUnit is the weight that a pair shares among the kinds. As a power of two, it makes each share exact in a float64.
const kindUnit = 64

// A long pair is wholly sparse with events in 2 steps, the fewest that it can have, and wholly
// steady from 32. These are their base-2 logarithms.
const sparseOctaves, steadyOctaves = 1, 5

// A Ramp goes from brief to long between two base-2 logarithms of a pair's length.
type Ramp struct{ Low, High float64 }

// Shares returns how far a pair is of each kind. They are not negative and sum to 1,
// in multiples of 1/kindUnit.
func (r Ramp) Shares(octaves, steps float64) [Kinds]float64 {
	long := math.Round(kindUnit * fraction((octaves-r.Low)/(r.High-r.Low)))
	steady := math.Round(long * fraction((math.Log2(steps)-sparseOctaves)/(steadyOctaves-sparseOctaves)))
	return [Kinds]float64{1 - long/kindUnit, (long - steady) / kindUnit, steady / kindUnit}
}

// Strengths says whether lasting pairs join nodes with many partners or with few. It counts
// pairs by the class of the lower of their two degrees, and by their kind. The cell is
// class·Kinds + kind.
//
// Sensitivity: 3 if a pair appears, 2 if it is replaced. A pair has a weight of 1, and its
// shares in the kinds depend on it alone. If one appears at a node that had d others,
// the lower rank of each of those rises by no more than that node's rank does, so each
// moves by at most 1/d (the lemma at classShares). That is at most 1 for each end. If
// a pair is replaced no degree changes, and only its own weight moves.
func Strengths(classes int, ramp Ramp) Statistic {
	const unit = classUnit * kindUnit
	return Statistic{name: "strengths", unit: unit, appear: 3 * unit, replace: 2 * unit, count: func(s *Summary) []int64 {
		return s.sum(classes*Kinds, len(s.pairs), func(counts []int64, from, to int) {
			for i := from; i < to; i++ {
				p, kinds := &s.pairs[i], [Kinds]float64{Brief: 1}
				if p.steps > 1 {
					kinds = ramp.Shares(p.octaves(), float64(p.steps))
				}
				class, share := classShares(min(s.degrees[p.from], s.degrees[p.to]), classes)
				for kind, part := range kinds {
					counts[class[0]*Kinds+kind] += share[0] * int64(part*kindUnit)
					counts[class[1]*Kinds+kind] += share[1] * int64(part*kindUnit)
				}
			}
		})
	}}
}
