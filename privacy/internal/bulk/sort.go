package bulk

import (
	"math"
	"math/bits"

	"github.com/tempohash/tempohash/formats/scratch"
)

const (
	// digitBits keeps the places that one pass writes to in the processor's cache.
	digitBits = 11
	// spareBits makes the digit of a short list narrower, so that a few items share each of its values.
	spareBits = 2
	// shortList is the longest that is quicker to sort by insertion.
	shortList = 24
	// sharedList is the shortest that is worth several threads.
	sharedList = 1 << 16
)

// Sorted returns the items in the order of their keys, and those with equal keys in their old order.
// It overwrites items, which must hold no pointers. It is a radix sort, highest digit first, and
// several times as fast as one that compares.
func Sorted[T any](items []T, workers int, key func(*T) uint64) []T {
	sorted := scratch.Large[T](len(items))
	radix(items, sorted, true, workers, key)
	return sorted
}

// Sort is [Sorted] in place and on one thread. It works in spare, which must be as long at least.
func Sort[T any](items, spare []T, key func(*T) uint64) {
	radix(items, spare[:len(items)], false, 1, key)
}

// FloatKey returns a key that sorts as x does. x must not be NaN.
func FloatKey(x float64) uint64 {
	key := math.Float64bits(x + 0) // −0 + 0 is 0
	return key ^ (uint64(int64(key)>>63) | 1<<63)
}

// radix deals the items into other by their highest digit, and then sorts those of each digit in the same way.
// It leaves the result in other if move is set, and otherwise in items.
func radix[T any](items, other []T, move bool, workers int, key func(*T) uint64) {
	low, high, inOrder := uint64(math.MaxUint64), uint64(0), true
	if len(items) <= shortList {
		insert(items, key)
	} else {
		for i := range items {
			k := key(&items[i])
			low, high, inOrder = min(low, k), max(high, k), inOrder && k >= high
		}
	}
	if inOrder {
		if move {
			copy(other, items)
		}
		return
	}
	width := min(bits.Len(uint(len(items)))-spareBits, digitBits)
	shift := max(bits.Len64(high-low)-width, 0)
	ends := make([]int, (high-low)>>shift+2)
	for i := range items {
		ends[(key(&items[i])-low)>>shift+1]++
	}
	for digit := 1; digit < len(ends); digit++ {
		ends[digit] += ends[digit-1]
	}
	for i := range items {
		end := &ends[(key(&items[i])-low)>>shift]
		other[*end] = items[i]
		*end++
	}
	if len(items) < sharedList {
		workers = 1
	}
	Each(len(ends)-1, workers, func(digit int) {
		from := 0
		if digit > 0 {
			from = ends[digit-1]
		}
		radix(other[from:ends[digit]], items[from:ends[digit]], !move, 1, key)
	})
}

// insert sorts a short list by insertion, and keeps the order of equal keys.
func insert[T any](items []T, key func(*T) uint64) {
	var keys [shortList]uint64
	for i, item := range items {
		k, place := key(&items[i]), i
		for ; place > 0 && keys[place-1] > k; place-- {
			keys[place], items[place] = keys[place-1], items[place-1]
		}
		keys[place], items[place] = k, item
	}
}
