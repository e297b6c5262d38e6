// Package statistic is the library of what the synthetic mechanism may learn of a
// network. Each statistic has one file, with its sensitivity and the proof of it.
// proofs.md in this folder lists them, and proves that they compose.
//
// The same code measures the real network, through a [Meter], and each synthetic
// one that is fitted to the readings.
//
// A statistic's sensitivity is the most that its counts can change, summed over all of them, between
// neighbours: networks that differ only in what is protected. The noise grows with it. For a whole person
// there are a [Tally], a [PersonMeter] and a [Log] in place of a [Statistic], a [Meter] and a [Summary].
//
// These words recur:
//
//   - A pair is two nodes with all events between them. They are each other's partners.
//   - A node's degree is its number of partners, and a hub is a node with many.
//   - A step is the unit of time, which is a tick if the window has a fitting one.
//   - Luck is a fixed hash of IDs. It stands in for chance, and is the same in neighbours.
//   - A pair's mark is the time of one of its events, picked by luck.
//   - A stub is one end of a pair, so a node has one for each partner.
//
// All proofs for a pair rest on two facts about a [Summary]. A [Pair] is a function of
// that pair's own IDs and events. A [Profile] is a function of that node's own pairs.
// Floating point only ever decides where the weight of one pair or node goes, except
// in [Haste], whose proof allows for it. Sums are in integers, so neither rounding nor
// order couples them.
package statistic

// A Statistic is a list of counts. Its bins must depend on nothing but public
// parameters and earlier readings.
type Statistic struct {
	name string
	// count's length must not depend on the summary.
	count func(*Summary) []int64
	// unit is the count that stands for one node or pair, so that a weight can be
	// shared between cells in integers.
	unit int64
	// appear and replace are the sensitivities: when the events of one pair
	// appear or vanish, and when they are replaced by others.
	appear, replace int64
}

// Of returns the statistic without noise, in nodes or pairs. The only summaries that
// other packages can have are of the networks that they draw.
func (s Statistic) Of(synthetic *Summary) []float64 { return inUnits(s.count(synthetic), s.unit) }

func inUnits(counts []int64, unit int64) []float64 {
	values := make([]float64, len(counts))
	for i, count := range counts {
		values[i] = float64(count) / float64(unit)
	}
	return values
}
