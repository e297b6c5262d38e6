package resultview

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

const (
	// wideInterval is the ratio of the mean's bounds above which one estimate misleads: even
	// the middle of the interval may then be off by a factor of 1.7.
	wideInterval = 3
	// poorFit is the share by which the synthetic network may miss a noisy statistic that it was
	// fitted to. A model that misses what it was shown by a fifth is suspect on what it was not.
	poorFit = 0.2
	// manyUncounted is the share of the nodes that protecting a person may leave uncounted. Beyond
	// a quarter, the number of nodes is itself the main doubt.
	manyUncounted = 0.25
)

// doubts says what is wrong with a result from a release with noise, the worst first.
func doubts(result *consumer.Result, u *consumer.Uncertainty, scale timescale.Scale) (all []Warning) {
	m := result.Release
	add := func(code, format string, args ...any) {
		all = append(all, Warning{Code: code, Text: fmt.Sprintf(format, args...)})
	}
	switch {
	case m.Protection.Level != release.DifferentialPrivacy:
	case u == nil && releaseview.IsSynthetic(m):
		add("error-unknown", "The error of these figures is unknown, and may be manyfold: this release was made without margins of error. Ask its owner to publish again.")
	case u == nil:
		add("error-unknown", "The error of these figures is unknown: mechanism %s gives no interval for the true network.", m.Protection.Mechanism)
	case u.Unanswerable != "":
		add("unanswerable", "This release cannot answer this question. %s Do not use the estimates.%s", u.Unanswerable, longerWait(m, result.MaxWait, scale))
	default:
		causes := "the noise is large for this network, or a few pairs decide how far things spread"
		if m.Protection.Unit == privacy.UnitPerson {
			causes += ", or hubs may hold many nodes that the cap on one person left out"
		}
		if m.Margins.Uncounted > manyUncounted {
			add("few-hubs", "To protect each person, the readings left out about %s of the nodes or more, so their number is a guess and the interval is wide. "+
				"Either the network is small for this ε, or a few hubs hold many of the nodes, and the true answer itself depends on single people.", show.Percent(m.Margins.Uncounted))
		} else if u.Mean.High > wideInterval*u.Mean.Low {
			add("wide-interval", "The interval is wide: %s. Report the interval, not the estimate.", causes)
		}
		if m.Margins.Misfit > poorFit {
			add("poor-fit", "The synthetic network misses a statistic that it was fitted to by %s. The model may not suit this network.", show.Percent(m.Margins.Misfit))
		}
	}
	return all
}

// longerWait is a sentence with the shortest waiting limit that a release answers, if wait is below it.
func longerWait(m *release.Manifest, wait *formats.Time, scale timescale.Scale) string {
	if wait == nil || len(m.Margins.Waits) == 0 {
		return ""
	}
	shortest, err := formats.ParseTime(fmt.Sprintf("%.10g", m.Margins.Waits[0].Ticks*m.Tick.Float64()))
	if err != nil || !wait.Before(shortest) {
		return ""
	}
	return " Give --max-wait at least " + scale.ShortLength(shortest) + "."
}

// headline is the answer in one sentence.
func (s *Summary) headline() string {
	verb := "reaches"
	if s.In {
		verb = "is reached by"
	}
	switch u := s.Uncertainty; {
	case u != nil && u.Unanswerable != "":
		return s.Warnings[0].Text
	case u != nil:
		return fmt.Sprintf("In the true network a node %s %s nodes on average (%s interval). The estimate is %.1f.", verb, show.Interval(u.Mean), show.Level(u), s.Mean)
	case s.Nodes == 0:
		return "The network has no nodes."
	case s.Fusion == consumer.Intersect:
		verb += " at most"
	}
	return fmt.Sprintf("On average a node %s %.1f of the %d nodes (%s). The largest component has %d.", verb, s.Mean, s.Nodes, show.Percent(s.Mean/float64(s.Nodes)), s.Max)
}

// lead is what comes before any figure: the interval if there is one, and then the warnings.
func (s *Summary) lead() (lines []string) {
	if s.Uncertainty != nil && s.Uncertainty.Unanswerable == "" {
		lines = append(lines, s.headline())
	}
	for _, w := range s.Warnings {
		lines = append(lines, w.Text)
	}
	return lines
}

// intervalRows sets the estimates beside their intervals, under a header.
func (s *Summary) intervalRows() [][]string {
	u := s.Uncertainty
	rows := [][]string{{"True network", "Estimate", "Low", "High"}}
	for _, r := range []struct {
		name, estimate string
		consumer.Interval
	}{
		{"Mean size", fmt.Sprintf("%.1f", s.Mean), u.Mean}, {"Median size", fmt.Sprint(s.Median), u.Median},
		{"90th percentile", fmt.Sprint(s.P90), u.P90}, {"Largest size", fmt.Sprint(s.Max), u.Max}, {"Nodes", fmt.Sprint(s.Nodes), u.Nodes},
	} {
		rows = append(rows, []string{r.name, r.estimate, show.Bound(r.Low, math.Floor), show.Bound(r.High, math.Ceil)})
	}
	return rows
}

func (s *Summary) writeIntervals(w io.Writer) {
	table := show.Table(w)
	defer table.Flush()
	for _, row := range s.intervalRows() {
		fmt.Fprintf(table, "%s\t\n", strings.ToLower(strings.Join(row, "\t")))
	}
}
