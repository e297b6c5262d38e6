package statistic

// Relays says how often nodes receive and later send. A node's number of relays is
// the size of a largest matching of its incoming pairs to outgoing ones with a later
// mark. The statistic has so many bands of those numbers, as [Degrees] has of degrees.
//
// Sensitivity: 2 if a pair appears, and 2 if it is replaced. A pair is one vertex of the
// graph that is matched at each of its two ends. Taking a vertex out lowers a
// largest matching by 0 or 1, and putting one in raises it by 0 or 1. So one of these,
// or one after the other, changes it by at most 1, and that changes one band by 1.
func Relays(bands int) Statistic {
	return Statistic{name: "relays", unit: 1, appear: 2, replace: 2, count: func(s *Summary) []int64 {
		return s.sum(bands, len(s.nodes), func(counts []int64, from, to int) {
			for u, stubs := range s.stubsOf(from, to) {
				addBands(counts, relays(uint32(u), stubs))
			}
		})
	}}
}

// relays matches each outgoing stub in turn if it can. That gives a largest matching,
// since an incoming stub that serves one outgoing stub serves all later ones too.
func relays(node uint32, stubs []stub) (matched int) {
	waiting, arriving := 0, 0 // the incoming ones before this instant, and at it
	for i, s := range stubs {
		if i > 0 && s.mark > stubs[i-1].mark {
			waiting, arriving = waiting+arriving, 0
		}
		switch {
		case s.from != node:
			arriving++
		case waiting > 0:
			waiting--
			matched++
		}
	}
	return matched
}
