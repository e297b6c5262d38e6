package matrix

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats/scratch"
)

// maxBands lets one word say in which bands an op is needed.
const maxBands = 64

// maskBlocks is how many blocks one thread may label ahead of the one that sorts their masks by band.
const maskBlocks = 4

// A View is a program seen from the nodes of a larger network, as a hashed file
// is: node u has the row Rows[u]. Nil Rows is the identity.
type View struct {
	Program *Program
	Rows    []uint32
}

func (v View) row(node uint32) uint32 {
	if v.Rows == nil {
		return node
	}
	return v.Rows[node]
}

// A layout puts the nodes in column order, and splits the stripes into bands:
// runs of stripes that are swept with one list of ops.
type layout struct {
	columns        []uint32
	stripes, bands int
}

// newLayout orders nodes by when they join the backbones, so that a row goes
// from all zeros to all ones in a band within a short stretch of the sweep.
func newLayout(nodes int, plans []*plan) layout {
	keys := make([]uint64, nodes)
	for u := range keys {
		position := uint32(math.MaxUint32)
		for _, p := range plans {
			position = min(position, p.position(p.levels[p.row(uint32(u))]))
		}
		keys[u] = uint64(position)<<32 | uint64(u)
	}
	l := layout{columns: make([]uint32, nodes), stripes: (nodes + kernel.Columns - 1) / kernel.Columns}
	for column, key := range sortByHighHalf(keys) {
		l.columns[column] = uint32(key)
	}
	l.bands = min(maxBands, (l.stripes+1)/2)
	return l
}

// band returns a band's first stripe, and the one after its last.
func (l layout) band(band int) (from, to int) {
	return band * l.stripes / l.bands, (band + 1) * l.stripes / l.bands
}

// nodes returns the nodes whose columns are in a range of stripes.
func (l layout) nodes(from, to int) []uint32 {
	return l.columns[from*kernel.Columns : min(to*kernel.Columns, len(l.columns))]
}

// A plan says which of a program's ops each band needs.
type plan struct {
	View
	*backbone
	// The labels of each row at the end. some has a bit for each band in which the
	// row holds any column. whole indexes held, and says of which bands it holds all.
	some  []uint64
	whole []uint8
	// held lists the sets of bands that the backbone holds whole, each within the next.
	held [1 << 8]uint64
	// needed has a block for each block of ops: for each band in turn, a bit for each op.
	needed *scratch.Log[uint64]
	counts [maxBands]int // of the bits
	warmed uint64        // see warmOps
	growth *growth       // or nil
}

// all returns the bands that a row is known to hold whole.
func (p *plan) all(row uint32) uint64 { return p.held[p.whole[row]] }

// mark runs the program on labels. An op is needed in a band unless its result
// is all ones, which no needed op then reads, or it leaves zeros as they were.
func (p *plan) mark(ctx context.Context, l layout, allowance int64, progress func(ops int)) error {
	p.some, p.whole, p.needed = scratch.Large[uint64](p.Program.Rows), scratch.Large[uint8](p.Program.Rows), scratch.NewLog[uint64](allowance)
	lowest := make([]uint32, l.bands) // the level at which the backbone holds all of a band
	for band := range lowest {
		lowest[band] = math.MaxUint32
		for _, node := range l.nodes(l.band(band)) {
			row := p.row(node)
			p.some[row] |= 1 << band
			lowest[band] = min(lowest[band], p.levels[row])
		}
	}
	level, change, whole := p.top, p.top, uint8(0)
	// Labels follow from those before, but another thread can sort their masks by band.
	var group errgroup.Group
	labelled, spare := make(chan []uint64, maskBlocks), make(chan []uint64, maskBlocks)
	for range maskBlocks {
		spare <- nil
	}
	group.Go(func() error { return p.file(labelled, spare, l.bands) })
	err := p.Program.ops.Each(ctx, false, func(block int, ops []kernel.Op) error {
		all := reuse(<-spare, (len(ops)+63)/64*64)
		clear(all)
		for word := range len(all) / 64 {
			masks := (*[64]uint64)(all[word*64:]) // first what each op gets from being on the backbone
			for on := p.on[block*blockOps/64+word]; on != 0; on &= on - 1 {
				if level == change {
					whole++
					p.held[whole], change = heldAt(lowest, level)
				}
				masks[bits.TrailingZeros64(on)%64], level = uint64(whole), level-1
			}
			if some := ops[word*64 : min(word*64+64, len(ops))]; p.growth == nil {
				p.passOn(some, masks, 0)
			} else {
				p.growth.passOn(p, some, masks, block*blockOps+word*64)
			}
		}
		labelled <- all
		progress(len(ops))
		return nil
	})
	close(labelled)
	return cmp.Or(group.Wait(), err)
}

// file turns each block's masks into a block of needed, and hands them back.
func (p *plan) file(labelled <-chan []uint64, spare chan<- []uint64, bands int) (err error) {
	var needed []uint64
	for all := range labelled {
		words := len(all) / 64
		if cap(needed) < words*bands {
			needed = make([]uint64, words*bands)
		}
		needed = needed[:words*bands]
		for word := range words {
			masks := (*[64]uint64)(all[word*64:])
			transpose(masks)
			for band, mask := range masks[:bands] {
				needed[band*words+word] = mask
				p.counts[band] += bits.OnesCount64(mask)
			}
		}
		if spare <- all; err == nil {
			needed, err = p.needed.Cycle(needed)
		}
	}
	return err
}

// heldAt returns the bands that the backbone holds whole at a level, and the
// next level at which that changes.
func heldAt(lowest []uint32, level uint32) (held uint64, change uint32) {
	for band, low := range lowest {
		if low >= level {
			held |= 1 << band
		} else {
			change = max(change, low)
		}
	}
	return held, change
}

// passOn applies up to 64 ops to the labels. Op i holds at least held[masks[first+i]],
// and that mask becomes the bands that need it.
func (p *plan) passOn(ops []kernel.Op, masks *[64]uint64, first uint) {
	some, whole := p.some, p.whole[:len(p.some)]
	if len(some) >= warmRows {
		sum := uint64(0)
		for _, op := range ops {
			sum += some[op.U()] + some[op.V()] + uint64(whole[op.U()]+whole[op.V()])
		}
		p.warmed = sum
	}
	for i, op := range ops {
		u, v, mask := op.U(), op.V(), &masks[(first+uint(i))%64]
		someU, someV, wholeU, wholeV := some[u], some[v], uint64(whole[u]), uint64(whole[v])
		if op.Kind() == kernel.Copy {
			some[u], whole[u] = someV, uint8(max(wholeV, *mask))
			*mask = (someU | someV) &^ p.all(u)
			continue
		}
		// Without a branch, since ties mix the two kinds unpredictably.
		both := -uint64(op.Kind() & kernel.Both)
		someU, wholeU = someU|someV, max(wholeU, wholeV, *mask)
		someV, wholeV = someV|someU&both, max(wholeV, wholeU&both)
		some[u], some[v], whole[u], whole[v] = someU, someV, uint8(wholeU), uint8(wholeV)
		*mask = someV &^ p.held[uint8(wholeU)]
	}
}
