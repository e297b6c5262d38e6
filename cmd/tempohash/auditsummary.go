package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

const auditIsPrivate = "This audit was scored against the raw events, and no guarantee covers its figures: do not pass it on."

const noProof = "An attack that succeeds proves a leak. One that fails does not prove safety: a better attack, or one with more knowledge, may succeed."

// An auditSummary is what audit prints. docs/audit.md has its schema.
type auditSummary struct {
	Verdict string `json:"verdict"`
	// Private says that the figures come from the raw events.
	Private bool `json:"private"`
	// Limit is set with --fail-above, and Passed with any demand.
	Limit      *float64        `json:"limit,omitempty"`
	Passed     *bool           `json:"passed,omitempty"`
	Objections []string        `json:"objections,omitempty"`
	Release    *releaseSummary `json:"release,omitempty"`
	*audit.Report

	tone report.Tone
}

func summarizeAudit(found *audit.Report, limits audit.Limits) *auditSummary {
	s := &auditSummary{Report: found, Private: found.Scored, Limit: limits.Risk}
	if found.Manifest != nil {
		s.Release = summarizeRelease(found.Manifest)
	}
	if limits != (audit.Limits{}) {
		s.Objections = found.Judge(limits)
		s.Passed = new(len(s.Objections) == 0)
	}
	s.Verdict, s.tone = s.judge()
	return s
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
	// Counts of a made-up network would read as leaks.
	if e == nil || s.synthetic() {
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
	switch r := e.Rebuilt; {
	case r == nil:
		return append(rows, []string{"Contacts rebuilt, and unique nodes", "not measured: too many contacts are possible"})
	case s.Release.Protection.Mechanism == privacy.Select:
		// As a share of what was kept, this would read as one of all contacts.
		return append(rows, []string{"Real contacts that the files give away", fmt.Sprint(r.Certain)})
	default:
		return append(rows,
			[]string{"Contacts rebuilt for certain", of(r.Certain, r.Likely)},
			[]string{"Nodes unique by their activity", of(int64(r.UniqueByActivity), nodes)},
			[]string{"Nodes unique by their neighbourhood", of(int64(r.UniqueByNeighbourhood), nodes)})
	}
}

// exposureNote says what the counts of exposure mean for real people.
func (s *auditSummary) exposureNote() string {
	if s.Release.Protection.Mechanism == privacy.Select {
		return "These counts are of the contacts that the mechanism kept. They are real, and so are the people."
	}
	return "These counts are of real people and their contacts. More --hashes or --supernodes raise them, and only --epsilon protects them."
}

// needsRemedy picks the attacks that did better than guessing.
func needsRemedy(a audit.Attack) bool { return a.Low > a.Baseline }

func (s *auditSummary) write(w io.Writer) {
	fmt.Fprintln(w, s.Verdict)
	for _, line := range s.lead() {
		fmt.Fprintln(w, line)
	}
	fmt.Fprintln(w)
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
	for _, note := range s.notes() {
		fmt.Fprintln(w, note)
	}
	if s.Private {
		fmt.Fprintln(w, "PRIVATE.", auditIsPrivate)
	}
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
	test, outcome := s.columns()
	fmt.Fprintln(table, strings.ToLower(test+"\t"+outcome)+"\t\t95% interval\tguessing\t")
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
