package attack

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// searchClues limits the search, whatever the size of the network.
	searchClues = 12_000
	// The excess is the share of the held-back pairs that a matching predicts, among those that
	// chance does not. A copy has at least leastExcess, and is leastDeviations standard deviations
	// above chance. Honest releases of public networks reached 0.21.
	leastExcess, leastDeviations = 0.35, 5
)

// The share of its matches that each round of [aligner.align] keeps. They rise, since matches
// grow surer, and begin higher where the start is better.
var (
	firstRounds = []float64{0.3, 0.4, 0.5, 0.6, 0.7, 0.8}
	laterRounds = []float64{0.5, 0.6, 0.7, 0.8}
	// finalRounds match all nodes, once a copy is found.
	finalRounds = []float64{0.6, 0.7, 0.8, 0.9, 0.9, 1, 1, 1}
)

// A comparison sets a release beside the true network.
type comparison struct {
	actual, release             *Graph
	actualStubs, publishedStubs [][]stub
	shownStubs                  [][]stub  // of the pairs that are not held back
	activity                    []float32 // the logarithm of each person's contacts
	kept                        float64   // published contacts for each true one
}

// FindCopy returns each person's node if the release is a copy of the true network, and otherwise
// nil. The copy may be renamed, may have lost contacts or nodes, and may have others moved or made up.
//
// Any two networks can be made to look somewhat alike. So the search sees only most pairs, and
// its matching must then predict the others. seeds is a matching to try among others, and
// sameTicks says that equal times mean the same in both graphs.
func FindCopy(ctx context.Context, truth, release *Graph, seeds Matching, sameTicks bool) (Matching, error) {
	if len(truth.Contacts) == 0 || len(release.Contacts) == 0 {
		return nil, nil
	}
	c := compare(truth, release)
	busiest := byActivity(c.publishedStubs)
	core, byRank := c.core(busiest), Unmatched(release.Nodes)
	for rank, person := range byActivity(c.actualStubs) {
		if rank < len(busiest) {
			byRank[busiest[rank]] = person
		}
	}
	starts := []*aligner{c.newAligner(nil, seeds.Inverse(release.Nodes)), c.newAligner(nil, byRank)}
	for _, guess := range clocks(truth, release, sameTicks) {
		starts = append(starts, c.newAligner(&guess, nil))
	}
	best, most, err := tryAll(ctx, starts, core)
	if err != nil || most < leastExcess {
		return nil, err
	}
	err = best.align(ctx, busiest, false, finalRounds...)
	return best.personOf.Inverse(truth.Nodes), err
}

// tryAll gives each start a few rounds, and the most promising ones more. It returns the best, with its excess.
func tryAll(ctx context.Context, starts []*aligner, core []uint32) (best *aligner, most float64, err error) {
	const (
		finalists = 2 // in case the first rounds rank a wrong start highest
		resets    = 3 // each halves a clock's doubt
	)
	promise := map[*aligner]float64{}
	for _, a := range starts {
		if err := a.align(ctx, core, true, firstRounds...); err != nil {
			return nil, 0, err
		}
		_, promise[a] = a.excess()
		clear(a.known)
	}
	slices.SortStableFunc(starts, func(a, b *aligner) int { return cmp.Compare(promise[b], promise[a]) })
	for _, a := range starts[:finalists] {
		for range resets {
			if a.clock != nil {
				a = a.newAligner(a.resetClock(), a.personOf)
			}
			if err := a.align(ctx, core, true, laterRounds...); err != nil {
				return nil, 0, err
			}
			if excess, deviations := a.excess(); excess > most && deviations > leastDeviations {
				best, most = a, excess
			}
		}
	}
	return best, most, nil
}

func compare(truth, release *Graph) *comparison {
	c := &comparison{
		actual: truth, release: release, actualStubs: truth.stubs(), publishedStubs: release.stubs(),
		kept: float64(len(release.Contacts)) / float64(len(truth.Contacts)),
	}
	for _, stubs := range c.actualStubs {
		c.activity = append(c.activity, float32(math.Log(float64(len(stubs)))))
	}
	for node, stubs := range c.publishedStubs {
		c.shownStubs = append(c.shownStubs, slices.DeleteFunc(slices.Clone(stubs), func(s stub) bool { return heldBack(uint32(node), s.partner) }))
	}
	return c
}

// byActivity returns the nodes that have a contact, the busiest first.
func byActivity(stubs [][]stub) (nodes []uint32) {
	for u := range stubs {
		if len(stubs[u]) > 0 {
			nodes = append(nodes, uint32(u))
		}
	}
	slices.SortStableFunc(nodes, func(u, v uint32) int { return cmp.Compare(len(stubs[v]), len(stubs[u])) })
	return nodes
}

// core returns the nodes to search among: the busiest, each with a held-back partner, since in a
// large network they may not meet each other.
func (c *comparison) core(busiest []uint32) (nodes []uint32) {
	chosen, clues := make([]bool, c.release.Nodes), 0
	for _, node := range busiest {
		partner, most := node, 0
		for _, s := range c.publishedStubs[node] {
			if shown := len(c.shownStubs[s.partner]); shown > most && heldBack(node, s.partner) {
				partner, most = s.partner, shown
			}
		}
		for _, u := range []uint32{node, partner} {
			if !chosen[u] {
				nodes, chosen[u], clues = append(nodes, u), true, clues+min(len(c.shownStubs[u]), mostClues)
			}
		}
		if clues >= searchClues {
			break
		}
	}
	return nodes
}

// Copied counts the true contacts that a release has under a matching, whatever their times.
func Copied(truth, release *Graph, nodeOf Matching) (hits int64) {
	left := map[uint64]int{}
	for _, c := range release.Contacts {
		left[pair(c.U, c.V)]++
	}
	for _, c := range truth.Contacts {
		u, v := nodeOf[c.U], nodeOf[c.V]
		if !release.Directed && u > v {
			u, v = v, u
		}
		if left[pair(u, v)] > 0 {
			left[pair(u, v)]--
			hits++
		}
	}
	return hits
}
