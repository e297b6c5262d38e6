package auditview

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/report"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/privacy/audit"
)

func (s *Summary) synthetic() bool { return s.Manifest != nil && releaseview.IsSynthetic(s.Manifest) }

// judge returns the first line of the report.
func (s *Summary) judge() (string, report.Tone) {
	switch {
	case len(s.Violations) > 0:
		return "Do not send this release: its folder holds something that the format does not allow.", report.Danger
	case s.Copy:
		return "Do not send this release: it claims to be synthetic, but is a copy of real events.", report.Danger
	}
	finding, tone := s.finding()
	p := s.Release.Protection
	if p.Level == release.Pseudonymised {
		finding, tone = "This release is pseudonymised, not anonymous. "+finding, report.Warning
	} else {
		finding = fmt.Sprintf("This release claims differential privacy at ε = %g, δ = %g, for %s. %s", p.Epsilon, *p.Delta, p.Unit, finding)
		if p.Epsilon > audit.DefaultMaxEpsilon || *p.Delta > audit.DefaultMaxDelta {
			tone = report.Warning
		}
	}
	switch {
	case s.Passed == nil:
		return finding, tone
	case *s.Passed && s.Scored && s.Limit != nil:
		return fmt.Sprintf("Within the limit of %s. %s", show.Percent(*s.Limit), finding), tone
	case *s.Passed:
		return "Not blocked. " + finding, tone
	case s.Limit != nil && slices.ContainsFunc(s.Attacks, func(a audit.Attack) bool { return a.Risk > *s.Limit }):
		return fmt.Sprintf("Fails the limit of %s. %s", show.Percent(*s.Limit), finding), report.Danger
	}
	return "Fails the audit. " + finding, report.Danger
}

func (s *Summary) finding() (string, report.Tone) {
	switch {
	case s.Manifest.Rows(0) == 0:
		return "It has no contacts, so nothing was tested.", report.Warning
	case slices.ContainsFunc(s.NotRun, func(n audit.NotRun) bool { return n.Failed }):
		return "Its risk is unknown, since some attacks could not run.", report.Warning
	case len(s.Attacks) == 0:
		return "The attacks were not scored, since the true events were not given.", report.Warning
	}
	worst := slices.MaxFunc(s.Attacks, func(a, b audit.Attack) int { return cmp.Compare(a.Risk, b.Risk) })
	switch {
	case s.synthetic():
		return fmt.Sprintf("The copy check matched %s of the real data. The risk is the bound that ε implies: a guess is right %s.", show.Percent(worst.Risk), s.boundText()), report.Neutral
	case worst.Risk == 0:
		return "None of the attacks tried succeeded, which is no proof of safety.", report.Neutral
	}
	return fmt.Sprintf("The highest risk found: %s of %s.", show.Percent(worst.Risk), worst.Measures), report.Neutral
}

// boundText rounds up, so as not to promise too much.
func (s *Summary) boundText() string {
	return "up to " + show.Percent(math.Ceil(1000*s.Bound.Success)/1000) + " of the time"
}

// lead returns the lines that follow the verdict: why it failed, and what the claim allows.
func (s *Summary) lead() (lines []string) {
	for _, objection := range s.Objections {
		lines = append(lines, "Objection: "+objection+".")
	}
	if s.Bound == nil || s.Copy {
		return lines
	}
	secret := "one event took place"
	switch s.Release.Protection.Unit {
	case privacy.UnitPair:
		secret = "two people ever met"
	case privacy.UnitPerson:
		secret = "one person is in the data"
	}
	return append(lines, fmt.Sprintf("By the claim, whoever knows all the other data and has even odds on whether %s can guess right %s, against 50%% without the release.", secret, s.boundText()))
}

// columns names the first two columns of the table of attacks.
func (s *Summary) columns() (test, outcome string) {
	if s.synthetic() {
		return "Copy check", "Found"
	}
	return "Attack", "Risk"
}

func (s *Summary) notes() []string {
	if s.synthetic() && s.Scored {
		return []string{"On a synthetic release the attacks are a copy check: they can succeed only if it is made of real events. They do not measure the noise.", noProof}
	}
	if s.Scored && s.Manifest != nil && s.Manifest.Minimal != nil {
		return []string{"This release is minimal, so the attacker is taken to know just which events the pruning keeps. Reconstruction is a share of all true contacts, dropped ones too.", noProof}
	}
	return []string{noProof}
}
