package publisher

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// Accuracy compares a release's out-component sizes with the exact ones. It is
// computed from the raw events, so no privacy guarantee covers it: it is for the
// owner's eyes only.
type Accuracy struct {
	// EMDPercent is the earth mover's distance between the two distributions, in
	// percent of the true number of nodes. That flatters small components.
	EMDPercent float64 `json:"emd_percent"`
	// RelativePercent is the same distance in percent of the true mean size. An empty
	// release scores 100.
	RelativePercent float64 `json:"relative_percent"`
	TrueNodes       int     `json:"true_nodes"`
	ReleasedNodes   int     `json:"released_nodes"`
	TrueMean        float64 `json:"true_mean"`
	ReleasedMean    float64 `json:"released_mean"`
	// MaxWait is the waiting limit of both, or nil for none.
	MaxWait *formats.Time `json:"max_wait,omitempty"`
	// MeanInterval is what a researcher is told of the true mean, if anything.
	MeanInterval *consumer.Interval `json:"mean_interval,omitempty"`
	// Unanswerable is set if the researcher is told that the release cannot answer this.
	Unanswerable bool `json:"unanswerable,omitempty"`
}

// Compare returns the accuracy of estimated sizes.
func Compare(truth, estimate []int) Accuracy {
	exact, released := consumer.NewDistribution(truth), consumer.NewDistribution(estimate)
	distance := exact.EMD(released)
	return Accuracy{
		EMDPercent: 100 * distance / float64(max(1, len(truth))), RelativePercent: 100 * distance / max(1, exact.Mean()),
		TrueNodes: len(truth), ReleasedNodes: len(estimate),
		TrueMean: exact.Mean(), ReleasedMean: released.Mean(),
	}
}

// Accuracy analyses the release, and compares that with the exact answer for the
// network's events inside the release's window. An encrypted release cannot be
// read back, so the network that was hashed stands in for it.
func (p *Published) Accuracy(ctx context.Context, network *formats.Network, resources formats.Resources) (Accuracy, error) {
	all, err := p.compare(ctx, network, resources, false)
	if err != nil {
		return Accuracy{}, err
	}
	return all[0], nil
}

// Accuracies is [Published.Accuracy], followed by the same under up to three waiting limits if
// the release has noise and a tick. They range from long to short, by the span of the events.
func (p *Published) Accuracies(ctx context.Context, network *formats.Network, resources formats.Resources) ([]Accuracy, error) {
	return p.compare(ctx, network, resources, p.Manifest.Tick != nil && p.Manifest.Protection.Level == release.DifferentialPrivacy)
}

func (p *Published) compare(ctx context.Context, network *formats.Network, resources formats.Resources, withWaits bool) (all []Accuracy, err error) {
	if from, to := p.Manifest.Protection.From, p.Manifest.Protection.To; from != nil || to != nil {
		if network, err = network.Window(ctx, from, to); err != nil {
			return nil, err
		}
		defer network.Close()
	}
	waits := []*formats.Time{nil}
	if withWaits {
		span, err := spanOf(ctx, network)
		if err != nil {
			return nil, err
		}
		waits = append(waits, trialWaits(span, *p.Manifest.Tick)...)
	}
	var opened *release.Release
	if !p.Manifest.Encrypted {
		if opened, err = release.Open(p.dir, release.OpenOptions{Resources: resources}); err != nil {
			return nil, err
		}
	}
	var ties consumer.Ties
	if p.Manifest.Minimal != nil {
		ties = consumer.Ties(p.Manifest.Minimal.Ties)
	}
	for _, wait := range waits {
		truth, err := consumer.Reach(ctx, network, consumer.ReachOptions{Directed: p.Manifest.Directed, Ties: ties, MaxWait: wait, Resources: resources})
		if err != nil {
			return nil, err
		}
		estimate := truth // of the events that a minimal release hashed, too
		if opened != nil || p.Manifest.Minimal == nil {
			if estimate, err = p.estimate(ctx, opened, wait, resources); err != nil {
				return nil, err
			}
		}
		accuracy := Compare(truth.Sizes, estimate.Sizes)
		if u := estimate.Uncertainty(); u != nil {
			accuracy.MeanInterval, accuracy.Unanswerable = &u.Mean, u.Unanswerable != ""
		}
		accuracy.MaxWait = wait
		all = append(all, accuracy)
	}
	return all, nil
}

func (p *Published) estimate(ctx context.Context, opened *release.Release, wait *formats.Time, resources formats.Resources) (*consumer.Result, error) {
	if opened != nil {
		return consumer.Analyze(ctx, opened, consumer.AnalyzeOptions{MaxWait: wait, Resources: resources})
	}
	options := consumer.ReachOptions{Directed: p.Manifest.Directed, Resources: resources}
	if wait != nil { // the noisy network's times are tick numbers
		ticks, _, _ := wait.Div(*p.Manifest.Tick)
		options.MaxWait = new(formats.IntTime(ticks))
	}
	result, err := consumer.Reach(ctx, p.hashed, options)
	if err == nil {
		result.Release, result.MaxWait = p.Manifest, wait
	}
	return result, err
}

func spanOf(ctx context.Context, network *formats.Network) (span formats.Time, err error) {
	var first *formats.Time
	err = network.Forward(ctx, func(block []formats.Event) error {
		if first == nil {
			first = new(block[0].T)
		}
		span = block[len(block)-1].T.Sub(*first)
		return nil
	})
	return span, err
}

// usualWaits are those that people ask for, in seconds.
var usualWaits = []float64{60, 300, 900, 3600, 4 * 3600, 86400, 7 * 86400, 30 * 86400, 90 * 86400, 365 * 86400}

// trialWaits returns about a 16th, a 256th and a 4096th of the span, as far as those are
// two ticks or more. Each is a usual wait if one is near, or else a round number.
func trialWaits(span, tick formats.Time) (waits []*formats.Time) {
	const apart, near = 16, 2.7 // no two usual waits are further apart than near²
	for share := float64(apart); share <= apart*apart*apart; share *= apart {
		wanted := span.Float64() / share
		if wanted < 2*tick.Float64() {
			break
		}
		distance := func(wait float64) float64 { return math.Abs(math.Log(wait / wanted)) }
		usual := slices.MinFunc(usualWaits, func(a, b float64) int { return cmp.Compare(distance(a), distance(b)) })
		wait := formats.IntTime(int64(usual))
		if ticks, whole, _ := wait.Div(tick); distance(usual) > math.Log(near) || !whole || ticks < 2 {
			var err error
			if wait, err = formats.ParseDuration(strconv.FormatFloat(wanted, 'e', 0, 64)); err != nil {
				continue // too long for a time
			}
		}
		waits = append(waits, &wait)
	}
	return waits
}
