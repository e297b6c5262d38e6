package consumer

import (
	"cmp"

	"github.com/tempohash/tempohash/formats/release"
)

// tiesFor returns the rule for ties: by default, the one that a minimal release kept intact.
func (o AnalyzeOptions) tiesFor(m *release.Manifest) Ties {
	if m.Minimal == nil {
		return o.Ties
	}
	return cmp.Or(o.Ties, Ties(m.Minimal.Ties))
}

// checkMinimal refuses what a minimal release cannot answer, as [Trace] does. Its events give
// the right components, and would give a wrong answer to anything else without a sign of it.
func (o AnalyzeOptions) checkMinimal(m *release.Manifest) error {
	switch {
	case m.Minimal == nil:
		return nil
	case o.MaxWait != nil:
		return notKept("--max-wait")
	case o.From != nil || o.To != nil:
		return notKept("a window")
	case o.CurvePoints != 0:
		return notKept("--curve")
	case o.Transmission != nil:
		return notKept("--transmission")
	case (o.Ties == Strict || o.Ties == Chain) && o.Ties != Ties(m.Minimal.Ties):
		return badOption("this release is minimal, and keeps who reaches whom only for --ties %s: leave out --ties, or ask its owner to publish with --ties %s", m.Minimal.Ties, o.Ties)
	}
	return nil
}

func notKept(question string) error {
	return badOption("this release is minimal: it keeps who reaches whom in the end, but not the events that %s needs. Ask its owner for a release without --minimal", question)
}
