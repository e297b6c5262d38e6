// Package demo publishes and analyses a generated network, and sets the results beside the truth.
package demo

import (
	"context"
	"io"
	"path/filepath"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/generate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/resultview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

// demoNetwork is large enough for noise at ε = 1 to leave a useful answer, and takes only seconds.
var demoNetwork = generate.Params{Model: generate.Turnover, Nodes: 4000, Events: 40000, Seed: 1}

// demoWindow is chosen beforehand, as an owner's must be. The events end a little before it.
var demoWindow = [2]formats.Time{formats.IntTime(0), formats.IntTime(19 * timescale.Day)}

// Run leaves the events, the key and the releases in dir.
func Run(ctx context.Context, dir string, resources formats.Resources) (*Summary, error) {
	network, err := writeEvents(ctx, filepath.Join(dir, "events.csv"))
	if err != nil {
		return nil, err
	}
	truth, err := consumer.Reach(ctx, network, consumer.ReachOptions{Resources: resources})
	if err != nil {
		return nil, err
	}
	summary := &Summary{Nodes: len(network.IDs), Events: network.Len()}
	add := func(name string, result *consumer.Result) {
		summary.Estimates = append(summary.Estimates,
			outcome{name, *resultview.NewStatistics(consumer.NewDistribution(result.Sizes)), publisher.Compare(truth.Sizes, result.Sizes).EMDPercent, result.Uncertainty()})
	}
	add("truth", truth)

	owner, err := publisher.Keygen(ctx, filepath.Join(dir, "owner.key"), "")
	if err != nil {
		return nil, err
	}
	for _, step := range []struct {
		name, folder string
		noise        *publisher.Noise
		fusion       consumer.Fusion
	}{
		{"no noise, joint fusion", "release", nil, consumer.Joint},
		{"no noise, the paper's fusion", "release", nil, consumer.Intersect},
		{"differential privacy, ε = 1", "private", &publisher.Noise{Epsilon: 1, From: &demoWindow[0], To: &demoWindow[1]}, consumer.Joint},
	} {
		folder := filepath.Join(dir, step.folder)
		if release.CheckFree(folder) == nil {
			if _, err := publisher.Publish(ctx, owner, network, folder, publisher.Options{Noise: step.noise, Resources: resources}); err != nil {
				return nil, err
			}
		}
		r, err := release.Open(folder, release.OpenOptions{})
		if err != nil {
			return nil, err
		}
		estimate, err := consumer.Analyze(ctx, r, consumer.AnalyzeOptions{Fusion: step.fusion, Resources: resources})
		if err != nil {
			return nil, err
		}
		add(step.name, estimate)
	}
	return summary, nil
}

func writeEvents(ctx context.Context, path string) (*formats.Network, error) {
	drawn, err := generate.Events(demoNetwork)
	if err != nil {
		return nil, err
	}
	err = durable.Replace(ctx, path, output.Public, func(w io.Writer) error {
		return generate.WriteCSV(w, drawn, func(int64) error { return nil })
	})
	if err != nil {
		return nil, err
	}
	return generate.Network(demoNetwork)
}
