package statistic

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tempohash/tempohash/formats"
)

func TestStatisticsIgnoreTheOrderOfRowsAndNodes(t *testing.T) {
	all := []Statistic{
		Mixing(3, true), Bursts(3, Levels{0, 8}), Repeats(Grid{{0, 9}, {1, 4}, {0, 1}}), Pauses(Levels{0, 8}), Relays(9), Haste(6, 3), Cycles(),
		Triangles(), Strengths(3, Ramp{1, 5}), Profiles(Grid{{0, 9}, {0, 3}}, func(n Profile) [4]float64 { return [4]float64{n.First, float64(n.Outs)} }),
	}
	random := rand.New(rand.NewPCG(9, 10))
	for range 100 {
		n := randomNeighbours(random)
		list := slices.Concat(n.rest, n.one, n.other)
		want, places := summarize(t, list), random.Perm(200) // with nodes that have no events
		ids := make([]string, len(places))
		for node, place := range places {
			ids[place] = strconv.Itoa(node)
		}
		for i, e := range list {
			list[i].U, list[i].V = uint32(places[e.U]), uint32(places[e.V])
		}
		raw, _ := formats.NewNetwork(ids, shuffled(list, random))
		got, err := summarizeWindow(t.Context(), raw, testWindow, formats.Resources{})
		for i, s := range all {
			if err != nil || !slices.Equal(s.count(got), s.count(want)) {
				t.Fatalf("statistic %d differs (%v)", i, err)
			}
		}
	}
}

func TestAnyStepMayBeAPairsMark(t *testing.T) {
	const pairs, steps = 8000, 4
	var list events
	for pair := range uint32(pairs) {
		list = append(list, meet(2*pair, 2*pair+1, 0, 0, 0, 1, 2, 3)...)
	}
	for step, count := range Times([]float64{0, 1, 2, 3, 4}).Of(summarize(t, list)) {
		if count < 0.9*pairs/steps || count > 1.1*pairs/steps { // five standard deviations
			t.Errorf("step %d is the mark of %v pairs", step, count)
		}
	}
}
