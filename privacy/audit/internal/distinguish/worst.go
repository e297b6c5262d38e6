package distinguish

import (
	"math"
	"slices"
)

// end is the last time of the networks on which readings are attacked. It is about a
// year in seconds, so that the rhythm of days is read too.
const end = 1<<25 - 1

// crowd returns a network with hubs and repeats. Which statistics are read depends on its size.
func crowd(nodes int) (s sketch) {
	const hubEvery = 200 // nodes, which gives a hub far more partners than the others' three
	for i := range nodes {
		node, at := numbered("node", i), int64(i)*end/int64(nodes)
		next, hub := numbered("node", (i+1)%nodes), numbered("hub", i/hubEvery)
		s = append(s, event{node, next, at}, event{next, node, min(at+end/8, end)}, event{hub, node, at})
	}
	return s
}

// atBoth gives each target the same surroundings.
func atBoth(around func(target string) sketch) sketch {
	return slices.Concat(around(targets[0]), around(targets[1]))
}

func hubsOf(partners int) sketch {
	return atBoth(func(target string) sketch { return star(target, target, partners, 0) })
}

// series returns enough meetings, a gap apart, for a pair to weigh all it can.
func series(gap int64) (s sketch) {
	const fullWeight = 17 // see [statistic.Pauses]
	for i := range int64(fullWeight) {
		s = append(s, meetings(i*gap)...)
	}
	return s
}

// turned is a pair that changes both nodes' last times and roles.
func turned() Neighbours {
	rest := sketch{{"x", targets[0], 0}, {targets[1], "y", 0}}
	return rest.plus("a pair whose events change both nodes' profiles", meetings(end))
}

// worstPairs has, for each statistic, the neighbours that move it by as much as its proof
// allows. Where that depends on the bins there are several, and the attack takes the worst.
func worstPairs() map[string][]Neighbours {
	moved := []Neighbours{sketch{}.either("a pair that meets at another time", meetings(0), meetings(end))}
	worst := map[string][]Neighbours{
		"degrees":  {sketch{}.plus("a pair of new nodes", meetings(0))},
		"times":    moved,
		"rhythm":   moved,
		"profiles": {turned()},
		"repeats":  {sketch{}.either("a pair that meets once or twice", meetings(0), meetings(0, end))},
		"pauses":   {sketch{}.either("a pair with short or long pauses", series(1), series(end/16))},
		"bursts":   {hubsOf(8).plus("a pair of hubs, long after their bursts", meetings(end))},
		"mixing":   {hubsOf(8).plus("a pair of hubs", meetings(0))},
		"relays":   {sketch{{"x", targets[0], 0}, {targets[1], "y", end}}.plus("a pair that makes both nodes relays", meetings(end/2))},
		"cycles":   {sketch{{targets[0], "x", 0}, {"x", targets[1], 0}}.plus("a pair that closes a cycle", meetings(0))},
	}

	core := atBoth(func(target string) sketch { return star(target, "hub", 8, 0) })
	for i := range 8 {
		core = append(core, star(numbered("hub", i), "leaf", 16, 0)...)
	}
	worst["strengths"] = []Neighbours{core.plus("a lasting pair among partners of hubs", meetings(0, end))}

	// One more partner takes a node of these degrees to the top one of 2, 3, 4 or 5 classes.
	for _, degree := range []int{3, 30, 227, 2048} {
		worst["access"] = append(worst["access"], hubsOf(degree).plus("a pair of hubs that have only leaves", meetings(0)))
	}

	for gap := int64(2); gap < end; gap *= 2 {
		hurried := atBoth(func(target string) (s sketch) {
			for i, at := range []int64{0, gap} {
				partner := numbered(target, i)
				s = append(s, event{target, partner, at}, event{partner, numbered(partner, 0), at})
			}
			return s
		})
		worst["haste"] = append(worst["haste"], hurried.plus("a pair that meets within both nodes' bursts", meetings(1)))
	}

	const mostPartners = 64 // of a node whose triangles count
	cliques := hubsOf(mostPartners)
	for i := range mostPartners {
		cliques = append(cliques, atBoth(func(target string) sketch { return star(numbered(target, i), target, i, 0) })...)
	}
	worst["triangles"] = []Neighbours{cliques.plus("a pair that joins two cliques", meetings(0))}
	return worst
}

// worstPeople has hubs of many sizes, since a hub matters most once it fills a cap, and the
// caps are chosen with noise. They serve for every tally.
func worstPeople(mostPartners int) (all []Neighbours) {
	for partners := 4; partners <= mostPartners; partners *= 2 {
		all = append(all, people(partners, end)...)
	}
	return all
}

// crowdOf returns a crowd whose nodes times ε are so many, within what is quick to measure.
func crowdOf(signal, epsilon float64) sketch {
	const least, most = 4, 200_000
	return crowd(int(min(max(math.Ceil(signal/epsilon), least), most)))
}
