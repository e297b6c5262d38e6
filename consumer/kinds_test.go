package consumer

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
)

func spanNetwork(t testing.TB, kind formats.Kind, ids []string, spans []formats.Span) *formats.Network {
	t.Helper()
	network, err := formats.NewSpanNetwork(kind, ids, slices.Clone(spans))
	if err != nil {
		t.Fatal(err)
	}
	return network
}

func spanOf(u, v uint32, begin, end int64) formats.Span {
	return formats.Span{Event: formats.Event{U: u, V: v, T: formats.IntTime(begin)}, End: formats.IntTime(end)}
}

func numbered(nodes int) (ids []string) {
	for u := range nodes {
		ids = append(ids, strconv.Itoa(u))
	}
	return ids
}

func eachKind(t *testing.T, test func(*testing.T, formats.Kind)) {
	for _, kind := range oracle.Kinds {
		t.Run(string(kind), func(t *testing.T) { test(t, kind) })
	}
}

func TestEveryKindMatchesTheEarliestArrivals(t *testing.T) {
	eachKind(t, func(t *testing.T, kind formats.Kind) {
		for seed := range seedsToTry(1000) {
			random := rand.New(rand.NewPCG(seed, 21))
			ids, spans := oracle.RandomSpans(random, kind, 25, 60)
			rules, network := oracle.RandomRulesFor(random, kind), spanNetwork(t, kind, ids, spans)
			want, node := oracle.SpanSizes(kind, len(ids), spans, rules), random.IntN(len(ids))
			method := []Method{Matrix, Matrix, Sparse}[seed%3]
			if got := mustReach(t, network, optionsUnder(rules, method)).Sizes; !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s, %+v: got %v, want %v", seed, method, rules, got, want)
			}
			if seed%10 != 0 {
				continue
			}
			in := oracle.Components(kind, len(ids), spans, rules)[node]
			members, err := Members(t.Context(), network, ids[node], optionsUnder(rules, Matrix))
			if err != nil || len(members) != want[node] || slices.ContainsFunc(members, func(id string) bool { return !in[slices.Index(ids, id)] }) {
				t.Fatalf("seed %d: the members are %v, %v", seed, members, err)
			}
			sketched := optionsUnder(rules, HLL)
			sketched.Precision = 8
			if got := mustReach(t, network, sketched).Sizes[node]; got != sketchOf(ids, in, 8) {
				t.Fatalf("seed %d: the sketch gives %d for %d nodes", seed, got, want[node])
			}
		}
	})
}

// crowd has contacts of which so many are there at once that they form one large component.
func crowd(random *rand.Rand, nodes, contacts int, atOnce int64) (spans []formats.Span) {
	for i := range int64(contacts) {
		spans = append(spans, spanOf(random.Uint32N(uint32(nodes)), random.Uint32N(uint32(nodes)), i, i+int64(random.ExpFloat64()*float64(atOnce))))
	}
	return spans
}

// Directed contacts are compiled another way when many are connected at once. Newcomers
// keep the answer from being everyone.
func TestCrowdsOfLastingContactsMatchTheEarliestArrivals(t *testing.T) {
	const nodes, present = 150, 40
	for seed := range seedsToTry(40) {
		random := rand.New(rand.NewPCG(seed, 22))
		spans := crowd(random, present, 500, 20+random.Int64N(100))
		for i := range spans {
			shift := uint32(i * (nodes - present) / len(spans))
			spans[i].U, spans[i].V = spans[i].U+shift, spans[i].V+shift
		}
		rules := oracle.Rules{Directed: seed%4 != 0, In: random.IntN(2) == 0, Chain: true}
		got := mustReach(t, spanNetwork(t, formats.Lasting, numbered(nodes), spans), optionsUnder(rules, Matrix)).Sizes
		if want := oracle.SpanSizes(formats.Lasting, nodes, spans, rules); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestTheWorkForACrowdDoesNotGrowWithItsSize(t *testing.T) {
	const nodes, contacts = 2000, 20000
	network := spanNetwork(t, formats.Lasting, numbered(nodes), crowd(rand.New(rand.NewPCG(1, 23)), nodes, contacts, 2*nodes))
	for directed, perContact := range map[bool]int{false: 2, true: 100} {
		program, err := ReachOptions{Directed: directed}.compile(t.Context(), network)
		if err != nil || program.Len() > perContact*contacts {
			t.Errorf("directed %v: %d ops for %d contacts, %v", directed, program.Len(), contacts, err)
		}
	}
}

func TestShardsOfEveryKindAddUp(t *testing.T) {
	eachKind(t, func(t *testing.T, kind formats.Kind) {
		const nodes, shards = 2100, 3 // several stripes and bands
		random := rand.New(rand.NewPCG(2, 24))
		spans := crowd(random, nodes, 6000, 30)
		for i := 0; kind.Grouped() && i < len(spans); i++ {
			spans[i].V, spans[i].T = spans[i].V%9, formats.IntTime(spans[i].T.Floor()/40*40)
		}
		network := spanNetwork(t, kind, numbered(nodes), spans)
		var merger Merger
		add := func(network *formats.Network, index int) error {
			part, err := ReachShard(t.Context(), network, Shard{index, shards}, ReachOptions{})
			var stored bytes.Buffer
			if err != nil || part.Write(&stored) != nil {
				t.Fatal(err)
			}
			if part, err = ReadPart(&stored); err != nil {
				t.Fatal(err)
			}
			return merger.Add(part)
		}
		if err := errors.Join(add(network, 0), add(network, 1)); err != nil {
			t.Fatal(err)
		}
		spans[len(spans)-1].End = formats.IntTime(1e9) // changes no column
		if kind == formats.Lasting && !errors.Is(add(spanNetwork(t, kind, network.IDs, spans), 2), errForeign) {
			t.Error("a shard of other ends is taken")
		}
		if err := add(network, 2); err != nil {
			t.Fatal(err)
		}
		merged, err := merger.Result(t.Context())
		if err != nil || merged.Kind != kind || !slices.Equal(merged.Sizes, mustReach(t, network, ReachOptions{Method: Sparse}).Sizes) {
			t.Errorf("the shards give other sizes than sparse, or %v", err)
		}
	})
}

func TestWhatCannotHonourAKindRefusesIt(t *testing.T) {
	wait := new(formats.IntTime(1))
	for _, c := range []struct {
		kind    formats.Kind
		options ReachOptions
		says    string
	}{
		{formats.Lasting, ReachOptions{Method: SI}, "only instants"},
		{formats.Travel, ReachOptions{Method: EventGraph}, "only instants"},
		{formats.Lasting, ReachOptions{Ties: Strict}, "leave out --ties"},
		{formats.Stays, ReachOptions{MaxWait: wait}, "leave out --max-wait"},
		{formats.Travel, ReachOptions{MaxWait: wait}, "use --directed"},
		{formats.Meetings, ReachOptions{Directed: true}, "no direction"},
	} {
		network := spanNetwork(t, c.kind, numbered(2), []formats.Span{spanOf(0, 1, 1, 2)})
		_, reach := Reach(t.Context(), network, c.options)
		_, members := Members(t.Context(), network, "0", c.options)
		_, shard := ReachShard(t.Context(), network, Shard{0, 1}, c.options)
		for _, err := range []error{reach, members, shard} {
			if !errors.Is(err, ErrOption) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%s with %+v gives %v", c.kind, c.options, err)
			}
		}
	}
}

func TestEveryKindStopsWithItsContext(t *testing.T) {
	eachKind(t, func(t *testing.T, kind formats.Kind) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		network := spanNetwork(t, kind, numbered(2), []formats.Span{spanOf(0, 1, 1, 2), spanOf(1, 1, 1, 2)})
		if _, err := (ReachOptions{}).compile(ctx, network); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

// allocated returns the bytes that run takes from the heap.
func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// gathering puts everyone in one group, and has them leave in another order than they came.
func gathering(t testing.TB, kind formats.Kind, people int) *formats.Network {
	var rows []formats.Span
	for u := range int64(people) {
		rows = append(rows, spanOf(uint32(u), 7, 0, 2+u*7919%13))
	}
	return spanNetwork(t, kind, numbered(people), rows)
}

func TestAMeetingOfThousandsTakesLittleMemory(t *testing.T) {
	const people = 10000 // whose pairs would take over a gigabyte
	for _, kind := range []formats.Kind{formats.Meetings, formats.Stays} {
		network := gathering(t, kind, people)
		var sizes []int
		if bytes := allocated(func() { sizes = mustReach(t, network, ReachOptions{}).Sizes }); bytes > 20e6 || slices.Min(sizes) != people {
			t.Errorf("%s: %d bytes, and a size of %d", kind, bytes, slices.Min(sizes))
		}
	}
}

// BenchmarkLasting reports the time for a million contacts that last, over that for two
// million instants among the same nodes, from unsorted events to sizes.
func BenchmarkLasting(b *testing.B) {
	const nodes, contacts = 50000, 1000000
	for _, atOnce := range []int64{100, 10000, 100000} {
		for _, directed := range []bool{false, true} {
			b.Run(fmt.Sprintf("at once %d/directed %v", atOnce, directed), func(b *testing.B) {
				random, ids := rand.New(rand.NewPCG(3, 25)), numbered(nodes)
				spans, events := crowd(random, nodes, contacts, atOnce), []formats.Event(nil)
				random.Shuffle(len(spans), func(i, j int) { spans[i], spans[j] = spans[j], spans[i] })
				for _, s := range spans {
					events = append(events, s.Event, formats.Event{U: s.U, V: s.V, T: s.End})
				}
				options := ReachOptions{Directed: directed, Resources: formats.Resources{Threads: 1}}
				var lasting, instants time.Duration
				for b.Loop() {
					start := time.Now()
					mustReach(b, spanNetwork(b, formats.Lasting, ids, spans), options)
					middle := time.Now()
					mustReach(b, networkFrom(b, ids, events), options)
					lasting, instants = lasting+middle.Sub(start), instants+time.Since(middle)
				}
				b.ReportMetric(float64(lasting)/float64(instants), "lasting/instants")
			})
		}
	}
}
