package synthetic

import "math"

// The factors on the cost of a link, for what it does to its nodes.
const (
	// unfit is for a partner that cannot do what a node's only pair must: last its life, or answer.
	unfit = 8
	// dearestMove is the most for moving a stub out of its place in its node's timeline.
	dearestMove = 20
	// turning is the least for a stub that goes the other way, and turningOneWay for one whose
	// node never should.
	turning, turningOneWay = 30, 1e4
)

// join returns the link of two stubs, and a factor for all that is wrong with it.
func (m *matcher) join(a, b *stub) (link, float64) {
	if a.node == b.node {
		return link{}, math.Inf(1)
	}
	// The stub with more slack moves to the other, if it can.
	if b.slack < a.slack {
		a, b = b, a
	}
	cost := 1.0
	if gap := math.Abs(a.at - b.at); gap > 0 {
		if gap > m.grace && m.stretches(b, a.at) {
			if a, b = b, a; m.stretches(b, a.at) {
				return link{a.node, b.node, 0}, math.Inf(1)
			}
		}
		moved := gap / (float64(b.slack) + m.grace/8)
		cost += min(moved+moved*moved/2, dearestMove)
	}
	apart := float64(max(a.tempo, b.tempo)-min(a.tempo, b.tempo)) / 4
	if m.likeness < 0 {
		apart = min(apart, 8) - 8
	}
	cost *= 1 + m.likeness*apart
	if b.slack > math.MaxFloat32 { // its node has no other, so this pair must fill its life
		stays, moves := &m.members[a.node], &m.members[b.node]
		if lifetime := moves.Last - moves.First; lifetime > 0 {
			shift := a.at - b.at
			cost *= 1 + unfit*(max(stays.First-moves.First-shift, 0)+max(moves.Last+shift-stays.Last, 0))/lifetime
		}
		if moves.TwoWay && !stays.TwoWay {
			cost *= unfit
		}
	}
	at, out := a.at, a.out
	if m.window.Directed && a.out == b.out {
		turnA, turnB := m.members[a.node].reluctance(a.out), m.members[b.node].reluctance(b.out)
		cost, out = cost*min(turnA, turnB), a.out != (turnA < turnB)
	}
	if !out {
		a, b = b, a
	}
	return link{a.node, b.node, at}, cost
}

// stretches reports that moving a stub would make its node's life much longer. The node
// would then join times that nothing joins in the data.
func (m *matcher) stretches(s *stub, to float64) bool {
	n := &m.members[s.node]
	return n.Degree > 1 && max(n.First-to, to-n.Last) > (n.Last-n.First)/2+m.grace
}

// reluctance is the cost of turning round one of a node's stubs.
func (n *member) reluctance(out bool) float64 {
	if !n.TwoWay {
		return turningOneWay
	}
	odds := float64(n.Outs+1) / float64(n.Degree-n.Outs+1)
	if !out {
		odds = 1 / odds
	}
	return turning * max(odds, 1)
}
