package auditview

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
)

// longestBar is a risk of 100%, in characters: short, so that the words beside it fit.
const longestBar = 10

// WriteText writes the summary for a terminal.
func (s *Summary) WriteText(w io.Writer) {
	fmt.Fprintln(w, s.Verdict)
	for _, line := range s.lead() {
		fmt.Fprintln(w, line)
	}
	fmt.Fprintln(w)
	if s.Release != nil {
		s.Release.WriteText(w)
	}
	if len(s.Violations) == 0 {
		fmt.Fprintln(w, "Every file, column and piece of metadata is one that the format allows.")
	}
	for i, v := range s.Violations {
		if fmt.Fprintf(w, "Not allowed (%s): %s %s.\n", v.Kind, violationPlace(v), v.Problem); i+1 == len(s.Violations) || s.Violations[i+1].Remedy != v.Remedy {
			fmt.Fprintf(w, "  %s\n", v.Remedy)
		}
	}
	if rows := s.exposure(); rows != nil {
		fmt.Fprintln(w)
		for _, row := range rows {
			fmt.Fprintf(w, "%-43s%s\n", row[0], row[1])
		}
		fmt.Fprintln(w, s.exposureNote())
	}
	s.writeAttacks(w)
	for _, n := range s.NotRun {
		fmt.Fprintf(w, "Not run: %s (%s).\n", n.Name, n.Reason)
	}
	for _, note := range s.notes() {
		fmt.Fprintln(w, note)
	}
	if s.Private {
		fmt.Fprintln(w, "PRIVATE.", auditIsPrivate)
	}
}

func (s *Summary) writeAttacks(w io.Writer) {
	if fmt.Fprintln(w); len(s.Attacks) == 0 {
		return
	}
	table := show.Table(w)
	test, outcome := s.columns()
	fmt.Fprintln(table, strings.ToLower(test+"\t"+outcome)+"\t\t95% interval\tguessing\t")
	for _, a := range s.Attacks {
		bar := int(math.Round(a.Risk * longestBar))
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t  %s\n", a.Name, show.Percent(a.Risk), strings.Repeat("█", bar)+strings.Repeat("·", longestBar-bar),
			interval(a.Score), show.Percent(a.Baseline), s.detail(a))
	}
	table.Flush()
	fmt.Fprintln(w)
	for _, a := range s.Attacks {
		if needsRemedy(a) {
			fmt.Fprintf(w, "To lower %s: %s\n", a.Name, a.Remedy)
		}
	}
}
