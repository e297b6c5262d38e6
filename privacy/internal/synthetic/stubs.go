package synthetic

import (
	"math/bits"
	"slices"
	"sort"
)

// A stub is one end of a pair that is yet to be made.
type stub struct {
	at    float64
	node  uint32
	slack float32 // how far it can move without changing its node's timeline much
	grade uint8   // of its node's degree
	out   bool
	taken bool
	tempo uint8 // the slack, in quarter octaves
}

// sortByTime is a radix sort by sixteenths of a step, which keeps the order of ties.
func sortByTime(stubs []stub) []stub {
	const digit = 11
	if len(stubs) < 1<<digit {
		sort.SliceStable(stubs, func(i, j int) bool { return stubs[i].at < stubs[j].at })
		return stubs
	}
	latest := 0.0
	for _, s := range stubs {
		latest = max(latest, s.at)
	}
	spare := make([]stub, len(stubs))
	for shift := 0; shift < bits.Len64(uint64(latest*16)); shift += digit {
		var starts [1<<digit + 1]int
		for _, s := range stubs {
			starts[uint64(s.at*16)>>shift%(1<<digit)+1]++
		}
		for i := 1; i < len(starts); i++ {
			starts[i] += starts[i-1]
		}
		for _, s := range stubs {
			key := uint64(s.at*16) >> shift % (1 << digit)
			spare[starts[key]] = s
			starts[key]++
		}
		stubs, spare = spare, stubs
	}
	return stubs
}

// typicalGap returns the usual time from one stub to the next few, or a step.
func typicalGap(stubs []stub) float64 {
	const few = 8
	gaps := []float64{0}
	for i := few; i < len(stubs); i += 1 + len(stubs)/256 {
		gaps = append(gaps, stubs[i].at-stubs[i-few].at)
	}
	slices.Sort(gaps)
	return max(gaps[len(gaps)/2], 1)
}

// A pairSet is a hash set with open addressing, several times as fast here as a map.
type pairSet []uint64

func newPairSet(pairs int) pairSet { return make(pairSet, 2<<bits.Len(uint(pairs))) }

// slot returns where a link's pair is, or would go. No key is 0, as the ends differ.
func (s pairSet) slot(l link) (slot *uint64, key uint64) {
	key, mask := uint64(min(l.from, l.to))<<32|uint64(max(l.from, l.to)), uint64(len(s)-1)
	i := key * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask)
	for s[i] != 0 && s[i] != key {
		i = (i + 1) & mask
	}
	return &s[i], key
}

func (s pairSet) has(l link) bool {
	slot, key := s.slot(l)
	return *slot == key
}

func (s pairSet) add(l link) {
	slot, key := s.slot(l)
	*slot = key
}
