package synthetic

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/tempohash/tempohash/formats/scratch"
	"github.com/tempohash/tempohash/privacy/internal/bulk"
)

// A probe estimates a draw's mean component size under many waiting limits. It serves
// only to compare draws, so it follows a sample of the sources, and keeps a limit only
// roughly. An exact run for each limit would take far longer than the fit.
type probe struct {
	nodes    int
	events   []link // in time order
	directed bool
	watch    *watch
}

func (m *Model) newProbe(drawn network) probe {
	return probe{drawn.nodes, bulk.Sorted(slices.Clone(drawn.events), m.watch.Workers(), linkTime), m.window.Directed, &m.watch}
}

// thinned returns the probe without a share of the pairs.
func (p probe) thinned(share float64, random *rand.Rand) probe {
	salt := random.Uint64() | 1
	// The top 53 bits of a pair's hash are a uniform number, the same for all its events.
	p.events = slices.DeleteFunc(slices.Clone(p.events), func(e link) bool {
		key := bulk.PairKey(e.from, e.to) * salt
		return float64((key^key>>32)*goldenRatio>>11) < share*(1<<53)
	})
	return p
}

// A row has a bit for each of the sources of one sweep.
type row [4]uint64

const rowBits = 64 * len(row{})

func (r *row) add(other *row) {
	r[0], r[1], r[2], r[3] = r[0]|other[0], r[1]|other[1], r[2]|other[2], r[3]|other[3]
}

// A carrier is a node in a sweep. Time is cut into epochs, and it passes on the sources that reached it in the current
// one (fresh) and the one before (stale). ever has all that have reached it.
type carrier struct {
	fresh, stale, ever row
	epoch              int64
	source             int      // its bit, plus one
	_                  [16]byte // so that it lies in two cache lines, not three
}

func (c *carrier) holds(epoch int64) (held row) {
	switch epoch - c.epoch {
	case 0:
	case 1:
		c.fresh, c.stale = row{}, c.fresh
	default:
		c.fresh, c.stale = row{}, row{}
	}
	c.epoch, held = epoch, c.fresh
	if held.add(&c.stale); c.source > 0 {
		held[(c.source-1)/64] |= 1 << ((c.source - 1) % 64)
	}
	return held
}

// means returns the logarithm of the mean size under each wait. If the run is stopped, some are left at 0.
func (p probe) means(waits []float64) []float64 {
	const mostWorkers = 4 // each needs carriers of its own, which take up to 100 MB
	means, workers := make([]float64, len(waits)), min(p.watch.Workers(), mostWorkers, len(waits))
	bulk.Each(workers, workers, func(worker int) {
		carriers := scratch.Large[carrier](p.nodes)
		for i := worker; i < len(waits) && !p.watch.stopped(); i += workers {
			means[i] = p.mean(carriers, waits[i])
		}
	})
	return means
}

func (p probe) mean(carriers []carrier, wait float64) float64 {
	const work = 1 << 16 // events swept for each wait, unless one sweep has more
	sweeps := max(min(work/(len(p.events)+1), (p.nodes+rowBits-1)/rowBits), 1)
	sources, reached := min(sweeps*rowBits, p.nodes), 0
	for first := 0; first < sources; first += rowBits {
		clear(carriers)
		// Nodes are in order of arrival, so even steps through them are a fair sample.
		for k := first; k < min(first+rowBits, sources); k++ {
			c := &carriers[(2*k+1)*p.nodes/(2*sources)]
			c.source = k - first + 1
			c.ever = c.holds(0)
		}
		p.sweep(carriers, wait)
		for node := range carriers {
			for _, word := range carriers[node].ever {
				reached += bits.OnesCount64(word)
			}
		}
	}
	return math.Log(float64(reached) / float64(sources))
}

// fetchCarriers brings the nodes of some events into the cache.
func fetchCarriers(carriers []carrier, events []link) {
	var fetched uint64
	for _, e := range events {
		from, to := &carriers[e.from], &carriers[e.to]
		fetched += from.fresh[0] + uint64(from.epoch) + to.fresh[0] + uint64(to.epoch)
	}
	runtime.KeepAlive(fetched)
}

func (p probe) sweep(carriers []carrier, wait float64) {
	const epochsPerWait = 1.5 // a node passes something on for one to two epochs, so that is the wait on average
	var passed []row
	for rest := p.events; len(rest) > 0; {
		// Simultaneous events do not chain.
		tie, epoch := 0, int64(rest[0].at/wait*epochsPerWait)
		for passed = passed[:0]; tie < len(rest) && rest[tie].at == rest[0].at; tie++ {
			if ahead := rest[tie:]; len(ahead)%fetchedAtOnce == 0 {
				fetchCarriers(carriers, ahead[:fetchedAtOnce])
			}
			from, to := carriers[rest[tie].from].holds(epoch), carriers[rest[tie].to].holds(epoch)
			if !p.directed {
				from.add(&to)
			}
			passed = append(passed, from)
		}
		for i, e := range rest[:tie] {
			carriers[e.to].fresh.add(&passed[i])
			if carriers[e.to].ever.add(&passed[i]); !p.directed {
				carriers[e.from].fresh.add(&passed[i])
				carriers[e.from].ever.add(&passed[i])
			}
		}
		rest = rest[tie:]
	}
}
