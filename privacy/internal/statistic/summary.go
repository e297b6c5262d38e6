package statistic

import (
	"context"
	"hash/fnv"
	"math"
	"slices"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/window"
)

// A Summary is all that the statistics read of a network. Its times are in the
// steps of [window.Window.Place].
type Summary struct {
	pairs []Pair
	nodes []Profile // by index; those without a partner have degree 0
	alone int       // nodes whose events are all self-loops
	// The stubs of node u are stubs[starts[u]:starts[u+1]], in time order.
	starts []int
	stubs  []stub
}

// A Pair describes the events between two different nodes, given to it in time order.
type Pair struct {
	first, last float64
	// mark is the time of one of its events, picked by luck. It stands for the pair
	// wherever a pair may count only once.
	mark float64
	// from and to give the direction of its first event.
	from, to uint32
	luck     uint32  // a hash of the two IDs
	steps    uint32  // in how many steps it has an event
	pause    float32 // the time from one of those to the next, picked by luck
	mutual   bool    // its events go both ways
}

// NewPair returns a pair with its first event.
func NewPair(from, to uint32, at float64, luck uint32) Pair {
	return Pair{first: at, last: at, mark: at, from: from, to: to, luck: luck, steps: 1}
}

// Add takes one more event, which is not earlier than any before.
func (p *Pair) Add(from uint32, at float64) {
	if p.mutual = p.mutual || from != p.from; math.Floor(at) > math.Floor(p.last) && p.steps < math.MaxUint32 {
		// Keeping the k-th with a chance of one in k makes all equally likely.
		p.steps++
		draw := mix(uint64(p.luck)<<32 | uint64(p.steps))
		if uint32(draw)%p.steps == 0 {
			p.mark = at
		}
		if uint32(draw>>32)%(p.steps-1) == 0 {
			p.pause = float32(at - p.last)
		}
	}
	p.last = at
}

// octaves returns the base-2 logarithm of how long the pair lasts, or 0.
func (p *Pair) octaves() float64 { return math.Log2(max(p.last-p.first, 1)) }

// mix is the finaliser of SplitMix64. No guarantee depends on its quality.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A Profile describes a node by its own pairs.
type Profile struct {
	First, Last float64
	Degree      int32 // the number of its pairs
	Outs        int32 // of those, how many began with an event from it
	// TwoWay says that it both sends and receives.
	TwoWay bool
}

// A stub is a pair as one of its two nodes sees it.
type stub struct {
	mark float64
	pair uint32
	out  bool
}

// summarizeWindow reads the events in the window.
func summarizeWindow(ctx context.Context, raw *formats.Network, w window.Window) (*Summary, error) {
	var pairs []Pair
	index, looped, lucks := map[uint64]int{}, make([]bool, len(raw.IDs)), lucksOf(raw.IDs)
	err := raw.Forward(ctx, func(block []formats.Event) error {
		for _, e := range block {
			if !w.Holds(e.T) {
				continue
			}
			if e.U == e.V {
				looped[e.U] = true
				continue
			}
			at, key := w.Place(e.T), uint64(min(e.U, e.V))<<32|uint64(max(e.U, e.V))
			i, known := index[key]
			if !known {
				index[key], pairs = len(pairs), append(pairs, NewPair(e.U, e.V, at, uint32(mix(lucks[e.U]+lucks[e.V]))))
				continue
			}
			p := &pairs[i]
			// If it begins both ways at once, the order of the rows must not decide.
			if p.Add(e.U, at); at == p.first && e.U != p.from && precedes(e.U, e.V, lucks, raw.IDs) {
				p.from, p.to = e.U, e.V
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s := NewSummary(len(raw.IDs), pairs)
	for u, n := range s.nodes {
		if looped[u] && n.Degree == 0 {
			s.alone++
		}
	}
	return s, nil
}

// lucksOf returns a fixed hash of each ID.
func lucksOf(ids []string) []uint64 {
	lucks, hash := make([]uint64, len(ids)), fnv.New64a()
	for u, id := range ids {
		hash.Reset()
		hash.Write([]byte(id))
		lucks[u] = mix(hash.Sum64())
	}
	return lucks
}

func precedes(u, v uint32, lucks []uint64, ids []string) bool {
	return lucks[u] < lucks[v] || lucks[u] == lucks[v] && ids[u] < ids[v]
}

// NewSummary keeps pairs, which must be distinct and name nodes below nodes.
func NewSummary(nodes int, pairs []Pair) *Summary {
	s := &Summary{pairs: pairs, nodes: make([]Profile, nodes), starts: make([]int, nodes+1), stubs: make([]stub, 2*len(pairs))}
	for i := range pairs {
		p := &pairs[i]
		for _, u := range [2]uint32{p.from, p.to} {
			n := &s.nodes[u]
			if n.Degree++; n.Degree == 1 {
				n.First = p.first
			}
			n.First, n.Last, n.TwoWay = min(n.First, p.first), max(n.Last, p.last), n.TwoWay || p.mutual
		}
		s.nodes[p.from].Outs++
	}
	for u := range s.nodes {
		n := &s.nodes[u]
		n.TwoWay = n.TwoWay || 0 < n.Outs && n.Outs < n.Degree
		s.starts[u+1] = s.starts[u] + int(n.Degree)
	}
	next := slices.Clone(s.starts)
	for i := range pairs {
		p := &pairs[i]
		s.stubs[next[p.from]], s.stubs[next[p.to]] = stub{p.mark, uint32(i), true}, stub{p.mark, uint32(i), false}
		next[p.from]++
		next[p.to]++
	}
	for u := range s.nodes {
		slices.SortFunc(s.stubsOf(u), func(a, b stub) int {
			switch {
			case a.mark < b.mark:
				return -1
			case a.mark > b.mark:
				return 1
			}
			return 0
		})
	}
	return s
}

func (s *Summary) stubsOf(u int) []stub { return s.stubs[s.starts[u]:s.starts[u+1]] }
