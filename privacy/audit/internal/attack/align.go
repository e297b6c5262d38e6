package attack

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// mostClues is how many of a node's contacts are looked at. More add little but time.
	mostClues = 40
	// hunches is how many people a node's times alone may suggest.
	hunches = 16
)

// An aligner matches published nodes to people. It starts from when a node is active, or from a
// given matching. Then, round after round, it takes the people to whom a node's partners are
// matched, and gives the node to someone who met them.
type aligner struct {
	*comparison
	witness
	// clock is nil if the times are not to be trusted.
	clock *clock
	// hunch has, for each node, the people who seemed likely at the start.
	hunch    [][]lead
	personOf Matching

	scores []float32 // all zero between nodes
	seen   []uint32
}

func (c *comparison) newAligner(guess *clock, seeds Matching) *aligner {
	const seedWeight = 6 // about that of two good clues
	a := &aligner{
		comparison: c, clock: guess, hunch: make([][]lead, c.release.Nodes), personOf: Unmatched(c.release.Nodes), scores: make([]float32, c.actual.Nodes),
		witness: witness{truth: c.actual, stubs: c.actualStubs, known: map[clue][]lead{}, counts: make([]int32, c.actual.Nodes)},
	}
	if guess != nil {
		a.length = guess.doubt
	}
	for node, person := range seeds {
		if a.personOf[node] = person; person != Nobody {
			a.hunch[node] = []lead{{person, seedWeight}}
		}
	}
	return a
}

func (a *aligner) periodOf(s stub) int32 {
	if a.clock == nil {
		return anyTime
	}
	return int32(a.clock.place(int(s.place)) / a.length)
}

// cluesOf returns an even sample of a node's contacts, as clues whose partners are nodes.
func (a *aligner) cluesOf(node uint32, holdBack bool) (clues []clue) {
	stubs := a.publishedStubs[node]
	if holdBack {
		stubs = a.shownStubs[node]
	}
	count := min(len(stubs), mostClues)
	for i := range count {
		s := stubs[(2*i+1)*len(stubs)/(2*count)]
		clues = append(clues, clue{s.partner, a.periodOf(s)})
	}
	return clues
}

// follow adds the weight of each lead to its person's score.
func (a *aligner) follow(leads []lead) {
	for _, l := range leads {
		if a.scores[l.person] == 0 {
			a.seen = append(a.seen, l.person)
		}
		a.scores[l.person] += l.weight
	}
}

// best returns the count people with the highest scores, and clears all scores. A person
// loses by having far more or fewer contacts than the node.
func (a *aligner) best(node uint32, count int) []lead {
	const spread = 0.15 // the variance of the logarithm of the ratio of their contacts, for a busy node
	contacts := float64(len(a.publishedStubs[node]))
	expected, strictness := float32(math.Log(contacts/a.kept)), float32(0.5/(spread+1/contacts))
	leaders := make([]lead, 0, count+1)
	for _, person := range a.seen {
		gap := a.activity[person] - expected
		l := lead{person, a.scores[person] - strictness*gap*gap}
		if a.scores[person] = 0; len(leaders) < count || l.weight > leaders[count-1].weight {
			i, _ := slices.BinarySearchFunc(leaders, l, func(x, y lead) int { return cmp.Compare(y.weight, x.weight) })
			leaders = slices.Insert(leaders, i, l)
			leaders = leaders[:min(len(leaders), count)]
		}
	}
	a.seen = a.seen[:0]
	return leaders
}

// suspect sets a node's hunch from its times.
func (a *aligner) suspect(node uint32, clues []clue) {
	for _, c := range clues {
		a.follow(a.leads(clue{Nobody, c.period}))
	}
	leaders := a.best(node, hunches)
	for i := range leaders {
		leaders[i].weight += 1 - leaders[len(leaders)-1].weight
	}
	a.hunch[node] = leaders
}

// align matches these nodes in one round for each share. A round keeps only that share of
// its matches, the surest ones, so that early mistakes do not confirm each other.
func (a *aligner) align(ctx context.Context, nodes []uint32, holdBack bool, shares ...float64) error {
	const choices = 4 // people kept for each node, in case surer nodes take the first
	type choice struct {
		node    uint32
		leaders []lead
		lead    float32
	}
	clues := make([][]clue, len(nodes))
	for i, node := range nodes {
		if clues[i] = a.cluesOf(node, holdBack); a.clock != nil && holdBack {
			a.suspect(node, clues[i])
		}
	}
	for _, share := range shares {
		var all []choice
		for i, node := range nodes {
			if err := ctx.Err(); err != nil {
				return err
			}
			a.follow(a.hunch[node])
			for _, c := range clues[i] {
				if partner := a.personOf[c.partner]; partner != Nobody {
					if a.follow(a.leads(clue{partner, anyTime})); c.period != anyTime {
						a.follow(a.leads(clue{partner, c.period}))
					}
				}
			}
			if leaders := a.best(node, choices); len(leaders) > 0 && leaders[0].weight > 0 {
				all = append(all, choice{node, leaders, leaders[0].weight - max(append(leaders, lead{})[1].weight, 0)})
			}
		}
		slices.SortStableFunc(all, func(x, y choice) int { return cmp.Compare(y.lead, x.lead) })
		taken := make([]bool, a.actual.Nodes)
		a.personOf = Unmatched(a.release.Nodes)
		for _, c := range all[:int(math.Ceil(share*float64(len(all))))] {
			if i := slices.IndexFunc(c.leaders, func(l lead) bool { return !taken[l.person] && l.weight > 0 }); i >= 0 {
				a.personOf[c.node], taken[c.leaders[i].person] = c.leaders[i].person, true
			}
		}
	}
	return nil
}
