package stream

import "slices"

// rowBytes is the memory that a row takes beside its words.
const rowBytes = 48

// A row is a set of columns. It never changes while it has holders, so nodes with
// equal sets can share one, and an event between those is seen to do nothing.
type row struct {
	stamp   uint64 // rises with each new set, and is never used again
	holders int
	first   int // the words before this one, and after the last, are zero
	words   []uint64
}

func (r *row) end() int { return r.first + len(r.words) }

func (r *row) has(column uint32) bool {
	i := int(column/64) - r.first
	return i >= 0 && i < len(r.words) && r.words[i]>>(column%64)&1 != 0
}

// contains looks at the newest columns first, since rows differ most in those.
func (r *row) contains(other *row) bool {
	if other.first < r.first || other.end() > r.end() {
		return false
	}
	theirs := other.words
	ours := r.words[other.first-r.first:][:len(theirs)]
	for i := len(theirs) - 1; i >= 0; i-- {
		if theirs[i]&^ours[i] != 0 {
			return false
		}
	}
	return true
}

// A pool makes rows, and reuses the room of those that nobody holds.
type pool struct {
	stamps uint64
	free   []*row
	bytes  int64
	// known remembers lately seen pairs of stamps whose union is the first. Directed
	// rows converge without becoming equal, and this is what spares their events.
	known [][4][2]uint64
}

// make returns a row without holders, whose words are yet to be filled in.
func (p *pool) make(first, end int) *row {
	var r *row
	if last := len(p.free) - 1; last >= 0 {
		r, p.free = p.free[last], p.free[:last]
	} else {
		r, p.bytes = new(row), p.bytes+rowBytes
	}
	length := end - first
	if room := cap(r.words); room < length || room > 2*length+8 {
		r.words = slices.Grow([]uint64(nil), length)
		p.bytes += 8 * int64(cap(r.words)-room)
	}
	p.stamps++
	r.stamp, r.first, r.words = p.stamps, first, r.words[:length]
	return r
}

// put makes a holder let go of its row, if it has one, and hold r.
func (p *pool) put(holder **row, r *row) {
	old := *holder
	r.holders++
	if *holder = r; old == nil {
		return
	}
	if old.holders--; old.holders == 0 {
		p.free = append(p.free, old)
	}
}

// maxBuckets keeps the known pairs to 4 MB, and is all that the top 16 bits of a hash can name.
const maxBuckets = 1 << 16

// remember makes room to know a few pairs for each of this many nodes.
func (p *pool) remember(nodes int) {
	if len(p.known) < min(2*nodes, maxBuckets) {
		p.known = make([][4][2]uint64, max(16, 2*len(p.known)))
	}
}

func (p *pool) bucket(a, b *row) *[4][2]uint64 {
	const golden = 0x9e3779b97f4a7c15
	return &p.known[(a.stamp*golden+b.stamp)*golden>>48&uint64(len(p.known)-1)]
}

// absorbs reports whether the union of a and b is known to be a.
func (p *pool) absorbs(a, b *row) bool {
	pair, bucket := [2]uint64{a.stamp, b.stamp}, p.bucket(a, b)
	return bucket[0] == pair || bucket[1] == pair || bucket[2] == pair || bucket[3] == pair
}

// union returns a or b if it can, and else a new row that must be put somewhere. Of
// two equal rows it returns the older, so that all equal nodes come to share one.
func (p *pool) union(a, b *row) *row {
	switch {
	case a == b || p.absorbs(a, b):
		return a
	case a.contains(b) && (a.stamp < b.stamp || !b.contains(a)):
		bucket := p.bucket(a, b)
		*bucket = [4][2]uint64{{a.stamp, b.stamp}, bucket[0], bucket[1], bucket[2]}
		return a
	case b.contains(a):
		return b
	}
	if len(a.words) < len(b.words) {
		a, b = b, a
	}
	r := p.make(min(a.first, b.first), max(a.end(), b.end()))
	clear(r.words[:a.first-r.first])
	copy(r.words[a.first-r.first:], a.words)
	clear(r.words[a.end()-r.first:])
	words := r.words[b.first-r.first:][:len(b.words)]
	for i, word := range b.words {
		words[i] |= word
	}
	return r
}
