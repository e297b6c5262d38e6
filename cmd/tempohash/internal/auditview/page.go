package auditview

import (
	"fmt"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/privacy/audit"
)

// Page is the report of the audit.
func (s *Summary) Page(version string) *report.Page {
	p := &report.Page{Title: "Privacy audit of a tempohash release", Verdict: s.Verdict, Tone: s.tone, Footer: report.MadeBy(version)}
	if s.Private {
		p.Title, p.Lead = "Private: audit of a tempohash release, for the data owner only", []string{auditIsPrivate}
	}
	if p.Lead = append(s.lead(), p.Lead...); s.Release != nil && !s.Copy {
		p.Lead = append(p.Lead, releaseview.Protection(s.Release.Protection))
	}
	if len(s.Violations) > 0 {
		table := &report.Table{Header: []string{"Where", "Finding", "What to do"}}
		for _, v := range s.Violations {
			table.Rows = append(table.Rows, []string{violationPlace(v), v.Problem, v.Remedy})
		}
		p.Sections = append(p.Sections, report.Section{
			Heading: "What the format does not allow", Table: table, Notes: []string{"A star in a name hides a word that could be someone's ID."},
		})
	}
	p.Sections = append(p.Sections, s.attackSections()...)
	if rows := s.exposure(); rows != nil {
		p.Sections = append(p.Sections, report.Section{
			Heading: "What anyone who holds the release can count", Text: []string{s.exposureNote()}, Table: &report.Table{Rows: rows},
			Notes: []string{"A node is a person or an account. A super-node is a group of nodes that one of the hashed files does not tell apart. " +
				"A node is alone if no other shares its group, and unique if no other has its pattern of contacts."},
		})
	}
	if s.Release != nil {
		section := s.Release.Section(timescale.New(s.Manifest, timescale.Clues{}), s.OriginChecked)
		if len(s.Violations) == 0 {
			section.Text = []string{"Every file, column and piece of metadata is one that the format allows."}
		}
		p.Sections = append(p.Sections, section)
	}
	return p
}

func (s *Summary) attackSections() []report.Section {
	attacks, caption := report.Section{Heading: "The attacks", Notes: s.notes()}, "How often each attack succeeds, with its 95% interval."
	if s.synthetic() {
		attacks.Heading, caption = "The copy check", "How much of the real data each check finds, with its 95% interval."
	}
	test, outcome := s.columns()
	advice := report.Section{Heading: "What would lower the risk", Table: new(report.Table)}
	table := &report.Table{Header: []string{test, outcome, "95% interval", "By guessing", "Share of", "The attacker knows"}}
	var shares []report.Share
	for _, a := range s.Attacks {
		shares = append(shares, report.Share{Label: a.Name, Value: a.Risk, Low: a.Low, High: a.High})
		table.Rows = append(table.Rows, []string{a.Name, show.Percent(a.Risk), interval(a.Score), show.Percent(a.Baseline), s.detail(a), a.Knows})
		if needsRemedy(a) {
			advice.Table.Rows = append(advice.Table.Rows, []string{a.Name, a.Remedy})
		}
	}
	if shares != nil {
		if s.Limit != nil {
			caption += " The dashed line is the limit."
		}
		attacks.Figure, attacks.Table = report.Shares(caption, shares, s.Limit), table
		attacks.Notes = slices.Insert(attacks.Notes, 0, s.tableNote())
	}
	for _, n := range s.NotRun {
		attacks.Notes = append(attacks.Notes, fmt.Sprintf("Not run: %s (%s).", n.Name, n.Reason))
	}
	if advice.Table.Rows == nil {
		return []report.Section{attacks}
	}
	return []report.Section{attacks, advice}
}

// tableNote explains the words in the table of attacks.
func (s *Summary) tableNote() string {
	note := "By guessing is what an attacker would score by chance."
	if s.Scored && slices.ContainsFunc(s.Attacks, func(a audit.Attack) bool { return a.Precision != nil }) {
		note += " Precision is the share of the attacker's claims that are true."
	}
	if slices.ContainsFunc(s.Attacks, func(a audit.Attack) bool { return len(a.Variants) > 0 }) {
		note += " Knowing 2 means knowing two of the person's events."
	}
	return note
}
