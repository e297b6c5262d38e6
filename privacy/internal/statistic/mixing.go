package statistic

// Mixing counts pairs by the degree classes of their two nodes. The cell of classes
// a and b is a·classes + b. If directed, a is the class of the node that sent first.
// If not, a ≤ b and the other cells stay empty.
//
// Sensitivity: 3 if a pair appears. It adds its own weight of 1. At an end that had d
// other pairs, each of those moves by at most 1/d (the lemma at classShares), since
// its weights are the products of that end's shares with the unchanged shares of
// its far end. That is at most 1 for each end. If a pair is replaced no degree
// changes, but it may turn round: 2 if directed, and otherwise 0.
func Mixing(classes int, directed bool) Statistic {
	const unit = classUnit * classUnit
	mixing := Statistic{name: "mixing", unit: unit, appear: 3 * unit, count: func(s *Summary) []int64 {
		return s.sum(classes*classes, len(s.pairs), func(counts []int64, from, to int) {
			for i := from; i < to; i++ {
				sender, senderShares := classShares(s.degrees[s.pairs[i].from], classes)
				receiver, receiverShares := classShares(s.degrees[s.pairs[i].to], classes)
				for corner := range 4 {
					a, b := sender[corner/2], receiver[corner%2]
					if !directed {
						a, b = min(a, b), max(a, b)
					}
					counts[a*classes+b] += senderShares[corner/2] * receiverShares[corner%2]
				}
			}
		})
	}}
	if directed {
		mixing.replace = 2 * unit
	}
	return mixing
}
