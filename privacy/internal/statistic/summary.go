package statistic

import (
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A Summary is all that the statistics read of a network. Its times are in the
// steps of [window.Window.Place].
type Summary struct {
	pairs   []Pair
	nodes   []Profile // by index; those without a partner have degree 0
	degrees []int32   // those of the profiles again, in a list that fits in the cache
	alone   int       // nodes whose events are all self-loops
	// The pairs of node u are listed in byNode[starts[u]:starts[u+1]], in the order of their marks.
	starts  []int
	byNode  []uint32
	workers int // threads that may count at once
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
		// Keeping the k-th with a chance of one in k makes all equally likely: this is reservoir sampling.
		p.steps++
		draw := bulk.Mix(uint64(p.luck)<<32 | uint64(p.steps))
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
	mark       float64
	pair, from uint32 // the pair's place in the list, and who began it
}

// NewSummary keeps pairs, which must be distinct and name nodes below nodes.
func NewSummary(nodes int, pairs []Pair, workers int) *Summary {
	s := &Summary{pairs: pairs, nodes: scratch.Large[Profile](nodes), degrees: make([]int32, nodes), workers: workers}
	bulk.Each(2, workers, func(task int) { [...]func(){s.fillProfiles, s.listByNode}[task]() })
	bulk.Split(nodes, workers, func(from, to int) {
		var spare []stub
		for u, stubs := range s.stubsOf(from, to) {
			spare = slices.Grow(spare, len(stubs))
			bulk.Sort(stubs, spare[:len(stubs)], func(s *stub) uint64 { return bulk.FloatKey(s.mark) })
			for i, stub := range stubs {
				s.byNode[s.starts[u]+i] = stub.pair
			}
		}
	})
	return s
}

func (s *Summary) fillProfiles() {
	for u := range s.nodes {
		s.nodes[u].First = math.Inf(1)
	}
	for i := range s.pairs {
		p := &s.pairs[i]
		for _, u := range [2]uint32{p.from, p.to} {
			n := &s.nodes[u]
			n.Degree++
			if n.First, n.Last = min(n.First, p.first), max(n.Last, p.last); p.mutual {
				n.TwoWay = true
			}
		}
		s.nodes[p.from].Outs++
	}
	for u := range s.nodes {
		n := &s.nodes[u]
		if n.TwoWay = n.TwoWay || 0 < n.Outs && n.Outs < n.Degree; n.Degree == 0 {
			n.First = 0
		}
	}
}

func (s *Summary) listByNode() {
	for i := range s.pairs {
		s.degrees[s.pairs[i].from]++
		s.degrees[s.pairs[i].to]++
	}
	s.starts, s.byNode = make([]int, len(s.degrees)+1), scratch.Large[uint32](2*len(s.pairs))
	for u, degree := range s.degrees {
		s.starts[u+1] = s.starts[u] + int(degree)
	}
	next := slices.Clone(s.starts)
	for i := range s.pairs {
		for _, u := range [2]uint32{s.pairs[i].from, s.pairs[i].to} {
			s.byNode[next[u]] = uint32(i)
			next[u]++
		}
	}
}

// stubsOf yields the nodes in a range, each with its stubs in time order. Those are valid until the next.
func (s *Summary) stubsOf(from, to int) iter.Seq2[int, []stub] {
	// The stubs of several nodes are fetched in one loop, so that their cache misses overlap. So many still fit in the cache.
	const batchStubs = 512
	return func(yield func(int, []stub) bool) {
		var stubs []stub
		for u := from; u < to; {
			end, first := u+1, s.starts[u]
			for end < to && s.starts[end]-first < batchStubs {
				end++
			}
			stubs = slices.Grow(stubs[:0], s.starts[end]-first)[:s.starts[end]-first]
			for i, pair := range s.byNode[first:s.starts[end]] {
				stubs[i] = stub{s.pairs[pair].mark, pair, s.pairs[pair].from}
			}
			for ; u < end; u++ {
				if !yield(u, stubs[s.starts[u]-first:s.starts[u+1]-first]) {
					return
				}
			}
		}
	}
}

// sum cuts so many pairs or nodes into ranges, calls add for each range on one of several threads, and
// returns the total in each cell. Sums of integers are the same in any order.
func (s *Summary) sum(cells, items int, add func(counts []int64, from, to int)) []int64 {
	var mutex sync.Mutex
	totals := make([]int64, cells)
	bulk.Split(items, s.workers, func(from, to int) {
		counts := make([]int64, cells)
		add(counts, from, to)
		mutex.Lock()
		defer mutex.Unlock()
		for cell, count := range counts {
			totals[cell] += count
		}
	})
	return totals
}
