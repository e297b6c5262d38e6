package synthetic

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A stub is one end of a link that is yet to be made.
type stub struct {
	at   float64 // a clock reading
	node uint32
	role float32 // how likely it is to send
	size float32 // the logarithm of its node's degree
	luck float32 // blurs its rank by degree
}

// A link is a pair of the synthetic network, with one event so far.
type link struct {
	from, to uint32
	at       float64
}

// match gives each node a stub at its first time, one at its last and the rest
// in between, and joins stubs that are close in time.
func (m *Model) match(members []member, random *rand.Rand) []link {
	stubs := make([]stub, 0, m.stubs())
	for node, n := range members {
		turn, size := random.IntN(n.degree), float32(math.Log(float64(n.degree)))
		for i := range n.degree {
			// A node that both sends and receives must do each at least once.
			role := n.role
			if k := (i + turn) % n.degree; n.twoWay() && n.degree > 1 && k < 2 {
				role = 0.01 + 0.98*float64(k)
			}
			part := random.Float64()
			if i < 2 {
				part = float64(i)
			}
			stubs = append(stubs, stub{n.first + part*(n.last-n.first), uint32(node), float32(role), size, float32(random.NormFloat64())})
		}
	}
	slices.SortFunc(stubs, func(a, b stub) int { return cmp.Compare(a.at, b.at) })
	groups := m.group(stubs, members)
	for _, group := range groups {
		sendersFirst(group, random)
	}
	bias := m.calibrate(groups, members)
	links := make([]link, 0, len(stubs)/2)
	for _, group := range groups {
		links = join(links, group, bias)
	}
	return links
}

// group cuts the stubs into short runs. A run also ends after a typical
// lifetime, so that it does not bridge a gap that no node outlives.
func (m *Model) group(stubs []stub, members []member) (groups [][]stub) {
	var lifetimes []float64
	for i := 0; i < len(stubs); i += 1 + len(stubs)/256 {
		n := members[stubs[i].node]
		lifetimes = append(lifetimes, m.clock.between(n.first, n.last))
	}
	slices.Sort(lifetimes)
	horizon := lifetimes[len(lifetimes)*3/4]
	most := 2 * min(max(len(stubs)/128, 2), 16)
	for len(stubs) > 0 {
		size, end := min(2, len(stubs)), m.clock.time(stubs[0].at)+horizon
		for size < len(stubs) && (size == len(stubs)-1 || size < most && m.clock.time(stubs[size].at) <= end) {
			size++
		}
		groups, stubs = append(groups, stubs[:size]), stubs[size:]
	}
	return groups
}

// sendersFirst shuffles a group so that its first half is of the stubs most
// likely to send.
func sendersFirst(group []stub, random *rand.Rand) {
	type keyed struct {
		stub
		key float64
	}
	keys := make([]keyed, 0, 33)
	for _, s := range group {
		role := min(max(float64(s.role), 1e-6), 1-1e-6)
		keys = append(keys, keyed{s, random.ExpFloat64() / random.ExpFloat64() * (1 - role) / role})
	}
	slices.SortFunc(keys, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
	for i, k := range keys {
		group[i] = k.stub
	}
}

// join links the two halves of a group. With a bias above zero, low degrees tend
// to meet high ones, and below zero their like.
func join(links []link, group []stub, bias float64) []link {
	senders, receivers := group[:len(group)/2], group[len(group)/2:]
	rank := func(half []stub, bias float64) {
		key := func(s stub) float32 { return float32(bias)*s.size + s.luck }
		slices.SortFunc(half, func(a, b stub) int { return cmp.Compare(key(a), key(b)) })
	}
	rank(senders, math.Abs(bias))
	rank(receivers, -bias)
	// Where it can, a node avoids itself. An odd stub gives a sender one link more.
	for i := range receivers {
		s := senders[i%len(senders)]
		if j := (i + 1) % len(receivers); s.node == receivers[i].node && j > i {
			receivers[i], receivers[j] = receivers[j], receivers[i]
		}
		r := receivers[i]
		for j := 0; s.node == r.node && j < len(senders); j++ {
			s = senders[j]
		}
		// The time of a link matters more to the end that has fewer of them.
		at := s.at
		if r.size < s.size {
			at = r.at
		}
		links = append(links, link{s.node, r.node, at})
	}
	return links
}

// usualBias is assumed when nothing is measured: in most real networks, nodes of
// few partners lean a little towards hubs.
const usualBias = 0.2

// calibrate returns the bias at which the links have the measured Randić index,
// shrunk towards the usual as far as that is uncertain.
func (m *Model) calibrate(groups [][]stub, members []member) float64 {
	if m.mixing.values == nil {
		return usualBias
	}
	var links []link
	index := func(bias float64) (sum float64) {
		stride := 1 + len(groups)/4096
		for i := 0; i < len(groups); i += stride {
			links = join(links[:0], groups[i], bias)
			for _, l := range links {
				sum += float64(leafWeight(members[l.from].degree) * leafWeight(members[l.to].degree))
			}
		}
		return sum * float64(stride) / (1024 * 1024)
	}
	prior := square(0.03 * float64(len(members)))
	// The noise in the degrees moves the index of the links too.
	trust := prior / (prior + 2*m.mixing.variance())
	target := trust*m.mixing.values[0] + (1-trust)*index(usualBias)
	low, high := -0.5, 2.0
	for range 7 {
		if middle := (low + high) / 2; index(middle) > target {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}
