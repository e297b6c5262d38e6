package nodes

import "hash/maphash"

// multiplier is odd and differs between runs, so that no file can be made to
// crowd one part of a table.
var multiplier = maphash.String(seed, "") | 1

// slots is a hash table with linear probing, at most half full.
type slots struct {
	all  []slot // a power of two of them
	used int
}

type slot struct {
	key  uint32
	node uint32 // plus one, or zero in a free slot
}

func (s *slots) home(key uint32) uint64 {
	mixed := uint64(key) * multiplier
	return (mixed ^ mixed>>32) * 0x9e3779b97f4a7c15 >> 32
}

func (s *slots) at(i uint64) *slot { return &s.all[i&uint64(len(s.all)-1)] }

// find returns the first slot with key, or the free one where it belongs.
func (s *slots) find(key uint32) *slot {
	for i := s.home(key); ; i++ {
		if found := s.at(i); found.node == 0 || found.key == key {
			return found
		}
	}
}

// reserve makes room for one more entry.
func (s *slots) reserve() {
	if 2*s.used >= len(s.all) {
		s.grow()
	}
}

func (s *slots) grow() {
	old := s.all
	s.all = make([]slot, max(firstSlots, 2*len(old)))
	for _, moved := range old {
		if moved.node == 0 {
			continue
		}
		i := s.home(moved.key)
		for s.at(i).node != 0 {
			i++
		}
		*s.at(i) = moved
	}
}
