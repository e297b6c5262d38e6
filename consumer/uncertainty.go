package consumer

import (
	"fmt"
	"math"
	"sort"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// An Interval is a range of sizes, both ends included.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Holds reports whether x is in the interval.
func (i Interval) Holds(x float64) bool { return i.Low <= x && x <= i.High }

// Uncertainty gives intervals about the true network behind a synthetic release. They allow
// for the noise and for the model's own error. They are calibrated on real networks,
// not proved: docs/accuracy.md says how, and how often they held.
type Uncertainty struct {
	Level  float64  `json:"level"`
	Nodes  Interval `json:"nodes"`
	Mean   Interval `json:"mean"`
	Median Interval `json:"median"`
	P90    Interval `json:"p90"`
	Max    Interval `json:"max"`
	// Unanswerable, if set, says why the release tells nothing of this question. The
	// intervals then allow any size.
	Unanswerable string `json:"unanswerable,omitempty"`

	margin      release.Margin
	least, most Distribution
}

// Uncertainty returns nil unless the result is of a release that has margins. Without noise,
// the bounds take its place. With any other noise, the error is unknown. So it is for
// a window and for uncertain transmission, for which the margins were not calibrated.
func (r *Result) Uncertainty() *Uncertainty {
	if r.Release == nil || r.Release.Margins == nil || r.From != nil || r.To != nil || r.Outbreaks != nil && r.Outbreaks.uncertain() {
		return nil
	}
	margins := r.Release.Margins
	u := &Uncertainty{Level: margins.Level, Nodes: Interval{float64(margins.NodesLow), float64(margins.NodesHigh)}}
	u.least = NewDistribution(r.Sizes)
	u.most = u.least
	// Where hashing leaves many contacts in doubt, that error comes on top.
	if r.Lower != nil && float64(r.Possible) > (1+fewDoubts)*float64(r.Certain) {
		u.least, u.most = NewDistribution(r.Lower), NewDistribution(r.Upper)
	}
	if u.margin, u.Unanswerable = marginOf(r.Release, r.MaxWait); u.Unanswerable == "" && r.Fusion == Intersect {
		u.Unanswerable = "Intersect fusion gives only an upper bound on the synthetic network."
	}
	if u.Unanswerable == "" && r.Ties == Chain {
		u.Unanswerable = "The synthetic network is fitted, and its intervals are calibrated, for strict ties only."
	}
	u.Mean = u.within(u.least.Mean()*u.margin.Low, u.most.Mean()*u.margin.High)
	u.Median, u.P90, u.Max = u.Quantile(0.5), u.Quantile(0.9), u.Quantile(1)
	return u
}

const (
	// fewDoubts is a share of uncertain contacts that moves the sizes less than any margin.
	fewDoubts = 0.02
	// A model that errs in the mean gives nodes the wrong sizes, or the wrong share of them
	// large ones. So a quantile is moved in rank too, by so much for each unit of the
	// margin's logarithm, and never by more than mostRank.
	rankPerMargin, mostRank = 0.25, 0.2
	// maxPower widens the margin of the largest size, which few nodes decide.
	maxPower = 1.3
	// rounding lets a wait equal a measured one although both went through floating point.
	rounding = 1e-9
)

// Quantile returns the interval for [Distribution.Quantile] of the true network.
func (u *Uncertainty) Quantile(q float64) Interval {
	rank := func(factor float64) float64 {
		return min(rankPerMargin*math.Abs(math.Log(factor)), mostRank) * 2 * math.Sqrt(max(q*(1-q), 0))
	}
	power := 1.0
	if q >= 1 {
		power = maxPower
	}
	low := float64(u.least.Quantile(q-rank(u.margin.Low))) * math.Pow(u.margin.Low, power)
	high := float64(u.most.Quantile(min(q+rank(u.margin.High), 1))) * math.Pow(u.margin.High, power)
	return u.within(math.Floor(low), math.Ceil(high))
}

// within keeps to the sizes that there can be.
func (u *Uncertainty) within(low, high float64) Interval {
	least := min(1, u.Nodes.Low)
	if u.Unanswerable != "" {
		return Interval{least, u.Nodes.High}
	}
	return Interval{max(low, least), min(high, u.Nodes.High)}
}

// marginOf returns the margin under a waiting limit, or else why there is none.
func marginOf(m *release.Manifest, wait *formats.Time) (margin release.Margin, unanswerable string) {
	margins, none := m.Margins, release.Margin{Low: 1, High: 1}
	switch {
	case margins.Unlimited == nil && margins.Uncounted > 0:
		return none, "The network is too small to be measured at this ε, or a few hubs hold nearly all of its nodes, and each person is hidden with all who depend on them."
	case margins.Unlimited == nil:
		return none, "The network is too small to be measured at this ε."
	case wait == nil:
		return *margins.Unlimited, ""
	case len(margins.Waits) == 0:
		return none, "Too little was measured of the timing of events to allow a waiting limit."
	}
	waits, ticks := margins.Waits, wait.Float64()/m.Tick.Float64()
	next := sort.Search(len(waits), func(i int) bool { return waits[i].Ticks > ticks*(1+rounding) })
	switch next {
	case 0:
		return none, fmt.Sprintf("The shortest wait that was measured is %.10g, in the data's unit of time.", waits[0].Ticks*m.Tick.Float64())
	case len(waits):
		return release.Margin{Low: min(waits[next-1].Low, margins.Unlimited.Low), High: max(waits[next-1].High, margins.Unlimited.High)}, ""
	}
	below, above := waits[next-1], waits[next]
	part := min(max(math.Log(ticks/below.Ticks)/math.Log(above.Ticks/below.Ticks), 0), 1)
	between := func(a, b float64) float64 { return a * math.Pow(b/a, part) }
	return release.Margin{Low: between(below.Low, above.Low), High: between(below.High, above.High)}, ""
}
