package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

const (
	// wideInterval is the ratio of the mean's bounds above which the estimate misleads.
	wideInterval = 3
	// poorFit is the misfit above which the model has failed to follow the readings.
	poorFit = 0.2
	// manyUncounted is the share of the nodes left out by a cap above which that is the main doubt.
	manyUncounted = 0.25
)

func isSynthetic(m *release.Manifest) bool {
	return m != nil && m.Protection.Mechanism == privacy.Synthetic
}

// doubts says what is wrong with a result from a release with noise, the worst first.
func doubts(m *release.Manifest, u *consumer.Uncertainty) (all []warning) {
	add := func(code, format string, args ...any) {
		all = append(all, warning{Code: code, Text: fmt.Sprintf(format, args...)})
	}
	switch {
	case m.Protection.Level != release.DifferentialPrivacy:
	case u == nil && isSynthetic(m):
		add("error-unknown", "The error of these figures is unknown, and may be manyfold: this release was made without margins of error. Ask its owner to publish again.")
	case u == nil:
		add("error-unknown", "The error of these figures is unknown: mechanism %s gives no interval for the true network.", m.Protection.Mechanism)
	case u.Unanswerable != "":
		add("unanswerable", "This release cannot answer this question. %s Do not use the estimates.", u.Unanswerable)
	default:
		causes := "the noise is large for this network, or a few pairs decide how far things spread"
		if m.Protection.Unit == privacy.UnitPerson {
			causes += ", or hubs may hold many nodes that the cap on one person left out"
		}
		if m.Margins.Uncounted > manyUncounted {
			add("few-hubs", "A few hubs seem to hold many of the nodes. To protect each hub, the readings left out about %s of the nodes or more, "+
				"so their number is a guess and the interval is wide. The true answer itself depends on single people.", percent(m.Margins.Uncounted))
		} else if u.Mean.High > wideInterval*u.Mean.Low {
			add("wide-interval", "The interval is wide: %s. Report the interval, not the estimate.", causes)
		}
		if m.Margins.Misfit > poorFit {
			add("poor-fit", "The synthetic network misses a statistic that it was fitted to by %s. The model may not suit this network.", percent(m.Margins.Misfit))
		}
	}
	return all
}

// figureOf prints a bound with the digits that mean something.
func figureOf(x float64, round func(float64) float64) string {
	if x < 100 && x != math.Floor(x) {
		return fmt.Sprintf("%.1f", round(10*x)/10)
	}
	return fmt.Sprintf("%.0f", round(x))
}

// rangeOf prints an interval, rounded outwards.
func rangeOf(i consumer.Interval) string {
	return figureOf(i.Low, math.Floor) + " to " + figureOf(i.High, math.Ceil)
}

func levelOf(u *consumer.Uncertainty) string { return fmt.Sprintf("%.3g%%", 100*u.Level) }

// headline is the answer in one sentence.
func (s *resultSummary) headline() string {
	verb := "reaches"
	if s.In {
		verb = "is reached by"
	}
	switch u := s.Uncertainty; {
	case u != nil && u.Unanswerable != "":
		return s.Warnings[0].Text
	case u != nil:
		return fmt.Sprintf("In the true network a node %s %s nodes on average (%s interval). The estimate is %.1f.", verb, rangeOf(u.Mean), levelOf(u), s.Mean)
	case s.Nodes == 0:
		return "The network has no nodes."
	case s.Fusion == consumer.Intersect:
		verb += " at most"
	}
	return fmt.Sprintf("On average a node %s %.1f of the %d nodes (%s). The largest component has %d.", verb, s.Mean, s.Nodes, percent(s.Mean/float64(s.Nodes)), s.Max)
}

// lead is what comes before any figure: the interval if there is one, and then the warnings.
func (s *resultSummary) lead() (lines []string) {
	if s.Uncertainty != nil && s.Uncertainty.Unanswerable == "" {
		lines = append(lines, s.headline())
	}
	for _, w := range s.Warnings {
		lines = append(lines, w.Text)
	}
	return lines
}

// intervalRows sets the estimates beside their intervals, under a header.
func (s *resultSummary) intervalRows() [][]string {
	u := s.Uncertainty
	rows := [][]string{{"True network", "Estimate", "Low", "High"}}
	for _, r := range []struct {
		name, estimate string
		consumer.Interval
	}{
		{"Mean size", fmt.Sprintf("%.1f", s.Mean), u.Mean}, {"Median size", fmt.Sprint(s.Median), u.Median},
		{"90th percentile", fmt.Sprint(s.P90), u.P90}, {"Largest size", fmt.Sprint(s.Max), u.Max}, {"Nodes", fmt.Sprint(s.Nodes), u.Nodes},
	} {
		rows = append(rows, []string{r.name, r.estimate, figureOf(r.Low, math.Floor), figureOf(r.High, math.Ceil)})
	}
	return rows
}

func (s *resultSummary) writeIntervals(w io.Writer) {
	table := newTable(w)
	defer table.Flush()
	for _, row := range s.intervalRows() {
		fmt.Fprintf(table, "%s\t\n", strings.ToLower(strings.Join(row, "\t")))
	}
}
