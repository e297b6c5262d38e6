package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/generate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

var demoNetwork = generate.Params{Model: generate.Turnover, Nodes: 4000, Events: 40000, Seed: 1}

// demoWindow is chosen beforehand, as an owner's must be. The events end a little before it.
var demoWindow = [2]formats.Time{formats.IntTime(0), formats.IntTime(19 * 86400)}

type demoSummary struct {
	Nodes     int            `json:"nodes"`
	Events    int            `json:"events"`
	Path      string         `json:"path,omitempty"`
	Estimates []demoEstimate `json:"estimates"`
}

type demoEstimate struct {
	Name string `json:"name"`
	statistics
	EMDPercent  float64 `json:"emd_percent"`
	uncertainty *consumer.Uncertainty
}

func (a *app) demoCommand() *cobra.Command {
	var keep string
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Generate a network, publish it, analyse it, and compare with the truth",
		Example: "  tempohash demo\n  tempohash demo -o tour",
		Args:    needs(0, 0, "no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			dir := keep
			switch {
			case keep == "":
				if dir, err = os.MkdirTemp("", "tempohash-demo-"); err == nil {
					defer os.RemoveAll(dir)
				}
			case release.CheckFree(dir) != nil:
				err = fmt.Errorf("%s is in use, and the demo replaces nothing: choose another -o", dir)
			default:
				err = os.MkdirAll(dir, 0o777)
			}
			if err != nil {
				return err
			}
			summary, err := a.demo(cmd.Context(), dir)
			if err != nil {
				return err
			}
			summary.Path = keep
			return a.print(summary, summary.write)
		},
	}
	cmd.Flags().StringVarP(&keep, "output", "o", "", "keep the events, the key and the releases in this new `DIR`")
	help.Arrange(cmd, help.Common("output"))
	return cmd
}

func (a *app) demo(ctx context.Context, dir string) (*demoSummary, error) {
	network, err := a.demoEvents(ctx, filepath.Join(dir, "events.csv"))
	if err != nil {
		return nil, err
	}
	truth, err := consumer.Reach(ctx, network, consumer.ReachOptions{Resources: a.resources})
	if err != nil {
		return nil, err
	}
	summary := &demoSummary{Nodes: len(network.IDs), Events: network.Len()}
	add := func(name string, result *consumer.Result) {
		summary.Estimates = append(summary.Estimates,
			demoEstimate{name, *newStatistics(consumer.NewDistribution(result.Sizes)), publisher.Compare(truth.Sizes, result.Sizes).EMDPercent, result.Uncertainty()})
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
			if _, err := publisher.Publish(ctx, owner, network, folder, publisher.Options{Noise: step.noise, Resources: a.resources}); err != nil {
				return nil, err
			}
		}
		r, err := release.Open(folder, release.OpenOptions{})
		if err != nil {
			return nil, err
		}
		estimate, err := consumer.Analyze(ctx, r, consumer.AnalyzeOptions{Fusion: step.fusion, Resources: a.resources})
		if err != nil {
			return nil, err
		}
		add(step.name, estimate)
	}
	return summary, nil
}

func (a *app) demoEvents(ctx context.Context, path string) (*formats.Network, error) {
	drawn, err := generate.Events(demoNetwork)
	if err != nil {
		return nil, err
	}
	err = a.writeOutput(ctx, path, publicFile, func(w io.Writer) error {
		return generate.WriteCSV(w, drawn, func(int64) error { return nil })
	})
	if err != nil {
		return nil, err
	}
	return generate.Network(demoNetwork)
}

func (s *demoSummary) write(w io.Writer) {
	fmt.Fprintf(w, `An owner holds %d contacts among %d people, who come and go, and publishes them
as 5 hashed files: once without noise, and once with differential privacy.
A researcher, who sees no ID, computes how many people each one can reach.

`, s.Events, s.Nodes)
	table := newTable(w)
	fmt.Fprintln(table, "mean\tinterval\tmedian\tmax\terror\t")
	for _, e := range s.Estimates {
		interval := "-"
		if e.uncertainty != nil {
			interval = rangeOf(e.uncertainty.Mean)
		}
		fmt.Fprintf(table, "%.1f\t%s\t%d\t%d\t%.2f%%\t  %s\n", e.Mean, interval, e.Median, e.Max, e.EMDPercent, e.Name)
	}
	table.Flush()
	s.writeInterval(w)
	fmt.Fprint(w, `
The error is the earth mover's distance to the true distribution, in percent of the nodes.
Joint fusion is that good because the files give back the network under pseudonyms:
a release without noise is pseudonymised, not anonymous.
`)
	if s.Path == "" {
		fmt.Fprintln(w, "\nTo keep the files and look at them, run: tempohash demo -o DIR")
	} else {
		fmt.Fprintf(w, "\nThe files are in %s. Try: tempohash audit %s\n", shown(s.Path), shown(filepath.Join(s.Path, "release")))
	}
}

// writeInterval sets the interval of the release with noise beside the truth, which is the first estimate.
func (s *demoSummary) writeInterval(w io.Writer) {
	truth := s.Estimates[0].Mean
	for _, e := range s.Estimates {
		if u := e.uncertainty; u != nil {
			outcome := "inside it"
			if !u.Mean.Holds(truth) {
				outcome = "outside it this time"
			}
			fmt.Fprintf(w, "\nWith noise, the researcher gets a %s interval for the mean: %s.\nThe true mean, %.1f, is %s. The noise is new in each run.\n",
				levelOf(u), rangeOf(u.Mean), truth, outcome)
		}
	}
}
