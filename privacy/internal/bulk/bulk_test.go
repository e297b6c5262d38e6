package bulk

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortsAgreeWithTheLibrary(t *testing.T) {
	type item struct{ key, place uint64 }
	random, key := rand.New(rand.NewPCG(1, 2)), func(i *item) uint64 { return i.key }
	for _, count := range []int{0, 1, 2, shortList, shortList + 1, 1000, sharedList + 1} {
		for name, draw := range map[string]func(place int) uint64{
			"any":     func(int) uint64 { return random.Uint64() },
			"tied":    func(int) uint64 { return random.Uint64N(5) },
			"skewed":  func(int) uint64 { return random.Uint64() >> random.IntN(64) },
			"rising":  func(place int) uint64 { return uint64(place) },
			"falling": func(place int) uint64 { return ^uint64(place / 2) },
		} {
			items := make([]item, count)
			for place := range items {
				items[place] = item{draw(place), uint64(place)}
			}
			want := slices.Clone(items)
			slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.key, b.key) })
			moved := Sorted(slices.Clone(items), 3, key)
			if Sort(items, make([]item, count+1), key); !slices.Equal(items, want) || !slices.Equal(moved, want) {
				t.Errorf("%d %s keys are out of order", count, name)
			}
		}
	}
}

func TestFloatKeysKeepTheOrder(t *testing.T) {
	values := []float64{math.Inf(-1), -2, -1e-300, math.Copysign(0, -1), 0, 1e-300, 1, 1.5, math.Inf(1)}
	for _, a := range values {
		for _, b := range values {
			if cmp.Compare(FloatKey(a), FloatKey(b)) != cmp.Compare(a, b) {
				t.Errorf("the keys of %v and %v have another order", a, b)
			}
		}
	}
}

func TestSplitVisitsEachNumberOnce(t *testing.T) {
	for _, count := range []int{0, 1, rangeItems, 3*rangeItems + 1} {
		for workers := range 4 {
			visits := make([]int, count)
			Split(count, workers, func(from, to int) {
				for i := from; i < to; i++ {
					visits[i]++
				}
			})
			if !slices.Equal(visits, slices.Repeat([]int{1}, count)) {
				t.Errorf("%d workers did not visit each of %d numbers once", workers, count)
			}
		}
	}
}
