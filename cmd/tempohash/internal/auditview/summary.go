// Package auditview shows what an audit found: a verdict first, then the attacks and what
// anyone can count, as text, JSON and a page.
package auditview

import (
	"fmt"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

const auditIsPrivate = "This audit was scored against the raw events, and no guarantee covers its figures: do not pass it on."

const noProof = "An attack that succeeds proves a leak. One that fails does not prove safety: a better attack, or one with more knowledge, may succeed."

// A Summary is what audit prints.
type Summary struct {
	Verdict string `json:"verdict"`
	// Private says that the figures come from the raw events.
	Private bool `json:"private"`
	// Limit is set with --fail-above, and Passed with any demand.
	Limit      *float64             `json:"limit,omitempty"`
	Passed     *bool                `json:"passed,omitempty"`
	Objections []string             `json:"objections,omitempty"`
	Release    *releaseview.Summary `json:"release,omitempty"`
	*audit.Report

	tone report.Tone
}

// New judges a report by the demands that were made of it.
func New(found *audit.Report, demands audit.Limits) *Summary {
	s := &Summary{Report: found, Private: found.Scored, Limit: demands.Risk}
	if found.Manifest != nil {
		s.Release = releaseview.New(found.Manifest)
	}
	if demands != (audit.Limits{}) {
		s.Objections = found.Judge(demands)
		s.Passed = new(len(s.Objections) == 0)
	}
	s.Verdict, s.tone = s.judge()
	return s
}

func interval(s audit.Score) string { return show.Percent(s.Low) + " – " + show.Percent(s.High) }

// detail gives the figures that stand beside an attack's risk.
func (s *Summary) detail(a audit.Attack) string {
	var parts []string
	for _, v := range a.Variants {
		parts = append(parts, fmt.Sprintf("%s knowing %d", show.Percent(v.Risk), v.Events))
	}
	switch {
	case !s.Scored:
		parts = append(parts, "for certain, by the release's own counts")
	case a.Precision != nil:
		parts = append(parts, "precision "+show.Percent(*a.Precision))
	}
	if parts == nil {
		return a.Measures
	}
	return a.Measures + " (" + strings.Join(parts, ", ") + ")"
}

// exposure returns names and values.
func (s *Summary) exposure() [][]string {
	e := s.Exposure
	// Counts of a made-up network would read as leaks.
	if e == nil || s.synthetic() {
		return nil
	}
	of := func(part, whole int64) string {
		return fmt.Sprintf("%d of %d (%s)", part, whole, show.Percent(float64(part)/float64(max(whole, 1))))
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
func (s *Summary) exposureNote() string {
	if s.Release.Protection.Mechanism == privacy.Select {
		return "These counts are of the contacts that the mechanism kept. They are real, and so are the people."
	}
	return "These counts are of real people and their contacts. More --hashes or --supernodes raise them, and only --epsilon protects them."
}

// needsRemedy picks the attacks that did better than guessing.
func needsRemedy(a audit.Attack) bool { return a.Low > a.Baseline }

func violationPlace(v audit.Violation) string {
	if v.Path == "." {
		return "the folder"
	}
	return v.Path
}
