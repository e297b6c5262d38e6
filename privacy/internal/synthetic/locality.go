package synthetic

import (
	"slices"
	"sort"
)

// Real partners often know each other, which wastes links and holds spreading back. The
// matcher has two ways to imitate that: closing short cycles, and, where that is far too
// weak, keeping nodes to groups.

// The tolerances are the worst fits of two stubs that are taken for the sake of locality.
const cycleTolerance, groupTolerance = 2, 12

// closeCycle looks for a partner two or three links away, which has a stub at about
// this time. m.closure says how hard it tries.
func (m *matcher) closeCycle(i int) (link, int) {
	s := &m.stubs[i]
	if m.met[s.node] == 0 {
		return link{}, none
	}
	step := func(node int32) int32 {
		// Recent partners are the more likely to be around still.
		met := m.met[node]
		return m.partners[m.starts[node]+int(met-1-int32(float64(met)*square(m.random.Float64())))]
	}
	for range int(m.closure + m.random.Float64()) {
		node := step(step(int32(s.node)))
		if m.random.IntN(3) == 0 {
			node = step(node)
		}
		if node == int32(s.node) || m.met[node] >= m.members[node].Degree {
			continue
		}
		own := m.own[m.starts[node]:m.starts[node+1]]
		own = own[sort.Search(len(own), func(k int) bool { return int(own[k]) > i }):]
		for len(own) > 0 && m.stubs[own[0]].taken {
			own = own[1:]
		}
		if len(own) == 0 {
			continue
		}
		if l, ok := m.accept(s, &m.stubs[own[0]], cycleTolerance); ok {
			return l, int(own[0])
		}
	}
	return link{}, none
}

// accept reports whether two stubs fit well enough. Grades that avoid each other do so here too.
func (m *matcher) accept(s, t *stub, tolerance float64) (link, bool) {
	l, misfit := m.join(s, t)
	if misfit >= tolerance {
		return l, false
	}
	usual, _ := m.affinity(s)
	return l, m.random.Float64()*m.aversionOf(s, int(t.grade))*usual < 1.5 && !m.made.has(l)
}

// queueGroups links the stubs of each group, as next does those of each grade. Nodes are
// in order of arrival, so dealing them out in turn gives each group members at all times.
func (m *matcher) queueGroups() {
	m.nextInGroup = slices.Repeat([]int32{none}, len(m.stubs)+m.groups)
	for i, s := range slices.Backward(m.stubs) {
		head := len(m.stubs) + int(s.node)%m.groups
		m.nextInGroup[i], m.nextInGroup[head] = m.nextInGroup[head], int32(i)
	}
}

// keepToGroup looks for a partner in a stub's own group, and then in the next two, as if the groups
// were places along a road.
func (m *matcher) keepToGroup(i int) (link, int) {
	s := &m.stubs[i]
	for step := 0; step < min(m.groups-1, 3); step++ {
		before := len(m.stubs) + (int(s.node)+step)%m.groups
		for tries := 0; tries < 2*lookAhead && m.nextInGroup[before] != none; {
			j := int(m.nextInGroup[before])
			if m.stubs[j].taken {
				m.nextInGroup[before] = m.nextInGroup[j]
				continue
			}
			if l, ok := m.accept(s, &m.stubs[j], groupTolerance); ok {
				return l, j
			}
			tries, before = tries+1, j
		}
	}
	return link{}, none
}

// affinity returns the mean and the sum of 1/aversion, between a stub and those around.
func (m *matcher) affinity(s *stub) (mean, total float64) {
	first, supply := m.queueOf(stub{out: !s.out && m.window.Directed}), 1e-9
	for grade := range m.grades {
		total, supply = total+m.supply[first+grade]/m.aversionOf(s, grade), supply+m.supply[first+grade]
	}
	return total / supply, total
}
