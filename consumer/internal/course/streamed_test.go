package course

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
)

func TestAStreamMatchesTheSearchOrStepsAside(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 1))
		ids, events := oracle.RandomEvents(random, 150, 300)
		rules := oracle.RandomRules(random)
		rules.MaxWait = nil
		want := oracle.New(len(ids), events, rules).Sizes()
		network, err := formats.NewNetwork(ids, events)
		if err != nil {
			t.Fatal(err)
		}
		c := Course{Nodes: len(ids), Events: network, Rules: matrix.Rules{Directed: rules.Directed, In: rules.In, Chain: rules.Chain}}
		if got := c.streamed(t.Context(), formats.Resources{}, time.Hour); !slices.Equal(got, want) {
			t.Fatalf("seed %d, %+v: sizes %v, want %v", seed, rules, got, want)
		}
		if len(events) > 0 && c.streamed(t.Context(), formats.Resources{}, -1) != nil {
			t.Fatalf("seed %d: a stream went on without time", seed)
		}
	}
}
