package evaluateview

import (
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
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
		page.Sections = append(page.Sections, report.Section{Heading: "What a researcher is told of the mean size", Table: table, Notes: []string{intervalsExplained}})
	}
	// The risks get a table of their own, since all columns together are too wide for a page.
	unaudited := plan
	unaudited.Audit = false
	page.Sections = append(page.Sections, report.Section{Heading: "Accuracy and cost", Table: evaluationTable(rows, unaudited), Notes: accuracyNotes(plan)})
	if audited(plan) {
		page.Sections = append(page.Sections, report.Section{Heading: "Leakage", Table: riskTable(rows), Notes: riskNotes(rows)})
	}
	return page
}

// riskTable has one row for each release, whose risks are the same however it is analysed.
func riskTable(rows []evaluate.Row) *report.Table {
	attacks := evaluatedAttacks(rows)
	table := &report.Table{Header: append([]string{"setting", "events"}, attacks...)}
	for _, row := range rows {
		if row.Release == nil {
			continue
		}
		cells := []string{settingOf(row.Release), fmt.Sprintf("%.0f%%", row.PrefixPercent)}
		for _, attack := range attacks {
			cells = append(cells, riskOf(row, attack))
		}
		if n := len(table.Rows); n == 0 || !slices.Equal(cells, table.Rows[n-1]) {
			table.Rows = append(table.Rows, cells)
		}
	}
	return table
}
