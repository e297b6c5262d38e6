package publisher

import (
	"context"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// Accuracy compares a release's out-component sizes with the exact ones. It is
// computed from the raw events, so no privacy guarantee covers it: it is for the
// owner's eyes only.
type Accuracy struct {
	// EMDPercent is the earth mover's distance between the two distributions, in
	// percent of the true number of nodes.
	EMDPercent    float64 `json:"emd_percent"`
	TrueNodes     int     `json:"true_nodes"`
	ReleasedNodes int     `json:"released_nodes"`
	TrueMean      float64 `json:"true_mean"`
	ReleasedMean  float64 `json:"released_mean"`
}

// Compare returns the accuracy of estimated sizes.
func Compare(truth, estimate []int) Accuracy {
	exact, released := consumer.NewDistribution(truth), consumer.NewDistribution(estimate)
	return Accuracy{
		EMDPercent: 100 * exact.EMD(released) / float64(max(1, len(truth))),
		TrueNodes:  len(truth), ReleasedNodes: len(estimate),
		TrueMean: exact.Mean(), ReleasedMean: released.Mean(),
	}
}

// Accuracy analyses the release, and compares that with the exact answer for the
// network's events inside the release's window. An encrypted release cannot be
// read back, so the network that was hashed stands in for it.
func (p *Published) Accuracy(ctx context.Context, network *formats.Network, resources formats.Resources) (Accuracy, error) {
	options := consumer.ReachOptions{Directed: p.Manifest.Directed, Resources: resources}
	truth, err := reachWithin(ctx, network, p.Manifest.Protection.From, p.Manifest.Protection.To, options)
	if err != nil {
		return Accuracy{}, err
	}
	var estimate *consumer.Result
	if p.Manifest.Encrypted {
		estimate, err = consumer.Reach(ctx, p.content.Network(), options)
	} else {
		estimate, err = analyzeAt(ctx, p.dir, consumer.AnalyzeOptions{Resources: resources})
	}
	if err != nil {
		return Accuracy{}, err
	}
	return Compare(truth.Sizes, estimate.Sizes), nil
}

func reachWithin(ctx context.Context, network *formats.Network, from, to *formats.Time, options consumer.ReachOptions) (*consumer.Result, error) {
	if from != nil || to != nil {
		var err error
		if network, err = network.Window(ctx, from, to); err != nil {
			return nil, err
		}
		defer network.Close()
	}
	return consumer.Reach(ctx, network, options)
}

func analyzeAt(ctx context.Context, dir string, options consumer.AnalyzeOptions) (*consumer.Result, error) {
	r, err := release.Open(dir, release.OpenOptions{Resources: options.Resources})
	if err != nil {
		return nil, err
	}
	return consumer.Analyze(ctx, r, options)
}
