package synthetic

import "math"

// The factors on the cost of a link, for what it does to its nodes. They were tuned as docs/accuracy.md says.
const (
	// unfit is for a partner that cannot do what a node's only pair must: last its life, or answer.
	unfit = 8
	// dearestMove is the most for moving a stub out of its place in its node's timeline.
	dearestMove = 20
	// turning is the least for a stub that goes the other way, and turningOneWay for one whose
	// node never should.
	turning, turningOneWay = 30, 1e4
)

const (
	// graceSlack is the share of [matcher.grace] that is added to each stub's slack, so that one with none can still move.
	graceSlack = 1. / 8
	// A stub's tempo rises by temposPerDoubling when its slack doubles.
	temposPerDoubling = 4
	// Where unlike tempos attract, those that are farApart doublings apart are as unlike as any.
	farApart = 8
)

// tempoCost is the factor on the cost of a link for how far its stubs differ in tempo. It is at least 1.
func (m *matcher) tempoCost(a, b *stub) float64 {
	apart := float64(max(a.tempo, b.tempo)-min(a.tempo, b.tempo)) / temposPerDoubling
	if m.likeness < 0 {
		apart = min(apart, farApart) - farApart
	}
	return 1 + m.likeness*apart
}

// join returns the link of two stubs of different nodes, and a factor for all that is wrong with it.
func (m *matcher) join(a, b *stub) (link, float64) {
	// The stub with more slack, b, moves to the other if it can.
	if b.slackBits < a.slackBits {
		a, b = b, a
	}
	cost := 1.0
	if gap := math.Abs(a.at - b.at); gap > 0 {
		if gap > m.grace && m.stretches(b, a.at) {
			if a, b = b, a; m.stretches(b, a.at) {
				return link{}, math.Inf(1)
			}
		}
		moved := gap / (b.slack() + graceSlack*m.grace)
		cost += min(moved+moved*moved/2, dearestMove)
	}
	if cost *= m.tempoCost(a, b); b.only() { // this pair must fill its node's life
		stays, moves := &m.members[a.node], &m.members[b.node]
		if lifetime := moves.Last - moves.First; lifetime > 0 {
			shift := a.at - b.at
			cost *= 1 + unfit*(max(stays.First-moves.First-shift, 0)+max(moves.Last+shift-stays.Last, 0))/lifetime
		}
		if moves.TwoWay && !stays.TwoWay {
			cost *= unfit
		}
	}
	at, out := a.at, a.out()
	if m.window.Directed && out == b.out() {
		turnA, turnB := m.members[a.node].reluctance(out), m.members[b.node].reluctance(out)
		cost, out = cost*min(turnA, turnB), out != (turnA < turnB)
	}
	if !out {
		a, b = b, a
	}
	return link{a.node, b.node, at}, cost
}

// stretches reports that moving a stub would make its node's life much longer.
func (m *matcher) stretches(s *stub, to float64) bool {
	return to < m.seats[s.node].earliest || to > m.seats[s.node].latest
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
