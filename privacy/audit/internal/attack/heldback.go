package attack

import (
	"math"
	"slices"
	"sort"
)

// One pair in heldBackShare tests a matching, which leaves most of them to find it.
const heldBackShare = 4

// heldBack picks the pairs that the search for a copy may not see.
func heldBack(u, v uint32) bool { return mix(pair(min(u, v), max(u, v)))%heldBackShare == 0 }

// A trial is a held-back pair, as the two people that its nodes were matched to.
type trial struct {
	busier, other uint32
	// These are decoys: people who might fit as well without any copying. At about that time the
	// busier one met the bystander, and someone who met the other met the peer. Either may be Nobody.
	bystander, peer uint32
	period          int32
	contacts        float64
}

// decoyReach is how far to look for a decoy, in stubs or trials.
const decoyReach = 64

// trials returns them in the order of their first contacts.
func (a *aligner) trials() (trials []trial) {
	index := map[uint64]int{}
	person := func(node uint32) uint32 {
		if node == Nobody {
			return Nobody
		}
		return a.personOf[node]
	}
	for place, c := range a.release.Contacts {
		x, y := c.U, c.V
		if a.personOf[x] == Nobody || a.personOf[y] == Nobody || !heldBack(x, y) {
			continue
		}
		key := pair(min(x, y), max(x, y))
		if _, known := index[key]; !known {
			if len(a.stubs[a.personOf[x]]) < len(a.stubs[a.personOf[y]]) {
				x, y = y, x
			}
			peer := a.alsoMet(a.alsoMet(y, x, place), y, place)
			index[key], trials = len(trials), append(trials, trial{a.personOf[x], a.personOf[y], person(a.alsoMet(x, y, place)), person(peer), a.periodOf(stub{place: int32(place)}), 0})
		}
		trials[index[key]].contacts++
	}
	return trials
}

// alsoMet returns the matched partner of node x, other than y, who is nearest to a place, or Nobody.
func (a *aligner) alsoMet(x, y uint32, place int) uint32 {
	if x == Nobody {
		return Nobody
	}
	stubs := a.publishedStubs[x]
	at := sort.Search(len(stubs), func(i int) bool { return int(stubs[i].place) >= place })
	for step := range decoyReach {
		for _, i := range [2]int{at - step, at + step} {
			if i >= 0 && i < len(stubs) && stubs[i].partner != y && a.personOf[stubs[i].partner] != Nobody {
				return stubs[i].partner
			}
		}
	}
	return Nobody
}

// stranger returns someone from a later trial who is in no way part of trial i, or Nobody.
func stranger(trials []trial, i int) uint32 {
	t := trials[i]
	for step := 1; step < min(len(trials), decoyReach); step++ {
		if next := trials[(i+step)%len(trials)]; next.busier != t.busier && next.other != t.busier && next.other != t.other {
			return next.other
		}
	}
	return Nobody
}

func (a *aligner) meetings(u, v uint32, period int32) (count float64) {
	if u == Nobody || v == Nobody {
		return 0
	}
	if len(a.stubs[u]) < len(a.stubs[v]) {
		u, v = v, u
	}
	for _, s := range a.during(v, period) {
		if s.partner == u {
			count++
		}
	}
	return count
}

// excess returns how much better than chance the matching predicts the pairs that were held back,
// as a share of those that chance misses, and in deviations. Chance is the best of three decoys.
// A stranger shows that hubs meet everyone, a bystander that all in one room do, and a peer that
// several senders write to the same list.
func (a *aligner) excess() (share, deviations float64) {
	const (
		// slack is how far the square roots of two counts may differ. Chance moves such a root by about 0.5.
		slack = 0.75
		// leastVariance keeps a handful of hits from counting where chance had none.
		leastVariance = 2
	)
	trials := a.trials()
	// Where everyone meets everyone, only when or how often tells pairs apart.
	for _, fits := range []func(t trial, u, v uint32) bool{
		func(t trial, u, v uint32) bool { return a.meetings(u, v, t.period) > 0 },
		func(t trial, u, v uint32) bool {
			count := a.meetings(u, v, anyTime)
			return count > 0 && math.Abs(math.Sqrt(t.contacts)-math.Sqrt(a.kept*count)) < slack
		},
	} {
		var fitted [4]float64
		for i, t := range trials {
			for kind, two := range [4][2]uint32{{t.busier, t.other}, {t.busier, stranger(trials, i)}, {t.other, t.bystander}, {t.busier, t.peer}} {
				if fits(t, two[0], two[1]) {
					fitted[kind]++
				}
			}
		}
		hits, chance := fitted[0], slices.Max(fitted[1:])
		missed := float64(len(trials)) - chance
		if lead := (hits - chance) / math.Sqrt(2*chance*missed/float64(max(len(trials), 1))+leastVariance); lead > deviations {
			share, deviations = (hits-chance)/missed, lead
		}
	}
	return share, deviations
}
