package consumer

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDistributionSummaries(t *testing.T) {
	d := NewDistribution([]int{3, 1, 3, 100, 3})
	if want := (Distribution{{1, 1}, {3, 3}, {100, 1}}); !slices.Equal(d, want) {
		t.Fatalf("distribution = %v, want %v", d, want)
	}
	if got := [...]int{d.Quantile(0), d.Quantile(0.5), d.Quantile(0.8), d.Quantile(1)}; got != [...]int{1, 3, 3, 100} || d.Mean() != 22 {
		t.Errorf("quantiles = %v, mean = %v", got, d.Mean())
	}
	if empty := NewDistribution(nil); empty.Quantile(1) != 0 || empty.Mean() != 0 || empty.EMD(d) != 22 {
		t.Error("an empty distribution does not count as zeros")
	}
}

// Repeating each sample by the other's length makes them equally long, and then
// the distance is the mean gap between the sorted values.
func TestEMDIsTheMeanGapBetweenQuantiles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sample := func() []int {
		sizes := make([]int, 1+random.IntN(20))
		for i := range sizes {
			sizes[i] = 1 + random.IntN(30)
		}
		return sizes
	}
	for range 200 {
		a, b := sample(), sample()
		longA, longB := slices.Repeat(a, len(b)), slices.Repeat(b, len(a))
		slices.Sort(longA)
		slices.Sort(longB)
		want := 0.0
		for i := range longA {
			want += math.Abs(float64(longA[i]-longB[i])) / float64(len(longA))
		}
		if got := NewDistribution(a).EMD(NewDistribution(b)); math.Abs(got-want) > 1e-9 {
			t.Fatalf("EMD(%v, %v) = %v, want %v", a, b, got, want)
		}
	}
}

func TestTopOrdersBySizeThenName(t *testing.T) {
	result := &Result{Nodes: []string{"d", "c", "b", "a"}, Sizes: []int{2, 4, 2, 1}}
	for n, want := range map[int][]int{0: nil, 2: {1, 2}, 9: {1, 2, 0, 3}} {
		if got := result.Top(n); !slices.Equal(got, want) {
			t.Errorf("Top(%d) = %v, want %v", n, got, want)
		}
	}
}
