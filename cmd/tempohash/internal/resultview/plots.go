package resultview

import (
	"fmt"
	"strconv"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
)

const (
	// distributionBins are few enough that each is wide on a phone.
	distributionBins = 40
	// tailPoints are enough that the tail looks smooth in print.
	tailPoints = 200
)

// sizeCurves counts the sizes, and their bounds if those mean anything, in up to so many bins.
func (s *Summary) sizeCurves(bins int) (report.Steps, []report.Curve) {
	largest := max(1, s.Max)
	bounded := s.Upper != nil && !s.Synthetic && !s.uncertain()
	if bounded {
		largest = max(largest, s.Upper.Max)
	}
	width := (largest + bins - 1) / bins
	var curves []report.Curve
	for i, sizes := range [][]int{s.result.Sizes, s.result.Lower, s.result.Upper} {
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

func (s *Summary) distributionSection() report.Section {
	steps, curves := s.sizeCurves(distributionBins)
	steps.YLabel = "nodes"
	table := &report.Table{Header: []string{"Per node", "Mean", "Least", "Median", "90th percentile", "Largest"}}
	for i, curve := range curves {
		r := []*Statistics{&s.Statistics, s.Lower, s.Upper}[i]
		table.Rows = append(table.Rows, []string{curve.Label, fmt.Sprintf("%.1f", r.Mean), strconv.Itoa(r.Min), strconv.Itoa(r.Median), strconv.Itoa(r.P90), strconv.Itoa(r.Max)})
	}
	caption := "The number of nodes of each " + s.sizeWords()
	if steps.Width > 1 {
		caption += fmt.Sprintf(", in steps of %.0f", steps.Width)
	}
	return report.Section{Heading: "The distribution", Figure: steps.Plot(caption+".", curves...), Table: table}
}

// tailFigure draws the tail in the band of the true network if there is one, or else with its bounds.
func (s *Summary) tailFigure() *report.Figure {
	const caption, share = "The share of nodes whose component has at least a given size.", "nodes of this size or more"
	if u := s.Uncertainty; u != nil {
		band := report.Band{XLabel: "component size", YLabel: share, Label: "estimate", RangeLabel: show.Level(u) + " interval"}
		for i := range tailPoints + 1 {
			q := float64(i) / tailPoints
			interval := u.Quantile(q)
			band.Sizes, band.Low, band.High = append(band.Sizes, float64(s.Distribution.Quantile(q))), append(band.Low, interval.Low), append(band.High, interval.High)
		}
		// No quantile is above a later one.
		for i := tailPoints - 1; i >= 0; i-- {
			band.Low[i] = min(band.Low[i], band.Low[i+1])
		}
		return band.Plot(caption + " At each height, the band is the interval for the true network. It holds for one height at a time, not for the whole curve at once.")
	}
	steps, curves := s.sizeCurves(tailPoints)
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

func (s *Summary) tailSection() report.Section {
	section := report.Section{Heading: "The tail", Figure: s.tailFigure()}
	if s.Synthetic {
		return section
	}
	columns := 2
	if s.Release != nil {
		columns = 4
	}
	section.Table = &report.Table{Header: []string{"Nodes with the largest components", "Size", "Lower", "Upper"}[:columns]}
	for _, node := range s.Top {
		section.Table.Rows = append(section.Table.Rows, []string{show.Text(node.Node), strconv.Itoa(node.Size), strconv.Itoa(node.Lower), strconv.Itoa(node.Upper)}[:columns])
	}
	return section
}

// Figure is the plot of --figure: the curve if there is one, or else the tail.
func (s *Summary) Figure() *report.Figure {
	if s.curve != nil {
		return s.curveFigure()
	}
	return s.tailFigure()
}
