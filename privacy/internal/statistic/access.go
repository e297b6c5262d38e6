package statistic

// Access says how many nodes have a hub among their partners. It is the sum over nodes of the
// highest rank of a partner, on a scale from 0 to 1 over 2 to [MaxClasses] classes. It is low if
// some nodes meet only hubs and others only nodes with few partners. See [Rank].
//
// Sensitivity: between 2 and 3 if a pair appears, 0 if it is replaced. The rank r never falls as
// the degree rises, and is 0 for a node without partners, so no term falls. Only those of the two
// ends and of their partners change. Say an end had d partners. The other end gains at most r(d+1) by
// it, and each of the d at most r(d+1) − r(d). A partner of both gains at most the sum. So the bound is
// twice the largest total for an end, which the code finds by trying each d up to where ranks stop
// rising. Neither replacing events nor a self-loop changes a degree.
func Access(classes int) Statistic {
	var end int64
	for d := range len(ranks) {
		end = max(end, rank(d+1, classes)+int64(d)*(rank(d+1, classes)-rank(d, classes)))
	}
	return Statistic{name: "access", unit: int64(classes-1) * classUnit, appear: 2 * end, count: func(s *Summary) []int64 {
		highest := make([]int32, len(s.nodes))
		for i := range s.pairs {
			u, v := s.pairs[i].from, s.pairs[i].to
			highest[u], highest[v] = max(highest[u], s.degrees[v]), max(highest[v], s.degrees[u])
		}
		var sum int64
		for _, degree := range highest {
			sum += rank(int(degree), classes)
		}
		return []int64{sum}
	}}
}
