// Package evaluate compares releases and methods with the exact matrix, on an
// owner's own network, so that the owner can choose parameters.
package evaluate

import (
	"context"
	"fmt"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/publisher"
)

// A Plan says what to measure.
type Plan struct {
	Directed bool
	// Releases are each analysed with each of Fusions. Noise without a window gets
	// the span of the events. A minimal one is asked only with no waiting limit.
	Releases []publisher.Options
	Fusions  []consumer.Fusion
	Methods  []consumer.Method
	// Waits are the waiting limits that everything is measured under. Nil stands for none.
	Waits []*formats.Time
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

// A Row is one method, or one fusion of one release, on one prefix and under one waiting limit.
type Row struct {
	PrefixPercent float64 `json:"prefix_percent"`
	Nodes         int     `json:"nodes"`
	Events        int     `json:"events"`

	MaxWait *formats.Time   `json:"max_wait,omitempty"`
	Method  consumer.Method `json:"method,omitempty"`
	*Release

	EMDPercent float64 `json:"emd_percent"`
	// TailRecall is nil if the nodes are nobody.
	TailRecall  *float64 `json:"tail_recall"`
	Seconds     float64  `json:"seconds"`
	MemoryBytes float64  `json:"memory_bytes"`
	// The ratios are to the exact matrix.
	TimeRatio   float64 `json:"time_ratio"`
	MemoryRatio float64 `json:"memory_ratio"`

	// RelativePercent is the distance of EMDPercent, in percent of the true mean size.
	RelativePercent float64 `json:"relative_percent"`
	TrueMean        float64 `json:"true_mean"`
	Mean            float64 `json:"mean"`
	// Covered is the share of the runs whose interval held the true mean, or nil if they
	// had none. IntervalRatio is its high end over its low one.
	Covered       *float64 `json:"covered,omitempty"`
	IntervalRatio float64  `json:"interval_ratio,omitempty"`
}

// Release is the part of a [Row] that only a release has.
type Release struct {
	Hashes     int             `json:"hashes"`
	Supernodes int             `json:"supernodes"`
	Tick       *formats.Time   `json:"tick,omitempty"`
	Mechanism  string          `json:"mechanism,omitempty"`
	Unit       string          `json:"unit,omitempty"`
	Epsilon    float64         `json:"epsilon,omitempty"`
	Fusion     consumer.Fusion `json:"fusion"`
	GaveUp     bool            `json:"joint_gave_up,omitempty"`
	// Minimal says that only the events that Kept counts were published. That is of the last run.
	Minimal bool          `json:"minimal,omitempty"`
	Kept    *formats.Kept `json:"kept,omitempty"`
	// Bytes is the size of all its files, before any encryption.
	Bytes int64 `json:"bytes"`
	// Risks has the highest risk of each attack over the runs, by name. Unmeasured
	// names the attacks that a release kept from running.
	Risks      map[string]float64 `json:"risks,omitempty"`
	Unmeasured []string           `json:"unmeasured,omitempty"`
}

// A bench measures on one prefix.
type bench struct {
	Plan
	network   *formats.Network
	from, to  formats.Time
	questions []question
	step      func()
}

// A question is a waiting limit, with its exact answer and the row of that.
type question struct {
	truth *consumer.Result
	exact Row
}

// Run carries out a plan. For each prefix, the first row is the exact matrix.
func Run(ctx context.Context, network *formats.Network, plan Plan) ([]Row, error) {
	first, ends, err := prefixEnds(ctx, network, plan.Prefixes)
	if err != nil {
		return nil, err
	}
	if plan.Waits == nil {
		plan.Waits = []*formats.Time{nil}
	}
	report, done := plan.Resources, int64(0)
	total := int64(plan.Prefixes * plan.Runs * (len(plan.Waits)*(1+len(plan.Methods)) + len(plan.Releases)))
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
		for _, wait := range plan.Waits {
			b.questions = append(b.questions, question{exact: Row{
				PrefixPercent: 100 * float64(i+1) / float64(len(ends)), Nodes: len(b.network.IDs), Events: b.network.Len(), MaxWait: wait,
			}})
		}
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
	for i := range b.questions {
		for _, method := range append([]consumer.Method{consumer.Matrix}, b.Methods...) {
			row, err := b.method(ctx, &b.questions[i], method)
			if err != nil {
				return nil, err
			}
			rows = append(rows, row)
		}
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

func (b *bench) method(ctx context.Context, q *question, method consumer.Method) (Row, error) {
	var samples []sample
	for range b.Runs {
		s, err := measure(func() (*consumer.Result, error) {
			return consumer.Reach(ctx, b.network, consumer.ReachOptions{Directed: b.Directed, MaxWait: q.exact.MaxWait, Method: method, Resources: b.Resources})
		})
		if err != nil {
			return Row{}, err
		}
		if q.truth == nil {
			q.truth = s.result
		}
		samples = append(samples, q.score(s, s.result.Nodes, b.TailPercent))
		b.step()
	}
	row := q.row(samples)
	row.Method = method
	return row, nil
}
