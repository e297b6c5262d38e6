// Package evaluate compares releases and methods with the exact matrix, on an
// owner's own network, so that the owner can choose parameters.
package evaluate

import (
	"context"
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/publisher"
)

// A Plan says what to measure.
type Plan struct {
	Directed bool
	// Releases are each analysed with each of Fusions. Noise without a window gets
	// the span of the events.
	Releases []publisher.Options
	Fusions  []consumer.Fusion
	Methods  []consumer.Method
	// From and To, if set, are the window that the network was cut to.
	From, To *formats.Time
	// Prefixes splits the events into this many equal parts, and measures the first
	// one, the first two, and so on.
	Prefixes int
	// Runs is the number of runs that each figure is the median of.
	Runs int
	// TailPercent is the share of the nodes that make up the tail.
	TailPercent float64
	Audit       bool
	Resources   formats.Resources
}

// A Row is one method, or one fusion of one release, on one prefix.
type Row struct {
	PrefixPercent float64 `json:"prefix_percent"`
	Nodes         int     `json:"nodes"`
	Events        int     `json:"events"`

	Method consumer.Method `json:"method,omitempty"`
	*Release

	EMDPercent float64 `json:"emd_percent"`
	// TailRecall is nil if the nodes are nobody.
	TailRecall  *float64 `json:"tail_recall"`
	Seconds     float64  `json:"seconds"`
	MemoryBytes float64  `json:"memory_bytes"`
	// The ratios are to the exact matrix.
	TimeRatio   float64 `json:"time_ratio"`
	MemoryRatio float64 `json:"memory_ratio"`
}

// Release is the part of a [Row] that only a release has.
type Release struct {
	Hashes     int             `json:"hashes"`
	Supernodes int             `json:"supernodes"`
	Tick       *formats.Time   `json:"tick,omitempty"`
	Mechanism  string          `json:"mechanism,omitempty"`
	Epsilon    float64         `json:"epsilon,omitempty"`
	Fusion     consumer.Fusion `json:"fusion"`
	GaveUp     bool            `json:"joint_gave_up,omitempty"`
	// Risks has the highest risk of each attack over the runs, by name. Unmeasured
	// names the attacks that a release kept from running.
	Risks      map[string]float64 `json:"risks,omitempty"`
	Unmeasured []string           `json:"unmeasured,omitempty"`
}

// A bench measures on one prefix.
type bench struct {
	Plan
	network  *formats.Network
	from, to formats.Time
	truth    *consumer.Result
	exact    Row
	step     func()
}

// Run carries out a plan. For each prefix, the first row is the exact matrix.
func Run(ctx context.Context, network *formats.Network, plan Plan) ([]Row, error) {
	first, ends, err := prefixEnds(ctx, network, plan.Prefixes)
	if err != nil {
		return nil, err
	}
	report, done := plan.Resources, int64(0)
	total := int64(plan.Prefixes * plan.Runs * (1 + len(plan.Methods) + len(plan.Releases)))
	plan.Resources.Progress = nil
	report.Report("evaluating", 0, total)
	var rows []Row
	for i, end := range ends {
		b := &bench{Plan: plan, from: first, to: end, step: func() { done++; report.Report("evaluating", done, total) }}
		if plan.From != nil {
			b.from = *plan.From
		}
		if plan.To != nil && i == len(ends)-1 {
			b.to = *plan.To
		}
		if b.network, err = network.Window(ctx, nil, &end); err != nil {
			return nil, err
		}
		b.exact = Row{PrefixPercent: 100 * float64(i+1) / float64(len(ends)), Nodes: len(b.network.IDs), Events: b.network.Len()}
		more, err := b.run(ctx)
		if b.network.Close(); err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

// prefixEnds returns the first time, and the time at which each prefix ends.
func prefixEnds(ctx context.Context, network *formats.Network, prefixes int) (first formats.Time, ends []formats.Time, err error) {
	if network.Len() == 0 {
		return first, nil, fmt.Errorf("%w to evaluate: widen --from and --to", formats.ErrNoEvents)
	}
	seen := 0
	err = network.Forward(ctx, func(block []formats.Event) error {
		if seen == 0 {
			first = block[0].T
		}
		for len(ends) < prefixes {
			last := (network.Len()*(len(ends)+1)+prefixes-1)/prefixes - 1
			if last >= seen+len(block) {
				break
			}
			ends = append(ends, block[last-seen].T)
		}
		seen += len(block)
		return nil
	})
	return first, ends, err
}

func (b *bench) run(ctx context.Context) (rows []Row, err error) {
	for _, method := range append([]consumer.Method{consumer.Matrix}, b.Methods...) {
		var samples []sample
		for range b.Runs {
			s, err := measure(func() (*consumer.Result, error) {
				return consumer.Reach(ctx, b.network, consumer.ReachOptions{Directed: b.Directed, Method: method, Resources: b.Resources})
			})
			if err != nil {
				return nil, err
			}
			if b.truth == nil {
				b.truth = s.result
			}
			samples = append(samples, b.score(s, s.result.Nodes))
			b.step()
		}
		row := b.row(samples)
		row.Method = method
		rows = append(rows, row)
	}
	for _, options := range b.Releases {
		more, err := b.releases(ctx, options)
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

// score compares a sample with the truth. ids names its nodes, or is nil if they are nobody.
func (b *bench) score(s sample, ids []string) sample {
	s.emd, s.recall = publisher.Compare(b.truth.Sizes, s.result.Sizes).EMDPercent, -1
	if ids != nil {
		s.recall = tailRecall(b.truth, s.result, ids, b.TailPercent)
	}
	s.result = nil
	return s
}

// tailRecall returns the share of the true tail's places that the estimate's own
// tail fills rightly. A node that ties with the last of the true tail counts as in it.
func tailRecall(truth, estimate *consumer.Result, ids []string, percent float64) float64 {
	tail := truth.Top(max(1, int(percent/100*float64(len(truth.Sizes)))))
	inTail, hits := map[string]bool{}, 0
	for u, size := range truth.Sizes {
		if size >= truth.Sizes[tail[len(tail)-1]] {
			inTail[truth.Nodes[u]] = true
		}
	}
	for _, u := range estimate.Top(len(tail)) {
		if inTail[ids[u]] {
			hits++
		}
	}
	return float64(hits) / float64(len(tail))
}

// row takes the medians. The first row of a bench becomes the yardstick of the others.
func (b *bench) row(samples []sample) Row {
	median := func(of func(sample) float64) float64 {
		var values []float64
		for _, s := range samples {
			values = append(values, of(s))
		}
		slices.Sort(values)
		return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	row := b.exact
	row.EMDPercent = median(func(s sample) float64 { return s.emd })
	row.Seconds, row.MemoryBytes = median(func(s sample) float64 { return s.seconds }), median(func(s sample) float64 { return s.bytes })
	if b.exact.Seconds == 0 {
		b.exact = row
	}
	row.TimeRatio, row.MemoryRatio = row.Seconds/b.exact.Seconds, row.MemoryBytes/b.exact.MemoryBytes
	if recall := median(func(s sample) float64 { return s.recall }); recall >= 0 {
		row.TailRecall = &recall
	}
	return row
}
