package evaluateview

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/publisher"
)

const (
	// dotShare is the share of an axis within which two dots would cover each other.
	dotShare = 0.02
	// longestLabel is in characters, and fits beside a dot on a narrow screen.
	longestLabel = 36
)

// tradeoffSection plots each setting's error against its risk. It is nil if none has both.
func tradeoffSection(rows []evaluate.Row, plan evaluate.Plan) *report.Section {
	var points []report.Point
	var settings [][]string
	oneShare := !slices.ContainsFunc(plan.Releases, func(o publisher.Options) bool {
		return o.Supernodes != plan.Releases[0].Supernodes || o.SupernodeShare != plan.Releases[0].SupernodeShare
	})
	for _, row := range rows {
		if row.Release == nil || row.PrefixPercent < 100 || row.MaxWait != plan.Waits[0] {
			continue
		}
		// An attack that could not run must not look like one that failed.
		if risk, known := row.Leakage(); known {
			point := report.Point{Group: "no noise", X: 100 * risk, Y: row.RelativePercent}
			if row.Mechanism != "" {
				point.Group = "differential privacy"
			}
			if row.Fusion == consumer.Intersect {
				point.Group += ", intersect"
			}
			parts := append(settingParts(row.Release), string(row.Fusion))
			if oneShare { // noise moves n_s a little, which is no choice of the owner's
				parts = slices.DeleteFunc(parts, func(part string) bool { return strings.HasPrefix(part, "n_s=") })
			}
			points, settings = append(points, point), append(settings, parts)
		}
	}
	if points == nil {
		return nil
	}
	for i, label := range differences(settings) {
		points[i].Label = label
	}
	points, notes := gather(points)
	return &report.Section{
		Heading: "What each setting costs and gives away", Notes: append(notes, settingsExplained),
		Figure: report.Scatter("On all events, with the first waiting limit. Lower left is better. Labels leave out what all settings share. "+
			"Settings with a risk that could not be measured are left out.", "highest risk of any attack (%)", "error (% of the mean size)", points),
	}
}

// differences names each setting by the parts that not all have.
func differences(settings [][]string) (names []string) {
	for _, parts := range settings {
		own := slices.DeleteFunc(slices.Clone(parts), func(part string) bool {
			return len(settings) > 1 && !slices.ContainsFunc(settings, func(other []string) bool { return !slices.Contains(other, part) })
		})
		names = append(names, cmp.Or(strings.Join(own, " "), "plain"))
	}
	return names
}

// gather makes one point of those of a group that fall in one place. If their
// labels are too long together it gets a letter, which a note explains.
func gather(points []report.Point) (places []report.Point, notes []string) {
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
		if places[i].Label = strings.Join(names, "; "); len(names) > 1 && len(places[i].Label) > longestLabel {
			letter := strings.Repeat(string(rune('A'+len(notes)%26)), 1+len(notes)/26)
			notes = append(notes, fmt.Sprintf("%s stands for %s.", letter, places[i].Label))
			places[i].Label = fmt.Sprintf("%s (%d settings)", letter, len(names))
		}
	}
	return places, notes
}
