package attack

import (
	"math"
	"slices"
	"sort"
)

// A clock guesses which true contact each published one comes from. A contact's place is its
// index in time order.
type clock struct {
	place func(published int) int
	// doubt is how many places the guess may be off, either way.
	doubt int
}

// drift returns about how far contacts shift when others are lost at random.
func drift(truth *Graph) int { return int(math.Sqrt(float64(len(truth.Contacts)))/2) + 1 }

// clocks returns the guesses that are worth a try: that the release has the true times, perhaps
// shifted, and that it follows all the true contacts in order, or their first or last part.
func clocks(truth, release *Graph, sameTicks bool) (all []clock) {
	actual, narrow := float64(len(truth.Contacts)), drift(truth)
	// Moving contacts in time, or losing whole nodes, shifts them by a share of their number.
	const shiftShare = 32 // about 3%
	wide := max(len(truth.Contacts)/shiftShare, 2*narrow)
	shifted := func(shift int64, doubt int) clock {
		return clock{doubt: doubt, place: func(i int) int {
			from, to := truth.tick(release.Contacts[i].T + shift)
			return (from + to) / 2
		}}
	}
	if sameTicks {
		all = append(all, shifted(0, 1), shifted(0, narrow), shifted(truth.Contacts[0].T-release.Contacts[0].T, narrow), shifted(truth.Span()-release.Span(), narrow))
	}
	spread := func(start, share float64, doubt int) clock {
		return clock{doubt: doubt, place: func(i int) int {
			from, to := release.tick(release.Contacts[i].T)
			return int(actual * (start + share*float64(from+to)/float64(2*len(release.Contacts))))
		}}
	}
	all = append(all, spread(0, 1, narrow), spread(0, 1, wide))
	const step = 0.1       // so that one guess is within the wide doubt
	const leastShare = 0.5 // of the true contacts that a part may cover; each guess costs a search
	for share := max(float64(len(release.Contacts))/actual, leastShare); share < 1-step/2 && !sameTicks; share += step {
		all = append(all, spread(0, share, wide), spread(1-share, share, wide))
	}
	return all
}

// resetClock returns a clock that follows the pairs matched so far. In each stretch of the
// release it is off by the median of how far their nearest true contacts are.
func (a *aligner) resetClock() *clock {
	const (
		stretches = 24 // each is then about as long as the wide doubt
		enough    = 5  // offsets, for a median that two wrong matches do not spoil
	)
	var offsets [stretches][]int
	old, published := a.clock, len(a.release.Contacts)
	for place, c := range a.release.Contacts {
		u, v := a.personOf[c.U], a.personOf[c.V]
		if u == Nobody || v == Nobody || heldBack(c.U, c.V) {
			continue
		}
		if len(a.stubs[u]) < len(a.stubs[v]) {
			u, v = v, u
		}
		guess, stubs := old.place(place), a.stubs[v]
		next := sort.Search(len(stubs), func(i int) bool { return int(stubs[i].place) >= guess })
		// Busy pairs have a contact near any guess, and so tell nothing.
		if near := meetingsAround(stubs, next, u); len(near) == 1 || len(near) == 2 {
			offsets[place*stretches/published] = append(offsets[place*stretches/published], near[place%len(near)]-guess)
		}
	}
	var medians [stretches]float64
	for i, found := range offsets {
		if slices.Sort(found); len(found) >= enough {
			medians[i] = float64(found[len(found)/2])
		}
	}
	return &clock{doubt: max(old.doubt/2, min(old.doubt, drift(a.actual))), place: func(i int) int {
		along := min(max(float64(i)*stretches/float64(published)-0.5, 0), stretches-1)
		low := min(int(along), stretches-2)
		return max(old.place(i)+int(medians[low]+(along-float64(low))*(medians[low+1]-medians[low])), 0)
	}}
}

// meetingsAround returns the places of the stubs with one partner, among those near an index.
func meetingsAround(stubs []stub, index int, partner uint32) (places []int) {
	const reach = 64 // stubs either way, which bounds the work at a hub
	for _, s := range stubs[max(index-reach, 0):min(index+reach, len(stubs))] {
		if s.partner == partner {
			places = append(places, int(s.place))
		}
	}
	return places
}
