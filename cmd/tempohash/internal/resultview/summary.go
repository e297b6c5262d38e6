// Package resultview shows the component sizes that reach, analyze and merge compute: as text,
// JSON, a page and a figure, always with what may be concluded from them.
package resultview

import (
	"fmt"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
	"github.com/tempohash/tempohash/privacy"
)

// A Summary is what reach, analyze and merge print.
type Summary struct {
	consumer.Run
	Nodes int `json:"nodes"`
	Statistics
	// Lower, Upper and Release are set for a release.
	Lower   *Statistics          `json:"lower,omitempty"`
	Upper   *Statistics          `json:"upper,omitempty"`
	Release *releaseview.Summary `json:"release,omitempty"`
	Meaning string               `json:"meaning,omitempty"`
	// Uncertainty is set for a release that has margins.
	Uncertainty *consumer.Uncertainty `json:"uncertainty,omitempty"`
	Warnings    []Warning             `json:"-"`
	// Synthetic says that single nodes and their bounds mean nothing.
	Synthetic bool `json:"-"`

	// From and To are the window, and Times says what a release's times count.
	From      string       `json:"from,omitempty"`
	To        string       `json:"to,omitempty"`
	Times     string       `json:"times,omitempty"`
	HalfTime  string       `json:"half_time,omitempty"`
	Curve     []curvePoint `json:"curve,omitempty"`
	scale     timescale.Scale
	result    *consumer.Result
	curve     *consumer.Curve
	outbreaks *outbreakSummary

	Top          []topNode             `json:"top,omitempty"`
	Members      []string              `json:"members,omitempty"`
	Distribution consumer.Distribution `json:"distribution"`
}

// A Warning is a doubt about the figures, with a code for scripts.
type Warning struct{ Code, Text string }

// Statistics describe the sizes of all nodes.
type Statistics struct {
	Sum    int64   `json:"sum"`
	Mean   float64 `json:"mean"`
	Min    int     `json:"min"`
	Median int     `json:"median"`
	P90    int     `json:"p90"`
	Max    int     `json:"max"`
}

type topNode struct {
	Node  string `json:"node"`
	Size  int    `json:"size"`
	Lower int    `json:"lower,omitempty"`
	Upper int    `json:"upper,omitempty"`
}

// NewStatistics reads them off a distribution.
func NewStatistics(d consumer.Distribution) *Statistics {
	return &Statistics{d.Sum(), d.Mean(), d.Quantile(0), d.Quantile(0.5), d.Quantile(0.9), d.Quantile(1)}
}

// New summarises a result, with its top largest nodes and the members of one component.
func New(result *consumer.Result, scale timescale.Scale, top int, members []string) *Summary {
	s := &Summary{result: result, Run: result.Run, Nodes: len(result.Nodes), Members: members, Distribution: consumer.NewDistribution(result.Sizes)}
	s.Statistics = *NewStatistics(s.Distribution)
	if result.Release != nil {
		s.Lower, s.Upper = NewStatistics(consumer.NewDistribution(result.Lower)), NewStatistics(consumer.NewDistribution(result.Upper))
		s.Release, s.Meaning = releaseview.New(result.Release), meaning(result)
		s.Uncertainty, s.Synthetic = result.Uncertainty(), releaseview.IsSynthetic(result.Release)
		s.Warnings = doubts(result, s.Uncertainty, scale)
	}
	s.scale, s.From, s.To = scale, scale.Optional(result.From), scale.Optional(result.To)
	if result.Outbreaks != nil {
		s.addOutbreaks(result, top)
	}
	if result.Curve != nil {
		s.addCurve(result.Curve)
	}
	if result.Release != nil {
		s.qualify()
	}
	for _, u := range result.Top(top) {
		node := topNode{Node: result.Nodes[u], Size: result.Sizes[u]}
		if result.Release != nil {
			node.Lower, node.Upper = result.Lower[u], result.Upper[u]
		}
		s.Top = append(s.Top, node)
	}
	return s
}

// meaning says what may be concluded from a release's figures.
func meaning(result *consumer.Result) string {
	text := "Every node's true size lies between its lower and upper bound."
	switch p := result.Release.Protection; {
	case releaseview.IsSynthetic(result.Release):
		text = "The estimates are of a synthetic network. Its nodes are nobody: read the distribution, never a single node."
		if result.Uncertainty() != nil {
			text += " The intervals allow for the noise and the model. They are calibrated on public networks, not proved."
		}
		if result.Fusion != consumer.Intersect {
			return text
		}
	case p.Level == release.DifferentialPrivacy:
		text = "The figures and their bounds speak only of the noisy network, and do not bound the true one."
		if p.Mechanism == privacy.Select {
			text += " It has only contacts that were repeated within a tick, so nodes and paths are missing."
		}
	}
	open := 0
	for u, lower := range result.Lower {
		if lower != result.Upper[u] {
			open++
		}
	}
	switch {
	case result.Fusion == consumer.Intersect:
		text += " With intersect the size is the upper bound, and is often far too large."
	case open > 0 && result.Outbreaks == nil:
		text += fmt.Sprintf(" The bounds differ for %d of %d nodes, whose sizes are only estimates. %s would narrow them.", open, len(result.Nodes), narrower(result.Release))
	}
	return text
}

// narrower names a release with closer bounds. A tick that lost nothing is not their cause.
func narrower(m *release.Manifest) string {
	if m.Tick == nil || m.ExactTimes && m.Kind == formats.Instants {
		return "A release with more --supernodes"
	}
	return "A release with more --supernodes, or a shorter --tick,"
}

// DistributionTable has the number of nodes of each size.
func (s *Summary) DistributionTable() sizes.Table {
	table := sizes.Table{{Name: "size"}, {Name: "nodes"}}
	for _, f := range s.Distribution {
		table[0].Numbers, table[1].Numbers = append(table[0].Numbers, f.Size), append(table[1].Numbers, f.Nodes)
	}
	return table
}

// JSON returns the value to print with --json.
func (s *Summary) JSON() any {
	if s.outbreaks != nil {
		return s.outbreaks
	}
	return s
}

// boundsMeet reports whether a release leaves no node's size in doubt.
func (s *Summary) boundsMeet() bool { return s.Upper != nil && s.Lower.Sum == s.Upper.Sum }
