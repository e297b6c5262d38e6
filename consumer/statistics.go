package consumer

import (
	"cmp"
	"math"
	"slices"
)

// A Distribution lists each size that occurs, smallest first.
type Distribution []Frequency

// A Frequency is the number of nodes that have one size.
type Frequency struct {
	Size  int `json:"size"`
	Nodes int `json:"nodes"`
}

// NewDistribution counts sizes.
func NewDistribution(sizes []int) Distribution {
	// True sizes lie between 1 and n, and are counted without sorting.
	counts, others := make([]int32, len(sizes)+1), map[int]int{}
	for _, size := range sizes {
		if uint(size) < uint(len(counts)) {
			counts[size]++
		} else {
			others[size]++
		}
	}
	d := Distribution{}
	for size, nodes := range counts {
		if nodes > 0 {
			d = append(d, Frequency{size, int(nodes)})
		}
	}
	for size, nodes := range others {
		d = append(d, Frequency{size, nodes})
	}
	slices.SortFunc(d, func(a, b Frequency) int { return cmp.Compare(a.Size, b.Size) })
	return d
}

// Nodes returns the number of nodes.
func (d Distribution) Nodes() (nodes int) {
	for _, f := range d {
		nodes += f.Nodes
	}
	return nodes
}

// Sum returns the sum of all sizes: the number of ones in the component matrix.
func (d Distribution) Sum() (sum int64) {
	for _, f := range d {
		sum += int64(f.Size) * int64(f.Nodes)
	}
	return sum
}

// Mean returns the mean size, or zero if there are no nodes.
func (d Distribution) Mean() float64 { return float64(d.Sum()) / float64(max(1, d.Nodes())) }

// Quantile returns the smallest size that a share q of the nodes do not exceed,
// or zero if there are no nodes. Quantile(1) is the largest.
func (d Distribution) Quantile(q float64) (size int) {
	left := q * float64(d.Nodes())
	for _, f := range d {
		if size, left = f.Size, left-float64(f.Nodes); left <= 0 {
			break
		}
	}
	return size
}

// EMD returns the earth mover's distance between two distributions, in nodes:
// the mean gap between their quantiles. An empty one counts as all zeros.
func (d Distribution) EMD(other Distribution) float64 {
	if len(d) == 0 || len(other) == 0 {
		return d.Mean() + other.Mean()
	}
	n, m := float64(d.Nodes()), float64(other.Nodes())
	var distance float64
	var below, otherBelow, last int
	for len(d) > 0 || len(other) > 0 {
		gap := math.Abs(float64(below)/n - float64(otherBelow)/m)
		var f Frequency
		if len(other) == 0 || len(d) > 0 && d[0].Size <= other[0].Size {
			f, d, below = d[0], d[1:], below+d[0].Nodes
		} else {
			f, other, otherBelow = other[0], other[1:], otherBelow+other[0].Nodes
		}
		distance, last = distance+gap*float64(f.Size-last), f.Size
	}
	return distance
}

// Top returns the tail of the distribution: the indices of the n nodes with the
// largest sizes, largest first. Equal sizes are in order of name.
func (r *Result) Top(n int) []int {
	if n = min(n, len(r.Sizes)); n <= 0 {
		return nil
	}
	least, left := 0, n
	for _, f := range slices.Backward(NewDistribution(r.Sizes)) {
		if least, left = f.Size, left-f.Nodes; left <= 0 {
			break
		}
	}
	var top []int
	for u, size := range r.Sizes {
		if size >= least {
			top = append(top, u)
		}
	}
	slices.SortFunc(top, func(a, b int) int {
		return cmp.Or(cmp.Compare(r.Sizes[b], r.Sizes[a]), cmp.Compare(r.Nodes[a], r.Nodes[b]))
	})
	return top[:n]
}
