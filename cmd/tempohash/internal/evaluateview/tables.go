// Package evaluateview shows what evaluate measured, as tables and as a plot of error against risk.
package evaluateview

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

// evaluatedAttacks returns the attacks that get a column. The audit tries recurrence only on some releases.
func evaluatedAttacks(rows []evaluate.Row) []string {
	attacks := []string{audit.Reconstruction, audit.KnownEvents, audit.Neighbourhood, audit.IdentifierScan}
	if slices.ContainsFunc(rows, func(row evaluate.Row) bool { return riskOf(row, audit.Recurrence) != notApplicable }) {
		return slices.Insert(attacks, 1, audit.Recurrence)
	}
	return attacks
}

// notApplicable fills a cell that has no meaning for its row.
const notApplicable = "-"

func riskOf(row evaluate.Row, attack string) string {
	if row.Release == nil {
		return notApplicable
	}
	switch risk, tried := row.Risks[attack]; {
	case slices.Contains(row.Unmeasured, attack):
		return "unknown"
	case tried:
		return fmt.Sprintf("%.2f", risk)
	}
	return notApplicable
}

// settingOf describes a row's release, without its fusion.
func settingOf(r *evaluate.Release) string {
	parts := []string{fmt.Sprintf("K=%d", r.Hashes), fmt.Sprintf("n_s=%d", r.Supernodes)}
	if r.Tick != nil {
		parts = append(parts, "tick="+r.Tick.String())
	}
	if r.Minimal {
		parts = append(parts, "minimal")
	}
	if r.Mechanism != "" {
		parts = append(parts, r.Mechanism, fmt.Sprintf("ε=%g", r.Epsilon))
	}
	if unit, named := map[string]string{privacy.UnitPair: "for a pair", privacy.UnitPerson: "for a person"}[r.Unit]; named {
		parts = append(parts, unit)
	}
	return strings.Join(parts, " ")
}

// nameOf says all that sets a row apart, except its share of the events.
func nameOf(row evaluate.Row) string {
	name := "reach " + string(row.Method)
	if r := row.Release; r != nil {
		if name = settingOf(r) + " " + string(r.Fusion); r.GaveUp {
			name += " (gave up)"
		}
	}
	if row.MaxWait != nil {
		name += ", waits up to " + row.MaxWait.String()
	}
	return name
}

func audited(plan evaluate.Plan) bool { return plan.Audit && len(plan.Releases) > 0 }

func evaluationTable(rows []evaluate.Row, plan evaluate.Plan) *report.Table {
	var attacks []string
	if audited(plan) {
		attacks = evaluatedAttacks(rows)
	}
	table := &report.Table{Header: []string{"setting", "events", "error %", "of nodes %", "tail recall", "seconds", "× exact", "RAM MB", "× exact", "bytes"}}
	table.Header = append(table.Header, attacks...)
	for _, row := range rows {
		recall, size := notApplicable, notApplicable
		if row.TailRecall != nil {
			recall = fmt.Sprintf("%.2f", *row.TailRecall)
		}
		if row.Release != nil {
			size = fmt.Sprint(row.Bytes)
		}
		cells := []string{
			nameOf(row), fmt.Sprintf("%.0f%%", row.PrefixPercent), fmt.Sprintf("%.1f", row.RelativePercent), fmt.Sprintf("%.2f", row.EMDPercent), recall,
			fmt.Sprintf("%.3f", row.Seconds), fmt.Sprintf("%.1f", row.TimeRatio),
			fmt.Sprintf("%.1f", row.MemoryBytes/1e6), fmt.Sprintf("%.1f", row.MemoryRatio), size,
		}
		for _, attack := range attacks {
			cells = append(cells, riskOf(row, attack))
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
				settingOf(row.Release) + " " + string(row.Fusion), fmt.Sprintf("%.0f%%", row.PrefixPercent), show.Wait(row.MaxWait), fmt.Sprintf("%.1f", row.TrueMean),
				fmt.Sprintf("%.1f", row.Mean), fmt.Sprintf("%.0f%%", 100**row.Covered), fmt.Sprintf("%.2f", row.IntervalRatio),
			})
		}
	}
	if table.Rows == nil {
		return nil
	}
	return table
}

// WriteText writes the tables for a terminal, with the long name of each setting last.
func WriteText(w io.Writer, rows []evaluate.Row, plan evaluate.Plan) {
	intervals := intervalTable(rows)
	for _, cells := range []*report.Table{evaluationTable(rows, plan), intervals} {
		if cells == nil {
			continue
		}
		table := show.Table(w)
		for _, row := range append([][]string{cells.Header}, cells.Rows...) {
			fmt.Fprintf(table, "%s\t  %s\n", strings.Join(row[1:], "\t"), row[0])
		}
		table.Flush()
		fmt.Fprintln(w)
	}
	notes := accuracyNotes(plan)
	if intervals != nil {
		notes = append(notes, intervalsExplained)
	}
	if audited(plan) {
		notes = append(notes, riskNotes(rows)...)
	}
	fmt.Fprintf(w, "%s\nPRIVATE. %s\n", strings.Join(notes, "\n"), evaluationIsPrivate)
}
