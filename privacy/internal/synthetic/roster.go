package synthetic

import (
	"math"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
)

// A roster knows whom each node has met so far, and which of its stubs are left.
type roster struct {
	seats []seat // one for each node, and one that marks the end
	// Each node has a stretch of entries, as long as its degree. Its partners fill that from the
	// front, in the order met, as the places of its stubs make way for them.
	entries []int32
	// busyPairs has the pairs of two busy nodes, whose partners would take too long to search.
	// Those of the very busiest are in hubPairs instead.
	busyPairs pairSet
	hubPairs  hubTable
}

// A seat is all that matching often asks about one node, so that one cache miss fetches it.
type seat struct {
	// Its partners are entries[start:start+met], and its stubs that are left begin at entries[left].
	start, met, left int32
	firstGrade       float32 // of its first partner
	// A link outside these times would make its life much longer. The node
	// would then join times that nothing joins in the data.
	earliest, latest float64
}

// busyDegree is the most partners that are quicker to search than a hash table: they fill two cache lines.
const busyDegree = 32

// newRoster takes stubs in time order. A life may grow by half at each end, and by grace more.
func newRoster(members []member, stubs []stub, grace float64) roster {
	r := roster{seats: scratch.Large[seat](len(members) + 1), entries: scratch.Large[int32](len(stubs))}
	next, busyStubs := make([]int32, len(members)), 0
	for node := range members {
		n, s := &members[node], &r.seats[node]
		s.left, next[node], r.seats[node+1].start = s.start, s.start, s.start+n.Degree
		leeway := (n.Last-n.First)/2 + grace
		if n.Degree == 1 {
			leeway = math.Inf(1) // the node moves with its one pair
		} else if n.Degree > busyDegree {
			busyStubs += int(n.Degree)
		}
		s.earliest, s.latest = n.First-leeway, n.Last+leeway
	}
	for i := range stubs {
		r.entries[next[stubs[i].node]] = int32(i)
		next[stubs[i].node]++
	}
	r.busyPairs, r.hubPairs = newPairSet(busyStubs/2), newHubTable(members)
	return r
}

func (r *roster) degree(node uint32) int32 { return r.seats[node+1].start - r.seats[node].start }

// nextStub returns the earliest that a node has left, or none.
func (r *roster) nextStub(node uint32) int {
	if left := r.seats[node].left; left < r.seats[node+1].start {
		return int(r.entries[left])
	}
	return none
}

// take removes one of the stubs that a node has left. It is nearly always the earliest.
func (r *roster) take(node uint32, stub int) {
	s := &r.seats[node]
	for i, earlier := s.left+1, r.entries[s.left]; earlier != int32(stub); i++ {
		r.entries[i], earlier = earlier, r.entries[i]
	}
	s.left++
}

// meet records a new pair. Each of its nodes must have had a stub taken for it.
func (r *roster) meet(u, v uint32) {
	for _, ends := range [2][2]uint32{{u, v}, {v, u}} {
		s := &r.seats[ends[0]]
		r.entries[s.start+s.met] = int32(ends[1])
		s.met++
	}
	if r.hubPairs.covers(u, v) {
		r.hubPairs.add(u, v)
	} else if min(r.degree(u), r.degree(v)) > busyDegree {
		r.busyPairs.add(u, v)
	}
}

func (r *roster) haveMet(u, v uint32) bool {
	if r.degree(u) > busyDegree {
		if r.hubPairs.covers(u, v) {
			return r.hubPairs.has(u, v)
		}
		if r.degree(v) > busyDegree {
			return r.busyPairs.has(u, v)
		}
		u, v = v, u
	}
	s := &r.seats[u]
	return slices.Contains(r.entries[s.start:s.start+s.met], int32(v))
}
