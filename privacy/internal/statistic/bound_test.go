package statistic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/privacy/internal/window"
)

func distance(a, b []int64) (sum int64) {
	if len(a) != len(b) {
		return math.MaxInt64 / 64
	}
	for i := range a {
		sum += max(a[i]-b[i], b[i]-a[i])
	}
	return sum
}

// changes returns how far a statistic moves when the pair appears, and when it is replaced.
func (n neighbours) changes(t *testing.T, s Statistic, w window.Window) (appear, replace int64) {
	with := s.count(summarizeIn(t, w, n.rest, n.one))
	return distance(with, s.count(summarizeIn(t, w, n.rest))), distance(with, s.count(summarizeIn(t, w, n.rest, n.other)))
}

// checkBound checks that no random neighbours pass either bound of a statistic, and
// that one of the given ones comes within 2% of each.
func checkBound(t *testing.T, s Statistic, worst ...neighbours) {
	t.Helper()
	var appear, replace int64
	for _, n := range worst {
		a, r := n.changes(t, s, testWindow)
		appear, replace = max(appear, a), max(replace, r)
	}
	if 50*appear < 49*s.appear || 50*replace < 49*s.replace {
		t.Errorf("the worst cases reach only %d and %d of the bounds %d and %d", appear, replace, s.appear, s.replace)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range trials(600, 100) {
		a, r := randomNeighbours(random).changes(t, s, windows[trial%len(windows)])
		appear, replace = max(appear, a), max(replace, r)
	}
	if appear > s.appear || replace > s.replace {
		t.Errorf("it changed by %d and %d, beyond the bounds %d and %d", appear, replace, s.appear, s.replace)
	}
}

func checkValues(t *testing.T, s Statistic, network events, want ...float64) {
	t.Helper()
	if got := s.Of(summarize(t, network)); !slices.Equal(got[:len(want)], want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
