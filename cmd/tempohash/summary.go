package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// A resultSummary is what reach, analyze and merge print.
type resultSummary struct {
	consumer.Run
	Nodes int `json:"nodes"`
	statistics
	// Lower, Upper and Release are set for a release.
	Lower   *statistics     `json:"lower,omitempty"`
	Upper   *statistics     `json:"upper,omitempty"`
	Release *releaseSummary `json:"release,omitempty"`
	Meaning string          `json:"meaning,omitempty"`
	// Uncertainty is set for a release that has margins.
	Uncertainty *consumer.Uncertainty `json:"uncertainty,omitempty"`
	Warnings    []warning             `json:"-"`
	// synthetic says that single nodes and their bounds mean nothing.
	synthetic bool

	// From and To are the window, and Times says what a release's times count.
	From      string       `json:"from,omitempty"`
	To        string       `json:"to,omitempty"`
	Times     string       `json:"times,omitempty"`
	HalfTime  string       `json:"half_time,omitempty"`
	Curve     []curvePoint `json:"curve,omitempty"`
	scale     timescale.Scale
	from, to  *formats.Time
	curve     *consumer.Curve
	outbreaks *outbreakSummary

	Top          []topNode             `json:"top,omitempty"`
	Members      []string              `json:"members,omitempty"`
	Distribution consumer.Distribution `json:"distribution"`
}

type statistics struct {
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

func newStatistics(d consumer.Distribution) *statistics {
	return &statistics{d.Sum(), d.Mean(), d.Quantile(0), d.Quantile(0.5), d.Quantile(0.9), d.Quantile(1)}
}

func summarize(result *consumer.Result, scale timescale.Scale, top int, members []string) *resultSummary {
	s := &resultSummary{Run: result.Run, Nodes: len(result.Nodes), Members: members, Distribution: consumer.NewDistribution(result.Sizes)}
	s.statistics = *newStatistics(s.Distribution)
	if result.Release != nil {
		s.Lower, s.Upper = newStatistics(consumer.NewDistribution(result.Lower)), newStatistics(consumer.NewDistribution(result.Upper))
		s.Release, s.Meaning = summarizeRelease(result.Release), meaning(result)
		s.Uncertainty, s.synthetic = result.Uncertainty(), isSynthetic(result.Release)
		s.Warnings = doubts(result.Release, s.Uncertainty)
	}
	s.from, s.to = result.From, result.To
	s.scale, s.From, s.To = scale, scale.Optional(result.From), scale.Optional(result.To)
	if result.Outbreaks != nil {
		s.addOutbreaks(result, top)
	}
	if result.Curve != nil {
		s.addCurve(result.Curve)
	}
	if result.Release != nil {
		s.qualify(result.Release)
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
	case isSynthetic(result.Release):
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
		text += fmt.Sprintf(" The bounds differ for %d of %d nodes, whose sizes are only estimates. More --supernodes, or a shorter --tick, would narrow them.", open, len(result.Nodes))
	}
	return text
}

func (s *resultSummary) write(w io.Writer) {
	kind := "Out"
	if s.In {
		kind = "In"
	}
	how := fmt.Sprintf("%d events, %s, %s ties, method %s", s.Events, eventWords(s.Kind, s.Directed), s.Ties, s.Method)
	if s.Release != nil {
		if lead := s.lead(); lead != nil {
			fmt.Fprintf(w, "%s\n\n", strings.Join(lead, "\n"))
		}
		s.Release.write(w)
		if how = fmt.Sprintf("%s fusion", s.Fusion); s.Fusion == consumer.Joint {
			how += fmt.Sprintf(", %d of %d possible contacts certain", s.Certain, s.Possible)
		}
		if s.Ties == consumer.Chain {
			how += ", chain ties"
		}
	}
	if s.MaxWait != nil {
		how += ", waits up to " + s.MaxWait.String()
	}
	if s.windowed() {
		how += ", " + s.windowWords()
	}
	if s.uncertain() {
		how += fmt.Sprintf(", means of %d runs with seed %d", s.outbreaks.Runs, s.outbreaks.Seed)
	}
	if s.SeedNode != "" {
		fmt.Fprintf(w, "%s-component size of %s (%s): %d\n", kind, shown(s.SeedNode), how, s.Max)
		return
	}
	fmt.Fprintf(w, "%s-component sizes of %d nodes (%s):\n\n", kind, s.Nodes, how)
	if s.uncertain() {
		s.outbreaks.writeFigures(w)
	} else {
		s.writeFigures(w)
	}
	if s.curve != nil {
		s.writeCurve(w)
	}
	if s.Meaning != "" {
		fmt.Fprintf(w, "\n%s\n", s.Meaning)
	}
	if s.Times != "" {
		fmt.Fprintln(w, s.scale.Meaning())
	}
}

func (s *resultSummary) writeFigures(w io.Writer) {
	rows := []statisticsRow{{"size", &s.statistics}}
	if s.Release != nil && !s.synthetic {
		rows = append(rows, statisticsRow{"lower", s.Lower}, statisticsRow{"upper", s.Upper})
	}
	if s.Uncertainty != nil {
		s.writeIntervals(w)
	} else {
		writeStatistics(w, rows)
	}
	if writeHistogram(w, s.Distribution); !s.synthetic {
		s.writeTop(w)
	}
	if s.outbreaks != nil {
		_, chance := s.outbreaks.answer()
		fmt.Fprintf(w, "\n%s\n", chance)
	}
}

type statisticsRow struct {
	name string
	*statistics
}

func newTable(w io.Writer) *tabwriter.Writer {
	return tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
}

// writeRows writes a table whose first row is its header.
func writeRows(w io.Writer, rows [][]string) {
	table := newTable(w)
	defer table.Flush()
	fmt.Fprintf(table, "%s\t\n", strings.ToLower(strings.Join(rows[0], "\t")))
	for _, row := range rows[1:] {
		fmt.Fprintf(table, "%s\t\n", strings.Join(row, "\t"))
	}
}

func writeStatistics(w io.Writer, rows []statisticsRow) {
	table := newTable(w)
	defer table.Flush()
	fmt.Fprintln(table, "\tmean\tmin\tmedian\t90%\tmax\t")
	for _, r := range rows {
		fmt.Fprintf(table, "%s\t%.1f\t%d\t%d\t%d\t%d\t\n", r.name, r.Mean, r.Min, r.Median, r.P90, r.Max)
	}
}

func writeHistogram(w io.Writer, d consumer.Distribution) {
	const bins, longest = 10, 40
	largest := d.Quantile(1)
	if largest < 1 {
		return
	}
	width := (largest + bins - 1) / bins
	counts, most := make([]int, (largest+width-1)/width), 0
	for _, f := range d {
		bin := max(0, f.Size-1) / width
		counts[bin] += f.Nodes
		most = max(most, counts[bin])
	}
	table := newTable(w)
	defer table.Flush()
	fmt.Fprintln(table, "\nsize\tnodes\t")
	for bin, count := range counts {
		from, to := bin*width+1, min(largest, (bin+1)*width)
		label := fmt.Sprint(from)
		if to > from {
			label += fmt.Sprint("-", to)
		}
		fmt.Fprintf(table, "%s\t%d\t%s\n", label, count, strings.TrimRight(" "+strings.Repeat("█", (count*longest+most-1)/most), " "))
	}
}

func (s *resultSummary) writeTop(w io.Writer) {
	table := newTable(w)
	defer table.Flush()
	for i, node := range s.Top {
		header, bounds := "\nsize\t  node", ""
		if s.Release != nil {
			header, bounds = "\nsize\tlower\tupper\t  node", fmt.Sprintf("%d\t%d\t", node.Lower, node.Upper)
		}
		if i == 0 {
			fmt.Fprintln(table, header)
		}
		fmt.Fprintf(table, "%d\t%s  %s\n", node.Size, bounds, shown(node.Node))
	}
}
