package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

const evaluationIsPrivate = "These figures come from the raw events, and no guarantee covers them: do not pass them on."

var evaluatedAttacks = []string{audit.Reconstruction, audit.KnownEvents, audit.Neighbourhood, audit.IdentifierScan}

// settingOf names a row's release, without its fusion.
func settingOf(r *evaluate.Release) string {
	text := fmt.Sprintf("K=%d n_s=%d", r.Hashes, r.Supernodes)
	if r.Tick != nil {
		text += " tick=" + r.Tick.String()
	}
	if r.Mechanism != "" {
		text += fmt.Sprintf(" %s ε=%g", r.Mechanism, r.Epsilon)
	}
	return text + map[string]string{privacy.UnitPair: " for a pair", privacy.UnitPerson: " for a person"}[r.Unit]
}

func evaluationTable(rows []evaluate.Row, plan evaluate.Plan) *report.Table {
	audited := plan.Audit && len(plan.Releases) > 0
	table := &report.Table{Header: []string{"setting", "events", "error %", "of nodes %", "tail recall", "seconds", "× exact", "MB", "× exact"}}
	if audited {
		table.Header = append(table.Header, evaluatedAttacks...)
	}
	for _, row := range rows {
		name, recall, risks := "reach "+string(row.Method), "-", slices.Repeat([]string{"-"}, len(evaluatedAttacks))
		if row.TailRecall != nil {
			recall = fmt.Sprintf("%.2f", *row.TailRecall)
		}
		if r := row.Release; r != nil {
			if name = settingOf(r) + " " + string(r.Fusion); r.GaveUp {
				name += " (gave up)"
			}
			for i, attack := range evaluatedAttacks {
				if risks[i] = "unknown"; !slices.Contains(r.Unmeasured, attack) {
					risks[i] = fmt.Sprintf("%.2f", r.Risks[attack])
				}
			}
		}
		if row.MaxWait != nil {
			name += ", waits up to " + row.MaxWait.String()
		}
		cells := []string{
			name, fmt.Sprintf("%.0f%%", row.PrefixPercent), fmt.Sprintf("%.1f", row.RelativePercent), fmt.Sprintf("%.2f", row.EMDPercent), recall,
			fmt.Sprintf("%.3f", row.Seconds), fmt.Sprintf("%.1f", row.TimeRatio),
			fmt.Sprintf("%.1f", row.MemoryBytes/1e6), fmt.Sprintf("%.1f", row.MemoryRatio),
		}
		if audited {
			cells = append(cells, risks...)
		}
		table.Rows = append(table.Rows, cells)
	}
	return table
}

// intervalTable says how good the intervals of synthetic releases were. It is nil if there were none.
func intervalTable(rows []evaluate.Row) *report.Table {
	table := &report.Table{Header: []string{"setting", "events", "longest wait", "true mean", "estimate", "interval held", "high/low"}}
	for _, row := range rows {
		if row.Release != nil && row.Covered != nil {
			table.Rows = append(table.Rows, []string{
				settingOf(row.Release) + " " + string(row.Fusion), fmt.Sprintf("%.0f%%", row.PrefixPercent), waitOf(row.MaxWait), fmt.Sprintf("%.1f", row.TrueMean),
				fmt.Sprintf("%.1f", row.Mean), fmt.Sprintf("%.0f%%", 100**row.Covered), fmt.Sprintf("%.2f", row.IntervalRatio),
			})
		}
	}
	if table.Rows == nil {
		return nil
	}
	return table
}

func waitOf(wait *formats.Time) string {
	if wait == nil {
		return unset
	}
	return wait.String()
}

func evaluationNotes(plan evaluate.Plan) []string {
	notes := []string{fmt.Sprintf("The error is the distance (EMD) to the true size distribution, in percent of the true mean size and of the nodes. The tail is the largest %g%% of the nodes.", plan.TailPercent)}
	if plan.Audit && len(plan.Releases) > 0 {
		notes = append(notes, "Risks are the audit's, from 0 to 1. A low risk shows that these attacks failed, not that all would.")
	}
	return notes
}

func writeEvaluation(w io.Writer, rows []evaluate.Row, plan evaluate.Plan) {
	for _, cells := range []*report.Table{evaluationTable(rows, plan), intervalTable(rows)} {
		if cells == nil {
			continue
		}
		table := newTable(w)
		for _, row := range append([][]string{cells.Header}, cells.Rows...) {
			fmt.Fprintf(table, "%s\t  %s\n", strings.Join(row[1:], "\t"), row[0])
		}
		table.Flush()
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "%s\nPRIVATE. %s\n", strings.Join(evaluationNotes(plan), "\n"), evaluationIsPrivate)
}

func evaluationPage(rows []evaluate.Row, plan evaluate.Plan) *report.Page {
	page := &report.Page{
		Title: "Accuracy against leakage", Verdict: "Private: for the data owner only", Tone: report.Warning,
		Lead: []string{evaluationIsPrivate, "Choosing a release by them leaks too."},
	}
	var points []report.Point
	for _, row := range rows {
		if row.Release == nil || row.PrefixPercent < 100 || row.MaxWait != plan.Waits[0] {
			continue
		}
		// An attack that could not run must not look like one that failed.
		if risk, known := row.Leakage(); known {
			point := report.Point{Label: settingOf(row.Release), Group: "no noise", X: 100 * risk, Y: row.RelativePercent}
			if row.Mechanism != "" {
				point.Group = "differential privacy"
			}
			if row.Fusion == consumer.Intersect {
				point.Group += ", intersect"
			}
			points = append(points, point)
		}
	}
	if len(points) > 0 {
		page.Sections = append(page.Sections, report.Section{
			Heading: "What each setting costs and gives away",
			Figure: report.Scatter("On all events, with the first waiting limit. Lower left is better. Settings with a risk that could not be measured are left out.",
				"highest risk of any attack (%)", "error (% of the mean size)", points),
		})
	}
	if table := intervalTable(rows); table != nil {
		page.Sections = append(page.Sections, report.Section{Heading: "What a researcher is told of the mean size", Table: table})
	}
	// All columns together are too wide for a page.
	all, notes := evaluationTable(rows, plan), evaluationNotes(plan)
	costs := slices.Index(all.Header, evaluatedAttacks[0])
	if costs < 0 {
		page.Sections = append(page.Sections, report.Section{Heading: "Accuracy and cost", Table: all, Notes: notes})
		return page
	}
	cost, risk := &report.Table{Header: all.Header[:costs]}, &report.Table{Header: slices.Concat(all.Header[:2], all.Header[costs:])}
	for i, cells := range all.Rows {
		if cost.Rows = append(cost.Rows, cells[:costs]); rows[i].Release != nil {
			risk.Rows = append(risk.Rows, slices.Concat(cells[:2], cells[costs:]))
		}
	}
	page.Sections = append(page.Sections,
		report.Section{Heading: "Accuracy and cost", Table: cost, Notes: notes[:1]}, report.Section{Heading: "Leakage", Table: risk, Notes: notes[1:]})
	return page
}
