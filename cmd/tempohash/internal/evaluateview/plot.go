package evaluateview

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/consumer"
)

const (
	// dotShare is the share of an axis within which two dots would cover each other.
	dotShare = 0.02
	// mostNumbers is how many settings a label can name, and still fit beside a dot on a phone.
	mostNumbers = 6
)

// tradeoffSection plots each setting's error against its risk. The names of settings are too long
// for a plot, so it has numbers, and a table says what they stand for. It is nil if no setting has a risk.
func tradeoffSection(rows []evaluate.Row, plan evaluate.Plan) *report.Section {
	var points []report.Point
	key := &report.Table{Header: []string{"setting", "error %", "highest risk %"}}
	for _, row := range rows {
		if row.Release == nil || row.PrefixPercent < 100 || row.MaxWait != plan.Waits[0] {
			continue
		}
		// An attack that could not run must not look like one that failed.
		if risk, known := row.Leakage(); known {
			point := report.Point{Label: strconv.Itoa(len(points) + 1), Group: "no noise", X: 100 * risk, Y: row.RelativePercent}
			if row.Mechanism != "" {
				point.Group = "differential privacy"
			}
			if row.Fusion == consumer.Intersect {
				point.Group += ", intersect"
			}
			points = append(points, point)
			key.Rows = append(key.Rows, []string{point.Label + ". " + nameOf(row), fmt.Sprintf("%.1f", point.Y), fmt.Sprintf("%.0f", point.X)})
		}
	}
	if points == nil {
		return nil
	}
	caption := "Lower left is better. The numbers are those of the table below, which is for all events. Settings with a risk that could not be measured are left out."
	return &report.Section{
		Heading: "What each setting costs and gives away", Table: key, Notes: append([]string{settingsExplained}, syntheticNote(rows)...),
		Figure: report.Scatter(caption, "highest risk of any attack (%)", "error (% of the mean size)", gather(points)),
	}
}

// gather makes one point of those of a group that fall in one place, with all their labels.
func gather(points []report.Point) (places []report.Point) {
	width, height := 0.0, 1.0 // errors below 1% are all alike
	for _, p := range points {
		width, height = max(width, p.X), max(height, p.Y)
	}
	var labels [][]string
	for _, p := range points {
		i := slices.IndexFunc(places, func(q report.Point) bool {
			return p.Group == q.Group && math.Abs(p.X-q.X) <= dotShare*width && math.Abs(p.Y-q.Y) <= dotShare*height
		})
		if i < 0 {
			i, places, labels = len(places), append(places, p), append(labels, nil)
		}
		labels[i] = append(labels[i], p.Label)
	}
	for i, names := range labels {
		if len(names) > mostNumbers {
			names = append(names[:mostNumbers-1], fmt.Sprintf("and %d more", len(names)-mostNumbers+1))
		}
		places[i].Label = strings.Join(names, ", ")
	}
	return places
}
