package audit

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
)

// The weakest claim that passes a limit on the risk, unless [Limits] allows more.
const (
	DefaultMaxEpsilon = 10
	DefaultMaxDelta   = 1e-5
)

// Limits says what a release must meet. What is nil or false is not demanded.
type Limits struct {
	// Risk is the highest that an attack may have. It also demands that the risk was
	// measured, and holds a release with noise to the default Epsilon and Delta.
	Risk *float64
	// Epsilon and Delta are the highest that a release may claim. One without noise meets neither.
	Epsilon, Delta *float64
	// Person demands that a whole person is protected.
	Person bool
}

// Objections is [Report.Judge] with only a limit on the risk.
func (r *Report) Objections(limit float64) (reasons []string) { return r.Judge(Limits{Risk: &limit}) }

// Judge returns the reasons not to send the release. It fails closed: a violation or a copy is
// always a reason, and under a limit on the risk so is one that could not be measured. Only a
// synthetic release can pass that without the true events, on the strength of its guarantee.
func (r *Report) Judge(limits Limits) (reasons []string) {
	if len(r.Violations) > 0 || r.Manifest == nil {
		reasons = append(reasons, "the folder holds something that the format does not allow")
	}
	if r.Copy {
		reasons = append(reasons, "the release claims to be synthetic, but is a copy of real events")
	}
	if r.Manifest != nil {
		reasons = append(reasons, judgeClaim(r.Manifest.Protection, limits)...)
	}
	if limits.Risk == nil {
		return reasons
	}
	empty := r.Manifest != nil && r.Manifest.Rows(0) == 0
	if empty {
		reasons = append(reasons, "the release has no contacts, so nothing was tested: check its window and its noise")
	}
	for _, a := range r.Attacks {
		switch {
		case !(a.Risk <= *limits.Risk):
			reasons = append(reasons, fmt.Sprintf("%s has a risk of %.10g%%, above the limit of %.10g%%", a.Name, percentAbove(a.Risk, *limits.Risk), 100**limits.Risk))
		case a.Trials == 0 && !empty:
			reasons = append(reasons, a.Name+" had no trials")
		}
	}
	for _, n := range r.NotRun {
		if n.Failed {
			reasons = append(reasons, n.Name+" could not run")
		}
	}
	if len(reasons) == 0 && !r.Scored && *limits.Risk < 1 && r.Manifest.Protection.Mechanism != privacy.Synthetic {
		reasons = append(reasons, "the release has real contacts, and their risk is unknown without --events and --key")
	}
	return reasons
}

// percentAbove rounds a risk to a tenth of a percent, or as much more finely as keeps it above
// the limit and short of a certainty that it is not.
func percentAbove(risk, limit float64) float64 {
	for steps := 1e3; steps < 1e10; steps *= 10 {
		if rounded := math.Round(steps*risk) / steps; rounded > limit && (rounded < 1 || risk >= 1) {
			return 100 * rounded
		}
	}
	return 100 * risk
}

// judgeClaim is written so that a limit of NaN lets nothing pass.
func judgeClaim(p release.Protection, limits Limits) (reasons []string) {
	if p.Level != release.DifferentialPrivacy {
		if limits.Epsilon != nil || limits.Delta != nil || limits.Person {
			reasons = append(reasons, "the release has no noise, and so no guarantee for anyone")
		}
		return reasons
	}
	if limits.Risk != nil {
		limits.Epsilon, limits.Delta = cmp.Or(limits.Epsilon, new(float64(DefaultMaxEpsilon))), cmp.Or(limits.Delta, new(DefaultMaxDelta))
	}
	if limits.Epsilon != nil && !(p.Epsilon <= *limits.Epsilon) {
		reasons = append(reasons, fmt.Sprintf("ε = %g is above --max-epsilon %g", p.Epsilon, *limits.Epsilon))
	}
	if limits.Delta != nil && !(*p.Delta <= *limits.Delta) {
		reasons = append(reasons, fmt.Sprintf("δ = %g is above --max-delta %g", *p.Delta, *limits.Delta))
	}
	if limits.Person && p.Unit != privacy.UnitPerson {
		reasons = append(reasons, "the release protects "+p.Unit+", not a whole person")
	}
	return reasons
}

// A Bound is the risk that a release's claim allows, for every attack. The attacker knows all
// the data but one protected unit, and has even odds on whether it is there.
type Bound struct {
	// Success is the highest chance of guessing right, from 0.5 to 1.
	Success float64 `json:"success"`
	// Advantage is the most by which the rate of true alarms can exceed that of false ones.
	Advantage float64 `json:"advantage"`
}

func boundOf(p release.Protection) *Bound {
	if p.Level != release.DifferentialPrivacy {
		return nil
	}
	failure := (1 - *p.Delta) / (1 + math.Exp(p.Epsilon))
	return &Bound{1 - failure, 1 - 2*failure}
}
