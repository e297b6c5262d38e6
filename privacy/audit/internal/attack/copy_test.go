package attack

import (
	"math/rand/v2"
	"testing"
)

// gatherings has groups that meet for a while, several at once: everyone with everyone, or a few senders with a list.
func gatherings(seed uint64, lists bool) *Graph {
	const groups, atOnce, size, senders, length = 20, 5, 14, 4, 300
	random := rand.New(rand.NewPCG(seed, 0))
	var contacts []Contact
	for t := range int64(groups * length) {
		u, v := random.Uint32N(size), random.Uint32N(size)
		if lists {
			u, v = u%senders, senders+v%(size-senders)
		}
		if first := (uint32(t/length) + random.Uint32N(atOnce)) % groups * size; u != v {
			contacts = append(contacts, Contact{first + u, first + v, t})
		}
	}
	return NewGraph(groups*size, false, contacts)
}

// Any matching of a group to the right group carries its pairs over.
func TestGroupsThatLookAlikeAreNoCopy(t *testing.T) {
	for _, lists := range []bool{false, true} {
		truth := gatherings(1, lists)
		for seed, want := range map[uint64]bool{1: true, 2: false} {
			found, err := FindCopy(t.Context(), truth, gatherings(seed, lists), Unmatched(truth.Nodes), true)
			if err != nil || found != nil != want {
				t.Errorf("lists %v: want a copy: %v, got %d nodes, %v", lists, want, found.Len(), err)
			}
		}
	}
}
