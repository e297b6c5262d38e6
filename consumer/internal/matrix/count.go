package matrix

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/budget"
	"github.com/tempohash/tempohash/consumer/internal/kernel"
	"github.com/tempohash/tempohash/formats"
)

// A Job asks for the size of each node's component: the nodes that are in it
// under every view. One view gives the exact matrix, and K the paper's fusion.
type Job struct {
	Nodes int
	Views []View
	// Only the stripes whose number leaves Shard when divided by Shards are
	// counted. Zero Shards means all.
	Shard, Shards int
	Resources     formats.Resources
	// Kernel is the fastest one if left out.
	Kernel kernel.Kernel
}

// Counts is the answer to a [Job].
type Counts struct {
	Sizes []int
	// Layout identifies which node has which column. The shards of one Layout add up.
	// It is set only for a sharded Job.
	Layout [sha256.Size]byte
}

type counter struct {
	Job
	layout
	tuning
	plans []*plan
	// For each band, a bit for each node: whether its size has to be counted.
	open        [maxBands][]uint64
	done, total atomic.Int64
	kept        *Dense  // if set, open rows are stored here instead of counted
	growth      *growth // if set, rows are also counted at stops
}

func newCounter(job Job) *counter {
	if job.Kernel.Name == "" {
		job.Kernel = kernel.All()[0]
	}
	return &counter{Job: job, tuning: tuned}
}

// Count does a job.
func Count(ctx context.Context, job Job) (Counts, error) {
	return newCounter(job).count(ctx)
}

func (c *counter) count(ctx context.Context) (Counts, error) {
	defer c.close()
	if err := c.plan(ctx); err != nil {
		return Counts{}, err
	}
	counts := Counts{Sizes: c.settle()}
	if c.Shards > 0 {
		raw, _ := binary.Append(nil, binary.LittleEndian, c.columns) // cannot fail on integers
		counts.Layout = sha256.Sum256(raw)
	}
	return counts, c.sweep(ctx, counts.Sizes)
}

func (c *counter) plan(ctx context.Context) error {
	for _, view := range c.Views {
		c.plans = append(c.plans, &plan{View: view, growth: c.growth})
	}
	err := c.eachPlan(func(p *plan) (err error) {
		p.backbone, err = findBackbone(ctx, p.Program)
		return err
	})
	if err != nil {
		return err
	}
	c.layout = newLayout(c.Nodes, c.plans)
	allowance := budget.Log(c.Resources.Memory, len(c.plans))
	var done, total atomic.Int64
	for _, p := range c.plans {
		total.Add(int64(p.Program.Len()))
	}
	return c.eachPlan(func(p *plan) error {
		return p.mark(ctx, c.layout, allowance, func(ops int) { c.Resources.Report("planning", done.Add(int64(ops)), total.Load()) })
	})
}

func (c *counter) eachPlan(do func(*plan) error) error {
	var group errgroup.Group
	group.SetLimit(c.Resources.Workers())
	for _, p := range c.plans {
		group.Go(func() error { return do(p) })
	}
	return group.Wait()
}

func (c *counter) close() {
	for _, p := range c.plans {
		if p.needed != nil {
			p.needed.Close()
		}
	}
}

// own returns this shard's stripes in a band.
func (c *counter) own(band int) []int {
	var stripes []int
	for stripe, to := c.band(band); stripe < to; stripe++ {
		if c.Shards == 0 || stripe%c.Shards == c.Shard {
			stripes = append(stripes, stripe)
		}
	}
	return stripes
}

// settle returns what the labels alone say of each size, and notes the bands
// that they leave open.
func (c *counter) settle() []int {
	// widths[i][b] is the number of columns in the bands that byte i of a label names.
	var widths [maxBands / 8][256]int
	for band := range c.bands {
		width := 0
		for _, stripe := range c.own(band) {
			width += len(c.nodes(stripe, stripe+1))
		}
		for b := range 256 {
			widths[band/8][b] += width * (b >> (band % 8) & 1)
		}
		c.open[band] = make([]uint64, (c.Nodes+63)/64)
	}
	sizes := make([]int, c.Nodes)
	for first := 0; first < c.Nodes; first += 64 {
		var masks [64]uint64
		for u := first; u < min(first+64, c.Nodes); u++ {
			some, all := uint64(math.MaxUint64), uint64(math.MaxUint64)
			for _, p := range c.plans {
				row := p.row(uint32(u))
				some, all = some&p.some[row], all&p.all(row)
			}
			masks[u-first] = some &^ all
			for i := range widths {
				sizes[u] += widths[i][byte(all>>(8*i))]
			}
		}
		transpose(&masks)
		for band := range c.bands {
			c.open[band][first/64] = masks[band]
		}
	}
	return sizes
}

// cost is roughly the time that one stripe of a band takes.
func (c *counter) cost(band int) int64 {
	open, ops := 0, 0
	for _, word := range c.open[band] {
		open += bits.OnesCount64(word)
	}
	for _, p := range c.plans {
		ops += p.counts[band]
	}
	if c.growth != nil {
		ops += 1 + c.growth.count/c.bands
	}
	return int64(ops + open*len(c.plans))
}

// A task is some stripes of one band.
type task struct {
	band    int
	stripes []int
	cost    int64 // of each
}

// tasksEach is the fewest tasks for each worker, so that none waits long for another's last.
const tasksEach = 4

// tasks returns the work, largest first so that the workers finish together. A
// band is split only if it would keep one worker busy for too long.
func (c *counter) tasks(workers int) []task {
	var whole, tasks []task
	for band := range c.bands {
		if t := (task{band, c.own(band), c.cost(band)}); len(t.stripes) > 0 && t.cost > 0 {
			whole = append(whole, t)
			c.total.Add(t.cost * int64(len(t.stripes)))
		}
	}
	for _, t := range whole {
		for stripes := range slices.Chunk(t.stripes, int(max(2, c.total.Load()/int64(tasksEach*workers)/t.cost))) {
			tasks = append(tasks, task{t.band, stripes, t.cost})
		}
	}
	slices.SortFunc(tasks, func(a, b task) int {
		return cmp.Compare(b.cost*int64(len(b.stripes)), a.cost*int64(len(a.stripes)))
	})
	return tasks
}

func (c *counter) sweep(ctx context.Context, sizes []int) error {
	workers := c.Resources.Workers()
	if c.Resources.Memory > 0 { // the rest is for the IDs, the labels and the lists of ops
		workers = int(max(1, min(int64(workers), c.Resources.Memory/3/c.workerBytes())))
	}
	tasks := c.tasks(workers)
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	sweepers := make([]*sweeper, min(workers, len(tasks)))
	for i := range sweepers {
		group.Go(func() error {
			sweepers[i] = newSweeper(c, budget.Log(c.Resources.Memory, workers))
			for t := next.Add(1); t <= int64(len(tasks)); t = next.Add(1) {
				if err := sweepers[i].do(ctx, tasks[t-1]); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, s := range sweepers {
		for u, size := range s.sizes {
			sizes[u] += int(size)
		}
	}
	return nil
}

// workerBytes is the most that a sweeper holds beside its list of ops: for each node its size,
// its count and its picks, and for each row a stripe of it and its number.
func (c *counter) workerBytes() int64 {
	bytes := 1 + int64(c.Nodes)*int64(12+4*len(c.plans))
	for _, p := range c.plans {
		bytes += int64(p.Program.Rows) * (kernel.Columns/8 + 8)
	}
	return bytes
}
