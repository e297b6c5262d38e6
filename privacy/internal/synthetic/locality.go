package synthetic

// Real partners often know each other, which wastes links and holds spreading back. The
// matcher has two ways to imitate that: closing short cycles, and, where that is far too
// weak, keeping nodes to groups.

// The tolerances are the highest costs from [matcher.join] that are accepted, to close a cycle and to keep to a group.
const cycleTolerance, groupTolerance = 2, 12

// closeCycle looks for a partner two or three links away, which has a stub at about
// this time. m.closure says how many walks it tries. usual is the mean from [matcher.affinity].
func (m *matcher) closeCycle(i int, usual float64) (link, int) {
	s := &m.stubs[i]
	if m.seats[s.node].met == 0 {
		return link{}, none
	}
	for try, tries := 0, int(m.closure+m.random.Float64()); try < tries; try += walksAtOnce {
		m.walks = m.planWalks(m.walks[:0], i, try, min(try+walksAtOnce, tries))
		m.takeWalks(m.walks)
		for _, w := range m.walks {
			if w.stub == none {
				continue
			}
			if l, ok := m.accept(s, &m.stubs[w.stub], cycleTolerance, usual); ok {
				return l, w.stub
			}
		}
	}
	return link{}, none
}

// accept reports whether two stubs fit well enough. Grades that avoid each other do so here too.
func (m *matcher) accept(s, t *stub, tolerance, usual float64) (link, bool) {
	const lenience = 1.5 // a grade is never refused for being up to so many times less liked than usual
	if s.node == t.node || m.tempoCost(s, t) >= tolerance {
		return link{}, false
	}
	l, misfit := m.join(s, t)
	return l, misfit < tolerance && m.random.Float64()*m.aversion[m.queueOf(s)][t.grade()]*usual < lenience && !m.haveMet(s.node, t.node)
}

// groupOf deals out the nodes in turn. They are in order of arrival, so each group has members at all times.
func (m *matcher) groupOf(s *stub) int { return int(s.node) % m.groups }

// keepToGroup looks for a partner in a stub's own group, and then in the next ones, as if the groups
// were places along a road.
func (m *matcher) keepToGroup(s *stub, usual float64) (link, int) {
	const nearGroups = 3 // its own and two more
	for step := range min(m.groups-1, nearGroups) {
		for j := range m.byGroup.waiting((m.groupOf(s)+step)%m.groups, 2*lookAhead) {
			if l, ok := m.accept(s, &m.stubs[j], groupTolerance, usual); ok {
				return l, j
			}
		}
	}
	return link{}, none
}
