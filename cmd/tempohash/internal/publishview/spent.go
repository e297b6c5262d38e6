package publishview

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/privacy"
)

// Spent is the privacy that the releases under a key have cost, and the most that they may.
type Spent struct {
	// Epsilon and Delta sum the releases with noise. They bound nothing if Unbounded.
	Epsilon     float64 `json:"epsilon"`
	Delta       float64 `json:"delta"`
	Unit        string  `json:"unit,omitempty"`
	Unbounded   bool    `json:"unbounded"`
	Budget      float64 `json:"budget,omitempty"`
	BudgetDelta float64 `json:"budget_delta,omitempty"`
	BudgetUnit  string  `json:"budget_unit,omitempty"`
	doubled     bool
}

// NewSpent sums a ledger.
func NewSpent(ledger *privacy.Ledger) Spent {
	total, budget := ledger.Total(), ledger.Limits()
	return Spent{total.Epsilon, total.Delta, total.Unit, total.Unbounded, budget.Epsilon, budget.Delta, budget.Unit, total.Doubled}
}

// WriteText writes the summary for a terminal.
func (s Spent) WriteText(w io.Writer) {
	switch {
	case s.Unbounded:
		fmt.Fprint(w, "Spent under this key: unbounded, because a release gives no guarantee.")
	case s.Unit == "":
		fmt.Fprint(w, "Spent under this key: nothing.")
	default:
		fmt.Fprintf(w, "Spent under this key: ε = %g, δ = %g, for %s.", s.Epsilon, s.Delta, show.Text(s.Unit))
	}
	if s.doubled && !s.Unbounded {
		fmt.Fprint(w, " A release that protects a person counts twice beside one that protects less.")
	}
	if s.Delta >= 1 && !s.Unbounded {
		fmt.Fprint(w, " A δ of 1 or more guarantees nothing.")
	}
	if s.Budget > 0 {
		fmt.Fprintf(w, " The budget is ε = %g, δ = %g.", s.Budget, s.BudgetDelta)
	} else if s.BudgetDelta > 0 {
		fmt.Fprintf(w, " The budget is δ = %g, with no cap on ε.", s.BudgetDelta)
	}
	if s.BudgetUnit != "" {
		fmt.Fprintf(w, " Releases must protect %s.", s.BudgetUnit)
	}
	fmt.Fprintln(w)
}

// A Ledger is what budget prints.
type Ledger struct {
	Spent
	Releases []privacy.Entry `json:"releases"`
}

// NewLedger lists the releases under a key.
func NewLedger(ledger *privacy.Ledger) Ledger {
	return Ledger{NewSpent(ledger), append([]privacy.Entry{}, ledger.Entries...)}
}

// WriteText writes the summary for a terminal.
func (l Ledger) WriteText(w io.Writer) {
	writeEntries(w, l.Releases)
	l.Spent.WriteText(w)
}

func writeEntries(w io.Writer, entries []privacy.Entry) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer table.Flush()
	for i, e := range entries {
		if i == 0 {
			fmt.Fprintln(table, "time\tmechanism\tε\tδ\tpath")
		}
		loss := fmt.Sprintf("%g\t%g", e.Epsilon, e.Delta)
		if e.Mechanism == privacy.None {
			loss = "unbounded\t-"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", e.Time.UTC().Format(time.RFC3339), show.Text(e.Mechanism), loss, show.Text(e.Path))
	}
}
