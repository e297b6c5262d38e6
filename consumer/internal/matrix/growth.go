package matrix

import (
	"context"
	"errors"
	"math/bits"
	"sync/atomic"

	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
)

// Growth returns the number of ones in the component matrix at each of the program's
// [Rules.Stops]. One sweep serves all: at a stop it counts only the rows that changed.
func Growth(ctx context.Context, p *Program, resources formats.Resources) ([]int64, error) {
	g := &growth{stops: p.stops, gains: make([]atomic.Int64, len(p.stops)), changed: make([]bool, p.Nodes), whole: make([]uint8, p.Nodes), memory: resources.Memory}
	for u := range uint32(p.Nodes) {
		g.touch(u)
	}
	c := newCounter(Job{Nodes: p.Nodes, Views: []View{{Program: p}}, Resources: resources})
	c.growth = g
	defer c.close()
	if err := c.plan(ctx); err != nil {
		return nil, err
	}
	if g.probe(c.plans[0], p.Len()); g.full {
		return nil, errors.New("the curve does not fit in memory: raise --memory, or lower --curve-points")
	}
	if err := c.sweep(ctx, c.settle()); err != nil {
		return nil, err
	}
	ones, sum := make([]int64, len(p.stops)), int64(0)
	for i := range ones {
		sum += g.gains[i].Load()
		ones[i] = sum
	}
	return ones, nil
}

// A probe asks for the count of a node's row at a stop, in some bands.
type probe struct {
	bands uint64
	node  uint32
	whole uint8 // the row's label then
}

// probeBytes allows for a probe and for what a few sweepers keep of it.
const probeBytes = 64

// growth follows a plan as it is marked, and lists the probes.
type growth struct {
	stops  []int
	gains  []atomic.Int64 // of ones, since the stop before
	probes [][]probe      // for each stop that is passed
	count  int            // of all probes
	memory int64
	full   bool

	touched []uint32 // the nodes that were written since the last stop
	changed []bool   // the same, as a set
	whole   []uint8  // each node's label at its last probe
}

func (g *growth) touch(row uint32) {
	if int(row) < len(g.changed) && !g.changed[row] {
		g.changed[row], g.touched = true, append(g.touched, row)
	}
}

// probe passes the stops that come after so many ops.
func (g *growth) probe(p *plan, done int) {
	for len(g.probes) < len(g.stops) && g.stops[len(g.probes)] <= done {
		var probes []probe
		if g.full = g.full || g.memory > 0 && int64(g.count+len(g.touched))*probeBytes > g.memory/2; !g.full {
			probes = make([]probe, 0, len(g.touched))
		}
		for _, u := range g.touched {
			// A row that held a whole band still does.
			if bands := p.some[u] &^ p.held[g.whole[u]]; bands != 0 && !g.full {
				probes = append(probes, probe{bands, u, p.whole[u]})
			}
			g.changed[u], g.whole[u] = false, p.whole[u]
		}
		g.probes, g.count, g.touched = append(g.probes, probes), g.count+cap(probes), g.touched[:0]
	}
}

// passOn is [plan.passOn] for the ops that follow so many others, with a halt at each stop.
func (g *growth) passOn(p *plan, ops []kernel.Op, masks *[64]uint64, done int) {
	for from := 0; from < len(ops); {
		to := len(ops)
		if g.probe(p, done+from); len(g.probes) < len(g.stops) {
			to = min(to, g.stops[len(g.probes)]-done)
		}
		p.passOn(ops[from:to], masks, uint(from))
		for _, op := range ops[from:to] {
			if g.touch(op.U()); op.Kind() == kernel.Both {
				g.touch(op.V())
			}
		}
		from = to
	}
}

// A halt is a stop within one band: after so many of its ops, the picks up to here are counted.
type halt struct{ stop, ops, picks int }

// A tally is what a sweeper keeps of the probes of one band.
type tally struct {
	halts                []halt
	nodes, picks, counts []uint32
	known                []uint32 // each node's latest count
	// How far a stripe has come.
	halt, ops, picked int
}

// pickProbes lists a band's probes, once its ops are gathered.
func (s *sweeper) pickProbes(band int) error {
	p, t := s.plans[0], &s.tally
	if t.picks == nil {
		t.nodes, t.picks = make([]uint32, s.growth.count), make([]uint32, s.growth.count)
	}
	t.halts = t.halts[:0]
	n, nodes, picks, local := 0, t.nodes, t.picks, s.local[0]
	for stop, probes := range s.growth.probes {
		before := n
		for _, probe := range probes {
			// Without a branch: a probe of another band is overwritten, and a whole band is read from onesRow.
			nodes[n], picks[n] = probe.node, local[probe.node]&uint32(p.held[probe.whole]>>band&1-1)
			n += int(probe.bands >> band & 1)
		}
		if n > before {
			t.halts = append(t.halts, halt{stop: stop, picks: n})
		}
	}
	t.counts = zeroed(t.counts, n)

	halts, ops := t.halts, 0
	for block := range p.Program.ops.Blocks() {
		needed, err := s.needed(p, band, block)
		if err != nil {
			return err
		}
		for i, word := range needed {
			for first := block*blockOps + 64*i; len(halts) > 0 && s.growth.stops[halts[0].stop] < first+64; halts = halts[1:] {
				halts[0].ops = ops + bits.OnesCount64(word&(1<<(s.growth.stops[halts[0].stop]-first)-1))
			}
			ops += bits.OnesCount64(word)
		}
	}
	for i := range halts {
		halts[i].ops = ops
	}
	return nil
}

// apply runs a stripe's next ops, and counts at each halt among them.
func (s *sweeper) apply(ops []kernel.Op) {
	t := &s.tally
	for ; t.halt < len(t.halts) && t.halts[t.halt].ops <= t.ops+len(ops); t.halt++ {
		h := t.halts[t.halt]
		s.Kernel.Sweep(s.rows, ops[:h.ops-t.ops])
		s.Kernel.Count(s.rows, t.picks[t.picked:h.picks], 1, t.counts[t.picked:h.picks])
		ops, t.ops, t.picked = ops[h.ops-t.ops:], h.ops, h.picks
	}
	s.Kernel.Sweep(s.rows, ops)
	t.ops += len(ops)
}

// addGains turns the counts of a finished task into gains.
func (s *sweeper) addGains() {
	t, i := &s.tally, 0
	t.known = zeroed(t.known, s.Nodes)
	for _, h := range t.halts {
		gain := int64(0)
		for ; i < h.picks; i++ {
			gain += int64(t.counts[i] - t.known[t.nodes[i]])
			t.known[t.nodes[i]] = t.counts[i]
		}
		s.growth.gains[h.stop].Add(gain)
	}
}
