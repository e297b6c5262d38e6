package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
)

func addReport(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "report", "", "write a self-contained page to this `FILE.html`")
}

func pageFooter() string { return "Made by tempohash " + buildVersion() + "." }

// section lists a release's parameters.
func (s *releaseSummary) section(originChecked bool) report.Section {
	signer := "Signer, as claimed"
	if originChecked {
		signer = "Signer, checked"
	}
	times := "only their order"
	if s.Tick != nil {
		times = "in ticks of " + s.Tick.String()
	}
	rows := [][]string{{"Protection", "pseudonymised, without noise"}}
	if p := s.Protection; p.Level == release.DifferentialPrivacy {
		rows = [][]string{
			{"Protection", fmt.Sprintf("differential privacy, mechanism %s, ε = %g, δ = %g", p.Mechanism, p.Epsilon, *p.Delta)},
			{"Protected", p.Unit}, {"Window", s.window()},
		}
	}
	rows = append(rows, [][]string{
		{"Nodes", strconv.Itoa(s.Nodes)}, {"Hashed files", fmt.Sprintf("%d, of %d super-nodes each", s.Hashes, s.Supernodes)},
		{"Events", eventWords(s.Kind, s.Directed)}, {"Times", times}, {"Parts", strconv.Itoa(s.Parts)},
		{"Encrypted", map[bool]string{false: "no", true: "yes"}[s.Encrypted]}, {signer, s.Signer}, {"Release ID", s.ID},
	}...)
	if s.Minimal != nil {
		rows = append(rows, []string{"Kept", "minimal: " + minimalWords(s.Minimal)})
	}
	return report.Section{Heading: "The release", Table: &report.Table{Rows: rows}}
}

// eventsSection lists the parameters of a result from events in the clear.
func (s *resultSummary) eventsSection() report.Section {
	return report.Section{
		Heading: "The events", Text: []string{"This page was made from the events themselves. It shows real IDs, and nothing in it is protected."},
		Table: &report.Table{Rows: [][]string{
			{"Nodes", strconv.Itoa(s.Nodes)}, {"Events", fmt.Sprintf("%d, %s", s.Events, eventWords(s.Kind, s.Directed))}, {"Ties", string(s.Ties)}, {"Method", string(s.Method)},
		}},
	}
}

// resultPage is the report of a result. It lists the top nodes, or else ten.
func resultPage(result *consumer.Result, scale timescale.Scale, top int, originChecked bool) *report.Page {
	if top == 0 {
		top = 10
	}
	s := summarize(result, scale, top, nil)
	kind := "Out"
	if s.In {
		kind = "In"
	}
	p := &report.Page{Title: kind + "-component sizes", Verdict: s.headline(), Footer: pageFooter()}
	switch {
	case s.Nodes == 0:
	case s.Uncertainty != nil:
		rows := s.intervalRows()
		p.Sections = []report.Section{
			{Heading: "The true network", Figure: s.tailFigure(result), Table: &report.Table{Header: rows[0], Rows: rows[1:]}},
			{Heading: "The synthetic network", Figure: s.distributionSection(result).Figure},
		}
	default:
		p.Sections = []report.Section{s.distributionSection(result), s.tailSection(result)}
	}
	if s.uncertain() && s.Nodes > 0 {
		s.outbreaks.amend(&p.Sections[0], &p.Sections[1])
		p.Verdict, _ = s.outbreaks.answer()
	}
	if s.curve != nil {
		p.Sections = slices.Insert(p.Sections, 0, s.curveSection())
	}
	p.Lead = slices.DeleteFunc(s.lead(), func(line string) bool { return line == p.Verdict })
	if b := s.outbreaks; b != nil {
		_, chance := b.answer()
		p.Lead = append(p.Lead, fmt.Sprintf("%s These are means of %d runs with seed %d.", chance, b.Runs, b.Seed))
	}
	if s.Estimate {
		p.Lead = append(p.Lead, fmt.Sprintf("The sizes are estimates, with a standard error of about %.2f%%.", 100*s.StandardError))
	}
	p.Lead = append(p.Lead, "A node reaches another if a chain of events leads there, forward in time. Each counts itself. "+s.Meaning)
	if s.Ties == consumer.Chain {
		p.Lead = append(p.Lead, "A chain may use several events at one time.")
	}
	if s.MaxWait != nil {
		p.Lead = append(p.Lead, "A chain may wait no longer than "+s.scale.Length(*s.MaxWait)+" between two events.")
	}
	if s.windowed() {
		p.Lead = append(p.Lead, "Only the events "+s.windowWords()+" count.")
	}
	if s.Times != "" {
		p.Lead = append(p.Lead, s.scale.Meaning())
	}
	if s.Release == nil {
		p.Sections = append(p.Sections, s.eventsSection())
	} else {
		section := s.Release.section(originChecked)
		section.Text = []string{plainProtection(s.Release.Protection)}
		fusion := string(s.Fusion)
		if s.Fusion == consumer.Joint {
			fusion += fmt.Sprintf(", with %d of %d possible contacts certain", s.Certain, s.Possible)
		}
		section.Table.Rows = append(section.Table.Rows, []string{"Fusion", fusion})
		if p.Sections = append(p.Sections, s.methodsSection(), section); s.Release.Protection.Level == release.DifferentialPrivacy || s.Fusion == consumer.Intersect {
			p.Tone = report.Warning
		}
	}
	return p
}

// sizeCurves counts the sizes, and their bounds if those mean anything, in up to so many bins.
func (s *resultSummary) sizeCurves(result *consumer.Result, bins int) (report.Steps, []report.Curve) {
	largest := max(1, s.Max)
	bounded := s.Upper != nil && !s.synthetic && !s.uncertain()
	if bounded {
		largest = max(largest, s.Upper.Max)
	}
	width := (largest + bins - 1) / bins
	var curves []report.Curve
	for i, sizes := range [][]int{result.Sizes, result.Lower, result.Upper} {
		if i == 0 || bounded {
			counts := make([]float64, (largest+width-1)/width)
			for _, size := range sizes {
				counts[min(max(size, 1)-1, largest-1)/width]++
			}
			curves = append(curves, report.Curve{Label: []string{"size", "lower bound", "upper bound"}[i], Values: counts})
		}
	}
	return report.Steps{XLabel: s.sizeWords(), From: 0.5, Width: float64(width)}, curves
}

func (s *resultSummary) distributionSection(result *consumer.Result) report.Section {
	steps, curves := s.sizeCurves(result, 40)
	steps.YLabel = "nodes"
	table := &report.Table{Header: []string{"Per node", "Mean", "Least", "Median", "90%", "Largest"}}
	for i, curve := range curves {
		r := []*statistics{&s.statistics, s.Lower, s.Upper}[i]
		table.Rows = append(table.Rows, []string{curve.Label, fmt.Sprintf("%.1f", r.Mean), strconv.Itoa(r.Min), strconv.Itoa(r.Median), strconv.Itoa(r.P90), strconv.Itoa(r.Max)})
	}
	return report.Section{Heading: "The distribution", Figure: steps.Plot("The number of nodes of each "+s.sizeWords()+".", curves...), Table: table}
}

// tailFigure draws the tail in the band of the true network if there is one, or else with its bounds.
func (s *resultSummary) tailFigure(result *consumer.Result) *report.Figure {
	const points, caption, share = 200, "The share of nodes whose component has at least a given size.", "nodes of this size or more"
	if u := s.Uncertainty; u != nil {
		band := report.Band{XLabel: "component size", YLabel: share, Label: "estimate", RangeLabel: levelOf(u) + " interval"}
		for i := range points + 1 {
			q := float64(i) / points
			interval := u.Quantile(q)
			band.Sizes, band.Low, band.High = append(band.Sizes, float64(s.Distribution.Quantile(q))), append(band.Low, interval.Low), append(band.High, interval.High)
		}
		// No quantile is above a later one.
		for i := points - 1; i >= 0; i-- {
			band.Low[i] = min(band.Low[i], band.Low[i+1])
		}
		return band.Plot(caption + " The band joins the intervals of the true network's quantiles, each of which holds on its own.")
	}
	steps, curves := s.sizeCurves(result, points)
	steps.YLabel, steps.Percent = share, true
	for _, curve := range curves {
		left := float64(s.Nodes)
		for i, count := range curve.Values {
			curve.Values[i], left = 100*left/float64(max(s.Nodes, 1)), left-count
		}
	}
	figure := steps.Plot(caption, curves...)
	if s.noisy() {
		figure.Note = errorUnknownNote
	}
	return figure
}

func (s *resultSummary) tailSection(result *consumer.Result) report.Section {
	section := report.Section{Heading: "The tail", Figure: s.tailFigure(result)}
	if s.synthetic {
		return section
	}
	columns := 2
	if s.Release != nil {
		columns = 4
	}
	section.Table = &report.Table{Header: []string{"Nodes with the largest components", "Size", "Lower", "Upper"}[:columns]}
	for _, node := range s.Top {
		section.Table.Rows = append(section.Table.Rows, []string{shown(node.Node), strconv.Itoa(node.Size), strconv.Itoa(node.Lower), strconv.Itoa(node.Upper)}[:columns])
	}
	return section
}
