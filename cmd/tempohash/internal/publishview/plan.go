package publishview

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/releaseview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timescale"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
)

// A Plan is what publish --dry-run shows.
type Plan struct {
	DryRun  bool     `json:"dry_run"`
	Reading []string `json:"private_reading"`
	// Noise is nil for a release without any.
	Noise *plannedNoise `json:"noise,omitempty"`
	// Kept is set for a minimal release.
	Kept *formats.Kept `json:"private_kept,omitempty"`
	// Spent includes the release. It is nil if there is a Refusal.
	Spent   *Spent `json:"spent,omitempty"`
	Refusal string `json:"refusal,omitempty"`
}

type plannedNoise struct {
	Mechanism string       `json:"mechanism"`
	Unit      string       `json:"unit"`
	Epsilon   float64      `json:"epsilon"`
	Delta     float64      `json:"delta"`
	From      formats.Time `json:"from"`
	To        formats.Time `json:"to"`
	FromDate  string       `json:"from_date,omitempty"`
	ToDate    string       `json:"to_date,omitempty"`
	Meaning   string       `json:"meaning"`
	// dated says that the times are known to be dates, and events what the release would keep of them.
	dated  bool
	events string
}

// NewPlan starts the plan of a release with a guarantee, or with nil for none. reading says how
// the files were read.
func NewPlan(g *privacy.Guarantee, reading []string, clues timescale.Clues) *Plan {
	plan := &Plan{DryRun: true, Reading: append([]string{}, reading...)}
	if g != nil {
		plan.Noise = &plannedNoise{
			Mechanism: g.Mechanism, Unit: g.Unit, Epsilon: g.Epsilon, Delta: g.Delta, Meaning: meaningOfLoss(g.Unit, g.Epsilon, g.Delta),
			From: g.From, To: g.To, FromDate: timescale.Date(g.From), ToDate: timescale.Date(g.To),
			dated: clues.Dated(), events: plannedEvents(g, timescale.New(nil, clues)),
		}
	}
	return plan
}

// plannedEvents has the choices that the researcher cannot change, and that cost more ε to mend.
func plannedEvents(g *privacy.Guarantee, scale timescale.Scale) string {
	times := "with only their order. Without --tick, the researcher can set no waiting limit"
	if g.Tick != (formats.Time{}) {
		times = "in ticks of " + scale.LikelyLength(g.Tick)
	}
	return releaseview.Direction(g.Directed) + ", " + times
}

// The number of people times ε from which a release that protects each gives useful answers, and
// from which it measures the timing that waiting limits need.
const (
	peopleForSizes = 300
	peopleForWaits = 900
)

// peopleNeeded follows from ε alone, so that heeding it takes no look at the data.
func peopleNeeded(epsilon float64) string {
	return fmt.Sprintf("Useful answers at this ε take about %.0f people or more, and %.0f for waiting limits.", math.Ceil(peopleForSizes/epsilon), math.Ceil(peopleForWaits/epsilon))
}

// WriteText writes the summary for a terminal.
func (p *Plan) WriteText(w io.Writer) {
	fmt.Fprintln(w, "Dry run: nothing was written or spent.")
	if n := p.Noise; n == nil {
		fmt.Fprintln(w, "The release would have no noise: it would be pseudonymised, not anonymous.")
	} else {
		fmt.Fprintf(w, "Window: %s.\nEvents: %s.\n", timescale.Window(n.From, n.To, n.dated), n.events)
		fmt.Fprintf(w, "The release would spend ε = %g, δ = %g on the mechanism %s, and protect %s.\n%s\n", n.Epsilon, n.Delta, n.Mechanism, n.Unit, n.Meaning)
		if n.Unit == privacy.UnitPerson {
			fmt.Fprintln(w, peopleNeeded(n.Epsilon))
		}
	}
	if p.Kept != nil {
		fmt.Fprintf(w, "%s would stay home.\n", droppedWords(*p.Kept))
	}
	if p.Spent == nil {
		fmt.Fprintln(w, "The release would be refused.")
		return
	}
	fmt.Fprintln(w, "The ledger would allow it, and then say:")
	p.Spent.WriteText(w)
}

// meaningOfLoss says in one sentence what a guarantee means for someone in the data.
func meaningOfLoss(unit string, epsilon, delta float64) string {
	what, caveat := "any one of their events is in the data than if it is not", "; their events together are protected less, and one message to k people is k events"
	switch unit {
	case privacy.UnitPair:
		what, caveat = "their events with any one partner are in the data than if they are not", "; someone with several partners is protected less, and one message to k people is k pairs"
	case privacy.UnitPerson:
		what, caveat = "they are in the data than if they are not", ""
	}
	slack := ""
	if delta > 0 {
		slack = fmt.Sprintf(", plus a chance of δ = %g", delta)
	}
	return fmt.Sprintf("For someone in the data, ε = %g means that any conclusion drawn from this release is at most %s times likelier if %s%s%s.",
		epsilon, lossFactor(epsilon), what, slack, caveat)
}

// longFactor is the ε above which e^ε is easier to read as a power than in digits.
const longFactor = 10

// lossFactor is e^ε, rounded up so as not to promise too much.
func lossFactor(epsilon float64) string {
	if epsilon > longFactor {
		return fmt.Sprintf("e^%g", epsilon)
	}
	return strconv.FormatFloat(math.Ceil(100*math.Exp(epsilon))/100, 'f', -1, 64)
}
