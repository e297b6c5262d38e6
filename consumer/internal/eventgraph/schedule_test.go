package eventgraph

import (
	"math/rand/v2"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/matrix"
	"github.com/tempohash/tempohash/consumer/internal/timeline"
	"github.com/tempohash/tempohash/formats"
)

// The sizes are tested in package consumer, with those of the other methods.
func TestSketchesAreFreedAndLinksAreFew(t *testing.T) {
	const nodes, events = 20, 30000
	random, drawn := rand.New(rand.NewPCG(1, 1)), make([]formats.Event, events)
	for i := range drawn {
		drawn[i] = formats.Event{U: random.Uint32N(nodes), V: random.Uint32N(nodes), T: formats.IntTime(int64(i / 3))}
	}
	network, err := formats.NewNetwork(make([]string, nodes), drawn)
	if err != nil {
		t.Fatal(err)
	}
	wait := formats.IntTime(400) // each directed event then has about 60 successors
	for _, rules := range []matrix.Rules{{}, {Directed: true}, {MaxWait: &wait}, {Directed: true, MaxWait: &wait}} {
		line, err := timeline.New(t.Context(), network, rules)
		if err != nil {
			t.Fatal(err)
		}
		s := newSchedule(newGraph(nodes, line, rules), nodes)
		held, err := s.plan(t.Context(), formats.Resources{})
		if err != nil {
			t.Fatal(err)
		}
		if len(s.free) != s.rows-2*nodes || s.rows > events/6 || held > (graphBytes+15*opBytes)*events {
			t.Errorf("%+v: %d rows, of which %d are free at the end, and %d bytes an event", rules, s.rows, len(s.free), held/events)
		}
	}
}
