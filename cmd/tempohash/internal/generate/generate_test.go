package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestModelsAreSeededOrderedAndInRange(t *testing.T) {
	for _, model := range []string{Poisson, Turnover} {
		for _, nodes := range []int{2, 3, 500} {
			draw := func(seed uint64) []Event {
				events, err := Events(Params{model, nodes, 3000, seed})
				if err != nil {
					t.Fatal(err)
				}
				return slices.Collect(events)
			}
			events := draw(1)
			if len(events) != 3000 || !slices.Equal(events, draw(1)) || slices.Equal(events, draw(2)) {
				t.Errorf("%s, %d nodes: the seed does not fix 3000 events", model, nodes)
			}
			for i, e := range events {
				if e.Source == e.Target || min(e.Source, e.Target) < 0 || max(e.Source, e.Target) >= int64(nodes) || i > 0 && e.Time <= events[i-1].Time {
					t.Fatalf("%s, %d nodes: event %d is %+v", model, nodes, i, e)
				}
			}
		}
	}
}

// G(n, 2/n) has about n links, and a share e⁻² of isolated nodes. Both counts have
// a standard deviation below √n, and the test allows five.
func TestLinksAreErdosRenyi(t *testing.T) {
	const n = 100000
	graph, linked := links(n, rand.New(rand.NewPCG(1, 1))), map[int32]bool{}
	for _, link := range graph {
		linked[link[0]], linked[link[1]] = true, true
	}
	if slack := 5 * math.Sqrt(n); math.Abs(float64(len(graph))-n) > slack || math.Abs(float64(n-len(linked))-n*math.Exp(-2)) > slack {
		t.Errorf("%d links and %d isolated nodes", len(graph), n-len(linked))
	}
}
