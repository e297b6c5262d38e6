package consumer

import (
	"math"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
)

// withMargins returns a result with the sizes 1 to 100, in ticks of 60.
func withMargins(wait int64) *Result {
	r := &Result{Release: &release.Manifest{Tick: new(formats.IntTime(60)), Margins: &release.Margins{
		Level: 0.9, NodesLow: 90, NodesHigh: 120, Unlimited: &release.Margin{Low: 0.8, High: 1.1},
		Waits: []release.Margin{{Ticks: 2, Low: 0.25, High: 4}, {Ticks: 8, Low: 1, High: 1}, {Ticks: 16, Low: 0.9, High: 1.5}},
	}}}
	for size := range 100 {
		r.Sizes = append(r.Sizes, size+1)
	}
	if wait >= 0 {
		r.MaxWait = new(formats.IntTime(wait))
	}
	return r
}

func TestTheMarginFollowsTheWait(t *testing.T) {
	const mean = 50.5
	for wait, want := range map[int64]Interval{
		-1:   {0.8 * mean, 1.1 * mean},
		120:  {0.25 * mean, 120}, // no more than there may be nodes
		240:  {0.5 * mean, 2 * mean},
		480:  {mean, mean},
		9999: {0.8 * mean, 1.5 * mean}, // the wider of the last wait and none
	} {
		u := withMargins(wait).Uncertainty()
		if math.Abs(u.Mean.Low-want.Low) > 1e-9 || math.Abs(u.Mean.High-want.High) > 1e-9 || u.Unanswerable != "" || u.Nodes != (Interval{90, 120}) {
			t.Errorf("wait %d: got %+v, want a mean of %v", wait, u, want)
		}
		if !u.Median.Holds(50) || !u.P90.Holds(90) || !u.Max.Holds(100) || u.Max.High > 120 {
			t.Errorf("wait %d: the quantiles have %v, %v and %v", wait, u.Median, u.P90, u.Max)
		}
	}
	if median := withMargins(-1).Uncertainty().Median; median.Low >= 0.8*50 || median.High <= 1.1*51 {
		t.Errorf("the median has %v, which does not allow for an error in rank", median)
	}
}

func TestWhatWasNotMeasuredGetsTheWidestInterval(t *testing.T) {
	for reason, change := range map[string]func(*Result){
		"shortest wait that was measured is 120": func(r *Result) { r.MaxWait = new(formats.IntTime(119)) },
		"timing":                                 func(r *Result) { r.Release.Margins.Waits = nil },
		"too small":                              func(r *Result) { r.Release.Margins.Unlimited = nil },
		"Intersect":                              func(r *Result) { r.Fusion = Intersect },
	} {
		r := withMargins(600)
		change(r)
		if u := r.Uncertainty(); !strings.Contains(u.Unanswerable, reason) || u.Mean != (Interval{1, 120}) || u.Median != u.Mean {
			t.Errorf("%s: got %+v", reason, u)
		}
	}
}

func TestDoubtfulContactsWidenTheInterval(t *testing.T) {
	r := withMargins(480)
	r.Lower, r.Upper, r.Certain, r.Possible = []int{10}, []int{70}, 1000, 1010
	if u := r.Uncertainty(); u.Mean != (Interval{50.5, 50.5}) {
		t.Errorf("with few doubts the mean has %v", u.Mean)
	}
	if r.Possible = 1100; r.Uncertainty().Mean != (Interval{10, 70}) {
		t.Errorf("with many doubts the mean has %v", r.Uncertainty().Mean)
	}
}

func TestNoMarginsNoInterval(t *testing.T) {
	for _, r := range []*Result{{}, {Release: new(release.Manifest)}} {
		if u := r.Uncertainty(); u != nil {
			t.Errorf("got %+v", u)
		}
	}
}

func TestChainedTiesHaveNoInterval(t *testing.T) {
	r := withMargins(-1)
	r.Ties = Chain
	if u := r.Uncertainty(); !strings.Contains(u.Unanswerable, "strict ties") || u.Mean != (Interval{1, 120}) {
		t.Errorf("got %+v", u)
	}
}
