package matrix

import (
	"context"
	"math"
	"sort"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/scratch"
)

// An intersection pulls K matrices back to the nodes, 512 members at a time. Both
// lists are sorted so that a stripe of members needs only the first owners: all
// others hold the whole stripe under every matrix.
type intersection struct {
	matrices   []*Dense
	supernodes [][]uint32
	// A node, with the number of stripes in which any of its rows has a zero.
	members []uint64
	// A node, with the first stripe in which it has a column.
	owners []uint64
	// columns has the K columns of each owner.
	columns []uint32
}

// Intersect is [Count] for matrices that are already computed, and transposed:
// row b has the super-nodes whose component holds b. Node u is super-node
// supernodes[j][u] in matrix j.
func Intersect(ctx context.Context, transposed []*Dense, supernodes [][]uint32, resources formats.Resources) ([]int, error) {
	x := newIntersection(transposed, supernodes)
	stripes := (len(x.members) + kernel.Columns - 1) / kernel.Columns
	workers := resources.Workers()
	if resources.Memory > 0 {
		bytes := int64(len(transposed)) * int64(len(transposed[0].row)*kernel.Columns/8+4*len(x.owners)+4)
		workers = int(max(1, min(int64(workers), resources.Memory/4/bytes)))
	}
	shares := make([][]uint32, min(workers, stripes))
	var next atomic.Int64
	var group errgroup.Group
	for i := range shares {
		group.Go(func() error {
			shares[i] = x.count(func() (stripe int, ok bool) {
				stripe = int(next.Add(1) - 1)
				resources.Report("fusing", int64(min(stripe, stripes)), int64(stripes))
				return stripe, stripe < stripes && ctx.Err() == nil
			})
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	sizes := make([]int, len(x.owners))
	for _, counts := range shares {
		for i, count := range counts {
			sizes[uint32(x.owners[i])] += int(count)
		}
	}
	return sizes, nil
}

func newIntersection(matrices []*Dense, supernodes [][]uint32) *intersection {
	nodes := len(supernodes[0])
	x := &intersection{matrices: matrices, supernodes: supernodes, members: make([]uint64, nodes), owners: make([]uint64, nodes)}
	for u := range x.owners {
		x.members[u], x.owners[u] = uint64(u), math.MaxUint32<<32|uint64(u)
	}
	for j, d := range matrices {
		depths := make([]uint32, len(d.row)+1)
		for s, rows := range d.stripes {
			depths[len(rows)] = uint32(s + 1)
		}
		for place := len(d.row) - 1; place > 0; place-- {
			depths[place] = max(depths[place], depths[place+1])
		}
		for u, b := range supernodes[j] {
			x.members[u] = max(x.members[u], uint64(depths[d.row[b]+1])<<32|uint64(u))
			x.owners[u] = min(x.owners[u], uint64(d.column[b]/kernel.Columns)<<32|uint64(u))
		}
	}
	x.members, x.owners = sortByHighHalf(x.members), sortByHighHalf(x.owners)
	x.columns = make([]uint32, 0, nodes*len(matrices))
	for _, owner := range x.owners {
		for j, d := range matrices {
			x.columns = append(x.columns, d.column[supernodes[j][uint32(owner)]])
		}
	}
	return x
}

// count returns each owner's count over the stripes that next gives, in ascending order.
func (x *intersection) count(next func() (stripe int, ok bool)) []uint32 {
	k, room := len(x.matrices), len(x.matrices[0].stripes)*kernel.Columns
	rows, ones := scratch.Large[kernel.Row](k*room+1), uint32(k*room)
	rows[ones] = allOnes
	counts, whole := make([]uint32, len(x.owners)), make([]uint32, len(x.owners)+1)
	picks, depth, count := make([]uint32, 0, len(x.columns)), 0, kernel.All()[0].Count
	for stripe, ok := next(); ok; stripe, ok = next() {
		members := x.members[stripe*kernel.Columns : min(len(x.members), (stripe+1)*kernel.Columns)]
		if deepest := int(members[len(members)-1] >> 32); deepest != depth {
			depth = deepest
			open := sort.Search(len(x.owners), func(i int) bool { return int(x.owners[i]>>32) >= depth })
			picks = picks[:open*k]
			for i, j := 0, 0; i < len(picks); i, j = i+1, j+1 {
				if j == k {
					j = 0
				}
				pick := uint32(j*room) + x.columns[i]
				if int(x.columns[i]) >= depth*kernel.Columns {
					pick = ones
				}
				picks[i] = pick
			}
		}
		for j, d := range x.matrices {
			var places [kernel.Columns]uint32
			for c, member := range members {
				places[c] = d.row[x.supernodes[j][uint32(member)]]
			}
			for s, source := range d.stripes[:depth] {
				gather(rows[j*room+s*kernel.Columns:][:kernel.Columns], source, places[:len(members)])
			}
		}
		count(rows, picks, k, counts[:len(picks)/k])
		whole[len(picks)/k] += uint32(len(members))
	}
	for i := range counts {
		counts[i], whole[i+1] = counts[i]+whole[i], whole[i+1]+whole[i]
	}
	return counts
}

const ones64 = math.MaxUint64

var allOnes = kernel.Row{ones64, ones64, ones64, ones64, ones64, ones64, ones64, ones64}

// gather transposes the rows of source at these places into 512 rows.
func gather(to, source []kernel.Row, places []uint32) {
	const words = len(kernel.Row{})
	var copies [kernel.Columns]kernel.Row // a loop of nothing but loads lets their cache misses overlap
	for c, place := range places {
		row := &allOnes
		if int(place) < len(source) {
			row = &source[place]
		}
		copies[c%kernel.Columns] = *row
	}
	for word := range words {
		var tiles [words][64]uint64
		for c := range 64 {
			row := &copies[64*word+c]
			tiles[0][c], tiles[1][c], tiles[2][c], tiles[3][c] = row[0], row[1], row[2], row[3]
			tiles[4][c], tiles[5][c], tiles[6][c], tiles[7][c] = row[4], row[5], row[6], row[7]
		}
		for i := range tiles {
			transpose(&tiles[i])
			block := (*[64]kernel.Row)(to[64*i:])
			for a := 0; a < 64; a += 4 {
				block[a][word], block[a+1][word], block[a+2][word], block[a+3][word] = tiles[i][a], tiles[i][a+1], tiles[i][a+2], tiles[i][a+3]
			}
		}
	}
}
