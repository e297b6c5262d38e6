package resultview

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats/release"
)

// eventsSection lists the parameters of a result from events in the clear.
func (s *Summary) eventsSection() report.Section {
	ties := "strict: a chain cannot use two events at one time"
	if s.Ties == consumer.Chain {
		ties = "chain: a chain may use several events at one time"
	}
	return report.Section{
		Heading: "The events", Text: []string{"This page was made from the events themselves. It shows real IDs, and nothing in it is protected."},
		Table: &report.Table{Rows: [][]string{
			{"Nodes", strconv.Itoa(s.Nodes)}, {"Events", fmt.Sprintf("%d, %s", s.Events, releaseview.EventWords(s.Kind, s.Directed))}, {"Ties", ties}, {"Method", string(s.Method)},
		}},
	}
}

const fusionExplained = "Fusion is how the files are combined: joint works out the contacts that fit all of them, and intersect keeps what a node reaches in every one."

// defaultTop is the number of nodes that a page lists without --top: few enough to take in at a glance.
const defaultTop = 10

// Page is the report of a result. originChecked says that its release has the signature that was demanded.
func Page(result *consumer.Result, scale timescale.Scale, top int, originChecked bool, version string) *report.Page {
	if top == 0 {
		top = defaultTop
	}
	s := New(result, scale, top, nil)
	kind, members := "Out", "it reaches"
	if s.In {
		kind, members = "In", "reach it"
	}
	p := &report.Page{Title: kind + "-component sizes", Verdict: s.headline(), Footer: report.MadeBy(version)}
	switch {
	case s.Nodes == 0:
	case s.Uncertainty != nil:
		rows := s.intervalRows()
		p.Sections = []report.Section{
			{Heading: "The true network", Figure: s.tailFigure(), Table: &report.Table{Header: rows[0], Rows: rows[1:]}},
			{Heading: "The synthetic network", Figure: s.distributionSection().Figure},
		}
	default:
		p.Sections = []report.Section{s.distributionSection(), s.tailSection()}
	}
	if s.uncertain() && s.Nodes > 0 {
		s.outbreaks.amend(&p.Sections[0], &p.Sections[1])
		p.Verdict, _ = s.outbreaks.answer()
	}
	if s.curve != nil {
		p.Sections = slices.Insert(p.Sections, 0, s.curveSection())
	}
	p.Lead = slices.DeleteFunc(s.lead(), func(line string) bool { return line == p.Verdict })
	if b := s.outbreaks; b != nil {
		_, chance := b.answer()
		p.Lead = append(p.Lead, fmt.Sprintf("%s These are means of %d runs with seed %d.", chance, b.Runs, b.Seed))
	}
	if s.Estimate {
		p.Lead = append(p.Lead, fmt.Sprintf("The sizes are estimates, with a standard error of about %.2f%%.", 100*s.StandardError))
	}
	p.Lead = append(p.Lead, "A node reaches another if a chain of events leads there, forward in time. "+
		"A node's component is the nodes that "+members+", and itself.")
	if s.boundsMeet() && !s.noisy() && !s.uncertain() {
		p.Lead = append(p.Lead, s.Meaning+" The bounds are equal for every node, so the sizes are exact.")
	} else if s.Meaning != "" {
		p.Lead = append(p.Lead, s.Meaning)
	}
	if s.Ties == consumer.Chain {
		p.Lead = append(p.Lead, "A chain may use several events at one time.")
	}
	if s.MaxWait != nil {
		p.Lead = append(p.Lead, "A chain may wait no longer than "+s.scale.Length(*s.MaxWait)+" between two events.")
	}
	if s.windowed() {
		p.Lead = append(p.Lead, "Only the events "+s.windowWords()+" count.")
	}
	if s.Times != "" {
		p.Lead = append(p.Lead, s.scale.Meaning())
	}
	if s.Release == nil {
		p.Sections = append(p.Sections, s.eventsSection())
	} else {
		section := s.Release.Section(scale, originChecked)
		section.Text = []string{releaseview.Protection(s.Release.Protection)}
		fusion := string(s.Fusion)
		if s.Fusion == consumer.Joint {
			fusion += fmt.Sprintf(", with %d of %d possible contacts certain", s.Certain, s.Possible)
		}
		section.Table.Rows = append(section.Table.Rows, []string{"Fusion", fusion})
		section.Notes = slices.Insert(section.Notes, 1, fusionExplained)
		if p.Sections = append(p.Sections, s.methodsSection(version), section); s.Release.Protection.Level == release.DifferentialPrivacy || s.Fusion == consumer.Intersect {
			p.Tone = report.Warning
		}
	}
	return p
}
