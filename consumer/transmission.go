package consumer

import (
	"cmp"
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/tempohash/tempohash/consumer/internal/course"
	"github.com/tempohash/tempohash/formats"
)

const (
	// defaultRuns gives a chance a standard error of at most 5 points.
	defaultRuns = 100
	// maxRuns catches a slip of the keyboard: more would take days, and gain no digit that matters.
	maxRuns = 10_000_000
)

// Transmission makes spreading uncertain. In each run every event is kept with one
// probability, on its own, and a node's outbreak is its component among those kept.
type Transmission struct {
	Probability float64 `json:"probability"`
	// Runs is 100 if zero.
	Runs int `json:"runs"`
	// Seed chooses the runs. They do not depend on the threads or on the order of the events.
	Seed uint64 `json:"seed"`
	// Share is the share of the nodes, from 0 to 1, above which an outbreak is large.
	Share float64 `json:"outbreak_share"`
}

// Outbreaks are the means over the runs of a [Transmission]. The standard errors are those
// of the sampling alone, and NaN if there was one run to sample.
type Outbreaks struct {
	Transmission
	// For each node of the result: its expected size, and the chance of a large outbreak.
	Sizes, StandardErrors, Chances []float64
	// The same for a node that is chosen at random.
	Mean, MeanError, Chance, ChanceError float64
}

// uncertain reports whether any event may fail to pass on.
func (t *Transmission) uncertain() bool { return t != nil && t.Probability < 1 }

func (t *Transmission) check(kind formats.Kind) error {
	switch {
	case t == nil:
	case !(t.Probability >= 0 && t.Probability <= 1):
		return badOption("--transmission is a probability from 0 to 1")
	case t.Runs < 0 || t.Runs > maxRuns:
		return badOption("--runs is from 1 to %d", maxRuns)
	case !(t.Share >= 0 && t.Share < 1):
		return badOption("--outbreak is a share of the nodes, at least 0 and below 1, such as 0.1")
	case kind.Lasts():
		return badOption("with %s, the chance of passing on would depend on the time spent together: leave out --transmission, or give an instant for each stretch of time", kind.Words())
	case kind.Grouped():
		return badOption("with %s, a chance could hold for a whole meeting or for each pair in it: leave out --transmission, or list the pairs who met", kind.Words())
	}
	return nil
}

// A study asks questions of one course, in each run of a transmission if there is one.
type study struct {
	course.Course
	resources formats.Resources
	lottery   *course.Lottery // nil if every event passes on
	runs      int
}

// newStudy takes the names of all nodes of the course. The caller must close the study.
func newStudy(ctx context.Context, c course.Course, names []string, t *Transmission, resources formats.Resources) (s study, err error) {
	s = study{Course: c, resources: resources, runs: 1}
	if t.uncertain() {
		s.runs = cmp.Or(t.Runs, defaultRuns)
		s.lottery, err = course.NewLottery(ctx, c, names, t.Probability, t.Seed, resources.Memory)
	}
	return s, err
}

func (s study) close() {
	if s.lottery != nil {
		s.lottery.Close()
	}
}

// eachRun measures the runs side by side, and has them taken in order, so that no sum
// depends on the number of threads.
func eachRun[T any](ctx context.Context, s study, measure func(course.Course, formats.Resources) (T, error), take func(T)) error {
	if s.lottery == nil {
		measured, err := measure(s.Course, s.resources)
		if err == nil {
			take(measured)
		}
		return err
	}
	each, workers := s.resources, min(s.resources.Workers(), s.runs)
	if each.Memory > 0 { // one run may need all of it
		workers = 1
	}
	each.Threads, each.Progress = s.resources.Workers()/workers, nil
	for first := 0; first < s.runs; first += workers {
		var group errgroup.Group
		measured := make([]T, min(workers, s.runs-first))
		for i := range measured {
			group.Go(func() (err error) {
				measured[i], err = measure(s.lottery.Draw(first+i), each)
				return err
			})
		}
		if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
			return err
		}
		for _, m := range measured {
			take(m)
		}
		s.resources.Report("running", int64(first+len(measured)), int64(s.runs))
	}
	return nil
}

// A sample sums values, and their squared deviations by Welford's method.
type sample struct{ count, sum, squares float64 }

func (m *sample) add(x float64) {
	before := m.mean()
	m.count, m.sum = m.count+1, m.sum+x
	// The conversion forbids a fused multiply-add, which only some processors have.
	m.squares += float64((x - before) * (x - m.mean()))
}

func (m *sample) mean() float64 { return m.sum / max(m.count, 1) }

func (s study) standardError(m sample) float64 {
	if s.lottery == nil {
		return 0
	}
	return math.Sqrt(max(m.squares, 0) / (m.count - 1) / m.count)
}

// outbreaks fills in the sizes of a result, whose nodes are these of the course. Nil means all.
func (s study) outbreaks(ctx context.Context, t Transmission, nodes []int, result *Result) error {
	n := len(result.Nodes)
	t.Runs = cmp.Or(t.Runs, defaultRuns)
	o := &Outbreaks{Transmission: t, Sizes: make([]float64, n), StandardErrors: make([]float64, n), Chances: make([]float64, n)}
	sizes := make([]sample, n)
	var mean, chance sample
	err := eachRun(ctx, s, func(c course.Course, resources formats.Resources) ([]int, error) { return c.Sizes(ctx, resources) }, func(run []int) {
		var sum, large float64
		for u, size := range only(run, nodes) {
			sizes[u].add(float64(size))
			if sum += float64(size); float64(size)/float64(n) > t.Share {
				o.Chances[u]++
				large++
			}
		}
		mean.add(sum / float64(max(n, 1)))
		chance.add(large / float64(max(n, 1)))
	})
	o.Mean, o.MeanError, o.Chance, o.ChanceError = mean.mean(), s.standardError(mean), chance.mean(), s.standardError(chance)
	result.Sizes, result.Outbreaks = make([]int, n), o
	for u, m := range sizes {
		o.Sizes[u], o.StandardErrors[u], o.Chances[u] = m.mean(), s.standardError(m), o.Chances[u]/float64(s.runs)
		result.Sizes[u] = int(math.Round(m.mean()))
	}
	return err
}

// only returns the values of some nodes. Nil means all.
func only[T any](values []T, nodes []int) []T {
	if nodes == nil {
		return values
	}
	some := make([]T, len(nodes))
	for i, u := range nodes {
		some[i] = values[u]
	}
	return some
}
