package formats

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func eventsByTime(a, b Event) int { return a.T.Compare(b.T) }

// drawEvents numbers the events in U, so that a test can see their order.
func drawEvents(random *rand.Rand, count int) []Event {
	times := make([]Time, count/(1+random.IntN(20))+50)
	for i := range times {
		times[i] = randomTime(random)
	}
	events := make([]Event, count)
	for i := range events {
		events[i] = Event{U: uint32(i), T: times[random.IntN(len(times))]}
	}
	if random.IntN(3) == 0 {
		slices.SortStableFunc(events[:count-random.IntN(2)*count/3], eventsByTime)
	}
	return events
}

func buildInBatches(t *testing.T, random *rand.Rand, events []Event, memory int64) *Network {
	t.Helper()
	builder := newBuilder(Resources{Memory: memory})
	for batch := range slices.Chunk(slices.Clone(events), 1+random.IntN(3000)) {
		if err := builder.Add(batch); err != nil {
			t.Fatal(err)
		}
	}
	network, err := builder.Network(t.Context(), make([]string, len(events)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { network.Close() })
	return network
}

func TestNetworkIsSortedStablyAndKeepsTiesTogether(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 2))
		events := drawEvents(random, random.IntN(50000))
		network := buildInBatches(t, random, events, int64(seed%2)<<20)
		slices.SortStableFunc(events, eventsByTime)

		var forward []Event
		err := network.Forward(t.Context(), func(block []Event) error {
			if len(forward) > 0 && forward[len(forward)-1].T == block[0].T {
				t.Fatalf("seed %d: Forward splits a tie", seed)
			}
			forward = append(forward, block...)
			return nil
		})
		if err != nil || !slices.Equal(forward, events) {
			t.Fatalf("seed %d: Forward gives other events (%v)", seed, err)
		}

		end := len(events)
		err = network.Backward(t.Context(), func(block []Event) error {
			start := end - len(block)
			if !slices.Equal(block, events[start:end]) || start > 0 && events[start-1].T == block[0].T {
				t.Fatalf("seed %d: Backward gives other events, or splits a tie", seed)
			}
			end = start
			return nil
		})
		if err != nil || end != 0 {
			t.Fatalf("seed %d: Backward left %d events (%v)", seed, end, err)
		}
	}
}

// Each range of times takes other digits, and a crowded one has stretches both long and short.
func TestEventsAreSortedOverAnyRangeOfTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	for width := range 65 {
		events := make([]Event, []int{0, 40, 300, 3 * cachedStretch}[3-width%4])
		for i := range events {
			at := Time{whole: int64(random.Uint64()>>(64-width)>>random.IntN(width+1)) - 5, frac: random.Uint64N(uint64(1+width%3*5000)) * 1000}
			events[i] = Event{U: uint32(i), T: at}
		}
		want := slices.SortedStableFunc(slices.Values(events), eventsByTime)
		if got := sortEvents(slices.Collect(slices.Chunk(events, 1000)), len(events)); !slices.Equal(got, want) {
			t.Errorf("%d events with times of %d bits are out of order", len(events), width)
		}
	}
}

func TestWhatCannotFitIsRefused(t *testing.T) {
	network := buildInBatches(t, rand.New(rand.NewPCG(3, 3)), make([]Event, 50000), 1<<20)
	_, copyErr := network.Events()
	for _, err := range []error{copyErr, network.Forward(t.Context(), func([]Event) error { return nil })} {
		if err == nil || !strings.Contains(err.Error(), "--memory") {
			t.Errorf("error = %v, want one that names --memory", err)
		}
	}
	if _, err := NewNetwork([]string{"a"}, []Event{{V: 1}}); err == nil {
		t.Error("an event with an unknown node was accepted")
	}
}

func TestWindowIncludesBothEndsAndDropsOtherNodes(t *testing.T) {
	network, err := NewNetwork([]string{"a", "b", "c", "d", "e"},
		[]Event{{0, 1, IntTime(1)}, {2, 1, IntTime(2)}, {2, 3, IntTime(3)}, {3, 4, IntTime(4)}})
	if err != nil {
		t.Fatal(err)
	}
	from, to := IntTime(2), IntTime(3)
	within, err := network.Window(t.Context(), &from, &to)
	if err != nil {
		t.Fatal(err)
	}
	events, err := within.Events()
	if err != nil || !slices.Equal(within.IDs, []string{"c", "b", "d"}) || !slices.Equal(events, []Event{{0, 1, from}, {0, 2, to}}) {
		t.Errorf("window has %v and %v (%v)", within.IDs, events, err)
	}
}
