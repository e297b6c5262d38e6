package stream

import (
	"math"
	"math/bits"
)

// distinct lists the rows of some holders once each, in order of first use, and
// returns the place in that list of each holder's row.
func distinct(holders []*row) (rows []*row, places []int) {
	known := map[*row]int{}
	places = make([]int, len(holders))
	for i, r := range holders {
		place, ok := known[r]
		if !ok {
			place, known[r], rows = len(rows), len(rows), append(rows, r)
		}
		places[i] = place
	}
	return rows, places
}

// RowSizes returns what size makes of each node's row, whose words before the
// first and after the last are zero.
func (m *Matrix) RowSizes(size func(first int, words []uint64) int) []int {
	rows, sizes := distinct(m.rows)
	shared := make([]int, len(rows))
	for i, r := range rows {
		shared[i] = size(r.first, r.words)
	}
	for node, place := range sizes {
		sizes[node] = shared[place]
	}
	return sizes
}

// Ones is the size of an exact row.
func Ones(_ int, words []uint64) (ones int) {
	for _, word := range words {
		ones += bits.OnesCount64(word)
	}
	return ones
}

// ColumnSizes returns the number of rows that hold each column of an exact matrix.
func (m *Matrix) ColumnSizes() []int {
	rows, places := distinct(m.rows)
	weights := make([]uint64, len(rows))
	for _, place := range places {
		weights[place]++
	}
	words := (len(m.rows) + 63) / 64
	c := columnCounter{sizes: make([]int, 64*words), lanes: make([][8]uint64, words), first: words}
	for i, r := range rows {
		for left := weights[i]; left > 0; {
			weight := min(left, math.MaxUint8-c.load)
			c.add(r, weight)
			left -= weight
		}
	}
	c.flush()
	return c.sizes[:len(m.rows)]
}

// A columnCounter counts eight columns with one addition: byte j of lanes[i][k]
// is the count of column 64i+8j+k since the last flush.
type columnCounter struct {
	sizes      []int
	lanes      [][8]uint64
	load       uint64 // the most that a byte may hold by now
	first, end int    // the lanes in use
}

func (c *columnCounter) add(r *row, weight uint64) {
	const lowBits = 0x0101010101010101
	lanes := c.lanes[r.first:r.end()]
	for i, word := range r.words {
		if word != 0 {
			for k := range &lanes[i] {
				lanes[i][k] += word & lowBits * weight
				word >>= 1
			}
		}
	}
	c.first, c.end = min(c.first, r.first), max(c.end, r.end())
	if c.load += weight; c.load == math.MaxUint8 {
		c.flush()
	}
}

func (c *columnCounter) flush() {
	for i := c.first; i < c.end; i++ {
		for k, lane := range c.lanes[i] {
			for column := 64*i + k; lane != 0; column, lane = column+8, lane>>8 {
				c.sizes[column] += int(lane & 0xff)
			}
		}
		c.lanes[i] = [8]uint64{}
	}
	c.load, c.first, c.end = 0, len(c.lanes), 0
}

// Has reports whether a node's row holds a column.
func (m *Matrix) Has(node, column int) bool { return m.rows[node].has(uint32(column)) }
