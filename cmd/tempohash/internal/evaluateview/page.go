package evaluateview

import (
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/privacy/audit"
)

// Page is the report of an evaluation.
func Page(rows []evaluate.Row, plan evaluate.Plan, version string) *report.Page {
	page := &report.Page{
		Title: "Accuracy against leakage", Verdict: "Private: for the data owner only", Tone: report.Warning,
		Lead: []string{evaluationIsPrivate, "Choosing a release by them leaks too."}, Footer: report.MadeBy(version),
	}
	if section := tradeoffSection(rows, plan); section != nil {
		page.Sections = append(page.Sections, *section)
	}
	if table := intervalTable(rows); table != nil {
		page.Sections = append(page.Sections, report.Section{Heading: "What a researcher is told of the mean size", Table: table})
	}
	// All columns together are too wide for a page.
	all, notes := evaluationTable(rows, plan), evaluationNotes(plan)
	costs := slices.Index(all.Header, audit.Reconstruction)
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
