package synthetic

import (
	"math"

	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// The fit draws many networks, so of a large one it draws only a sample of the nodes. All sizes
// here are those of the model, and so come from the noisy readings.

const (
	// A hub with more than one in hubShare of a sample's stubs would make it unlike the whole.
	hubShare = 64
	// topDegree is about the lowest of the top class, so a hub that is shrunk to it keeps its class.
	topDegree = 2048
	// One node in safeStride may stand for the rest, however few are around at a time.
	safeStride = 8
	// A sparser sample must have so many nodes around at a time, for even hubs to have a choice of partners.
	leastCrowd = 2 * topDegree
	// A hub is shrunk to one partner in partnerChoice of the sample's nodes that are around at a time, but not below topDegree.
	partnerChoice = 4
)

// sample chooses the nodes of the next draws: all, or evenly by degree if they have more
// than so many stubs. A hub with a good part of them all must keep its partners, and so
// limits the sampling. Where that would take too long, such hubs are shrunk instead.
func (d *drawer) sample(most int) {
	wanted := (d.stubs + most - 1) / most
	stride, largest := max(min(wanted, d.stubs/(hubShare*d.degrees[0])), 1), math.MaxInt32
	if d.stubs > wholeStubs && stride < wanted {
		crowd := int(d.present())
		if sparsest := min(wanted, max(crowd/leastCrowd, safeStride)); stride < sparsest {
			stride, largest = sparsest, max(min(safeStride*topDegree, crowd/sparsest/partnerChoice), topDegree)
		}
	}
	d.chosen = d.chosen[:0]
	owed := 0.5 // the part of a hub that is due to the sample, starting at a half so as to round
	for i, n := range d.population {
		if int(n.Degree) <= largest {
			if i%stride == stride/2 {
				d.chosen = append(d.chosen, n)
			}
			continue
		}
		// A hub that is shrunk is the likelier to be chosen, so hubs keep their share of the stubs.
		degree := max(n.Degree/int32(stride), int32(largest))
		if owed += float64(n.Degree) / float64(stride) / float64(degree); owed >= 1 {
			d.chosen, owed = append(d.chosen, n.shrunk(degree)), owed-1
		}
	}
	d.arrange()
}

// present returns how many nodes are present at a time, on average over the clock.
func (d *drawer) present() (nodes float64) {
	const enough = 4096 // nodes, for a mean within a few percent
	step := len(d.population)/enough + 1
	for i := step / 2; i < len(d.population); i += step {
		nodes += float64(step) * (d.clock.read(d.population[i].Last) - d.clock.read(d.population[i].First))
	}
	return nodes
}

func (n member) shrunk(degree int32) member {
	n.Degree, n.Outs = degree, int32(int64(n.Outs)*int64(degree)/int64(n.Degree))
	return n
}

// miniature chooses nodes with about so many stubs, however that shrinks the hubs.
func (d *drawer) miniature(stubs int) {
	const fewest = 150 // nodes, so that a dense network stays dense
	stride := max(min(d.stubs/stubs, len(d.population)/fewest), 1)
	most := int32(max(len(d.population)/stride/2, 1))
	d.chosen = d.chosen[:0]
	for i := stride / 2; i < len(d.population); i += stride {
		n := d.population[i]
		if n.Degree > most && stride > 1 {
			n = n.shrunk(most)
		}
		d.chosen = append(d.chosen, n)
	}
	d.arrange()
}

// arrange orders the chosen nodes, and finds where their stubs go.
func (d *drawer) arrange() {
	d.starts = append(d.starts[:0], 0)
	// Nodes that live at one time are then near in memory.
	d.chosen = bulk.Sorted(d.chosen, d.watch.Workers(), func(n *member) uint64 { return bulk.FloatKey(n.First) })
	for node, n := range d.chosen {
		d.starts = append(d.starts, d.starts[node]+int(n.Degree))
	}
	d.stride = float64(d.stubs) / float64(d.starts[len(d.chosen)])
}
