package attack

import (
	"cmp"
	"context"
	"slices"
	"sort"
)

// Neighbourhood counts the people whose own node is the one whose partners' degrees
// are nearest to theirs. Nearest, because a few false contacts in the rebuilt
// network would spoil nearly every exact match.
func Neighbourhood(ctx context.Context, truth, release *Graph, nodeOf Matching) (hits int64, err error) {
	wanted, published := truth.profiles(), release.profiles()
	signatures := release.Neighbourhoods()
	owners, bySum := signatures.owners(), release.Active()
	slices.SortFunc(bySum, func(a, b uint32) int { return cmp.Compare(published[a].sum, published[b].sum) })
	for person, own := range nodeOf {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if own == Nobody || wanted[person].sum == 0 || owners.of(signatures[own]) != own {
			continue
		}
		// A node is at least as far away as its sum is.
		p, alone := &wanted[person], true
		gap := p.distance(&published[own], p.sum+published[own].sum)
		from := sort.Search(len(bySum), func(i int) bool { return published[bySum[i]].sum >= p.sum-gap })
		for i := from; gap > 0 && alone && i < len(bySum) && published[bySum[i]].sum <= p.sum+gap; i++ {
			alone = bySum[i] == own || p.distance(&published[bySum[i]], gap) > gap
		}
		if alone {
			hits++
		}
	}
	return hits, nil
}

// A profile has the degrees of a node's partners, highest first. With direction,
// those that it receives from are a second list.
type profile struct {
	lists [2][]int32
	sum   int64
}

func (g *Graph) profiles() []profile {
	profiles, degrees, receiving := make([]profile, g.Nodes), g.degrees(), g.receiving()>>63
	for _, p := range g.pairs() {
		u, v := ends(p)
		a, b := &profiles[u], &profiles[v]
		a.lists[0], a.sum = append(a.lists[0], degrees[v]), a.sum+int64(degrees[v])
		b.lists[receiving], b.sum = append(b.lists[receiving], degrees[u]), b.sum+int64(degrees[u])
	}
	for i := range profiles {
		for _, list := range profiles[i].lists {
			slices.Sort(list)
			slices.Reverse(list)
		}
	}
	return profiles
}

// distance adds up the differences place by place, and stops once it passes limit.
func (p *profile) distance(q *profile, limit int64) (sum int64) {
	for side, a := range p.lists {
		b := q.lists[side]
		if len(a) < len(b) {
			a, b = b, a
		}
		for i := 0; i < len(a) && sum <= limit; i++ {
			difference := a[i]
			if i < len(b) {
				difference -= b[i]
			}
			sum += int64(max(difference, -difference))
		}
	}
	return sum
}
