package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

const noProof = "An attack that succeeds proves a leak. One that fails does not prove safety: a better attack, or one with more knowledge, may succeed."

// An auditSummary is what audit prints. docs/audit.md has its schema.
type auditSummary struct {
	Verdict string `json:"verdict"`
	// Limit and Passed are set with --fail-above.
	Limit      *float64        `json:"limit,omitempty"`
	Passed     *bool           `json:"passed,omitempty"`
	Objections []string        `json:"objections,omitempty"`
	Release    *releaseSummary `json:"release,omitempty"`
	*audit.Report

	tone report.Tone
}

func summarizeAudit(found *audit.Report, limit *float64) *auditSummary {
	s := &auditSummary{Report: found, Limit: limit}
	if found.Manifest != nil {
		s.Release = summarizeRelease(found.Manifest)
	}
	if limit != nil {
		s.Objections = found.Objections(*limit)
		s.Passed = new(len(s.Objections) == 0)
	}
	s.Verdict, s.tone = s.judge()
	return s
}

func (s *auditSummary) judge() (string, report.Tone) {
	if len(s.Violations) > 0 {
		return "Do not send this release: its folder holds something that the format does not allow.", report.Danger
	}
	finding, tone := "The attacks were not scored, since the true events were not given.", report.Warning
	switch {
	case slices.ContainsFunc(s.NotRun, func(n audit.NotRun) bool { return n.Failed }):
		finding = "Its risk is unknown, since some attacks could not run."
	case len(s.Attacks) > 0:
		worst := slices.MaxFunc(s.Attacks, func(a, b audit.Attack) int { return cmp.Compare(a.Risk, b.Risk) })
		finding, tone = fmt.Sprintf("The highest risk found: %s of %s.", percent(worst.Risk), worst.Measures), report.Neutral
		if worst.Risk == 0 {
			finding = "None of the attacks tried succeeded, which is no proof of safety."
		}
	}
	claim := fmt.Sprintf("This release claims differential privacy at ε = %g.", s.Release.Protection.Epsilon)
	if s.Release.Protection.Level == release.Pseudonymised {
		claim, tone = "This release is pseudonymised, not anonymous.", report.Warning
	}
	switch {
	case s.Passed == nil:
		return claim + " " + finding, tone
	case *s.Passed && s.Scored:
		return fmt.Sprintf("Within the limit of %s. %s %s", percent(*s.Limit), claim, finding), tone
	case *s.Passed:
		return fmt.Sprintf("Not blocked. %s %s", claim, finding), tone
	}
	return fmt.Sprintf("Fails the limit of %s. %s %s", percent(*s.Limit), claim, finding), report.Danger
}

// percent never rounds to none or to all.
func percent(share float64) string {
	switch {
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share > 0.999 && share < 1:
		return ">99.9%"
	}
	return fmt.Sprintf("%g%%", math.Round(1000*share)/10)
}

func interval(s audit.Score) string { return percent(s.Low) + " – " + percent(s.High) }

// detail gives the figures that stand beside an attack's risk.
func (s *auditSummary) detail(a audit.Attack) string {
	var parts []string
	for _, v := range a.Variants {
		parts = append(parts, fmt.Sprintf("%s knowing %d", percent(v.Risk), v.Events))
	}
	switch {
	case !s.Scored:
		parts = append(parts, "for certain, by the release's own counts")
	case a.Precision != nil:
		parts = append(parts, "precision "+percent(*a.Precision))
	}
	if parts == nil {
		return a.Measures
	}
	return a.Measures + " (" + strings.Join(parts, ", ") + ")"
}

// exposure returns names and values.
func (s *auditSummary) exposure() [][]string {
	e := s.Exposure
	if e == nil {
		return nil
	}
	of := func(part, whole int64) string {
		return fmt.Sprintf("%d of %d (%s)", part, whole, percent(float64(part)/float64(max(whole, 1))))
	}
	var mean float64
	var largest, alone int
	for _, f := range e.Files {
		mean, largest, alone = mean+f.Mean/float64(len(e.Files)), max(largest, f.Largest), max(alone, f.Alone)
	}
	nodes := int64(s.Release.Nodes)
	rows := [][]string{
		{"Nodes that share a super-node in one file", fmt.Sprintf("%.1f on average, %d at most; up to %d are alone", mean, largest, alone)},
		{"Nodes alone across all files", of(int64(e.AllFiles.Alone), nodes)},
	}
	if r := e.Rebuilt; r != nil {
		return append(rows,
			[]string{"Contacts rebuilt for certain", of(r.Certain, r.Likely)},
			[]string{"Nodes unique by their activity", of(int64(r.UniqueByActivity), nodes)},
			[]string{"Nodes unique by their neighbourhood", of(int64(r.UniqueByNeighbourhood), nodes)})
	}
	return append(rows, []string{"Contacts rebuilt, and unique nodes", "not measured: too many contacts are possible"})
}

// exposureNote says what the counts of exposure mean for real people.
func (s *auditSummary) exposureNote() string {
	switch s.Release.Protection.Mechanism {
	case privacy.Synthetic:
		return "These counts are of the synthetic network, whose nodes are meant to be nobody."
	case privacy.Select:
		return "These counts are of the contacts that the mechanism kept. They are real, and so are the people."
	}
	return "These counts are of real people and their contacts. More --hashes or --supernodes raise them, and only --epsilon protects them."
}

// needsRemedy picks the attacks that did better than guessing.
func needsRemedy(a audit.Attack) bool { return a.Low > a.Baseline }

func (s *auditSummary) write(w io.Writer) {
	fmt.Fprintf(w, "%s\n\n", s.Verdict)
	if s.Release != nil {
		s.Release.write(w)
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
	fmt.Fprintln(w, noProof)
}

func violationPlace(v audit.Violation) string {
	if v.Path == "." {
		return "the folder"
	}
	return v.Path
}

func (s *auditSummary) writeAttacks(w io.Writer) {
	const longest = 10
	if fmt.Fprintln(w); len(s.Attacks) == 0 {
		return
	}
	table := newTable(w)
	fmt.Fprintln(table, "attack\trisk\t\t95% interval\tguessing\t")
	for _, a := range s.Attacks {
		bar := int(math.Round(a.Risk * longest))
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t  %s\n", a.Name, percent(a.Risk), strings.Repeat("█", bar)+strings.Repeat("·", longest-bar),
			interval(a.Score), percent(a.Baseline), s.detail(a))
	}
	table.Flush()
	fmt.Fprintln(w)
	for _, a := range s.Attacks {
		if needsRemedy(a) {
			fmt.Fprintf(w, "To lower %s: %s\n", a.Name, a.Remedy)
		}
	}
}
