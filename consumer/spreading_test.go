package consumer_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/publisher"
)

// A trial is a release beside its network. An event at time 0 makes their times the same.
type trial struct {
	network *formats.Network
	release *release.Release
	id      map[string]string // of each pseudonym
	paths   consumer.ReachOptions
	ask     consumer.AnalyzeOptions
	sure    bool
}

func halves(t *testing.T, n int64) *formats.Time {
	time, err := formats.ParseTime(fmt.Sprint(float64(n) / 2))
	if err != nil {
		t.Fatal(err)
	}
	return &time
}

func eachTrial(t *testing.T, test func(*testing.T, trial)) {
	for _, kind := range consumer.AllKinds {
		t.Run(kind.Words(), func(t *testing.T) {
			for seed := range uint64(8) {
				random := rand.New(rand.NewPCG(seed, 38))
				network, spans := consumer.RandomOfKind(t, random, kind, 15, 60)
				ids, n := append(slices.Clone(network.IDs), "a", "b"), uint32(len(network.IDs))
				spans = append(slices.DeleteFunc(spans, func(s formats.Span) bool { return s.T.Floor() < 0 }),
					consumer.SpanOf(n, n+1, 0, 0), consumer.SpanOf(n+1, n+1, 0, 0), consumer.SpanOf(n, n+1, 50, 50), consumer.SpanOf(n+1, n+1, 50, 50))
				var events []formats.Event
				for _, s := range spans {
					events = append(events, s.Event)
				}
				if kind == formats.Instants {
					network = consumer.NetworkFrom(t, ids, events)
				} else {
					network = consumer.SpanNetwork(t, kind, ids, spans)
				}
				options := publisher.Options{Supernodes: 500, Directed: !kind.Grouped() && random.IntN(2) == 0, Tick: formats.IntTime(1 + int64(seed%2)*random.Int64N(7))}
				if seed%4 == 3 {
					options.Hashes, options.Supernodes = 2, 8
				}
				r, nodes := published(t, network, options)
				c := trial{network: network, release: r, id: map[string]string{}}
				whole := mustAnalyze(t, r, consumer.AnalyzeOptions{})
				for row, name := range whole.Nodes {
					c.id[name] = ids[nodes[row]]
				}
				for range 6 {
					rules := oracle.RandomRulesFor(random, kind)
					if rules.Directed = options.Directed; kind == formats.Travel && !rules.Directed {
						rules.MaxWait = nil
					}
					from := random.Int64N(30)
					c.paths = consumer.OptionsUnder(rules, consumer.Matrix)
					c.ask = consumer.AnalyzeOptions{In: rules.In, Ties: c.paths.Ties, MaxWait: rules.MaxWait, From: halves(t, from), To: halves(t, from+random.Int64N(150))}
					c.sure = r.Manifest.ExactTimes && whole.Certain == whole.Possible && (!kind.Lasts() || from%2 == 0)
					if !whole.GaveUp {
						test(t, c)
					}
				}
			}
		})
	}
}

// truth returns the sizes less one, which are zero for the nodes outside the window.
func (c trial) truth(t *testing.T, to *formats.Time) (others map[string]int, pairs float64) {
	within, err := c.network.Window(t.Context(), c.ask.From, to)
	if err != nil {
		t.Fatal(err)
	}
	result, err := consumer.Reach(t.Context(), within, c.paths)
	if err != nil {
		t.Fatal(err)
	}
	others = map[string]int{}
	for u, id := range result.Nodes {
		others[id], pairs = result.Sizes[u]-1, pairs+float64(result.Sizes[u]-1)
	}
	return others, pairs
}

func TestBoundsEncloseAWindowAndItsCurve(t *testing.T) {
	eachTrial(t, func(t *testing.T, c trial) {
		c.ask.CurvePoints = 5
		got := mustAnalyze(t, c.release, c.ask)
		others, _ := c.truth(t, c.ask.To)
		for row, name := range got.Nodes {
			lower, size, upper, truth := got.Lower[row], got.Sizes[row], got.Upper[row], others[c.id[name]]+1
			if delete(others, c.id[name]); lower > min(truth, size) || upper < max(truth, size) || c.sure && lower != upper {
				t.Fatalf("%+v: lower %d, size %d, upper %d, and the truth is %d", c.ask, lower, size, upper, truth)
			}
		}
		for _, reached := range others {
			if reached > 0 {
				t.Fatalf("%+v: a node of the window is missing", c.ask)
			}
		}
		for i, p := range got.Curve.Points {
			_, pairs := c.truth(t, &p.Time)
			truth := (pairs + float64(len(got.Nodes))) / float64(len(got.Nodes))
			if p.Lower > min(truth, p.Mean) || p.Upper < max(truth, p.Mean) || c.sure && p.Lower != p.Upper ||
				i == len(got.Curve.Points)-1 && p.Mean != consumer.NewDistribution(got.Sizes).Mean() {
				t.Fatalf("%+v: point %d is %+v, and the truth %v", c.ask, i, p, truth)
			}
		}
	})
}

func TestBoundsEncloseATrace(t *testing.T) {
	eachTrial(t, func(t *testing.T, c trial) {
		options := consumer.TraceOptions{Seeds: []string{"n0"}, Directed: c.paths.Directed, In: c.ask.In, Ties: c.ask.Ties, MaxWait: c.ask.MaxWait, From: c.ask.From, To: c.ask.To}
		want, err := consumer.Trace(t.Context(), c.network, options)
		if err != nil {
			t.Fatal(err)
		}
		for name, id := range c.id {
			if id == "n0" {
				options.Seeds = []string{name}
			}
		}
		got, err := consumer.Trace(t.Context(), c.release, options)
		if err != nil {
			t.Fatal(err)
		}
		if got.Lower > len(want.Arrivals) || got.Upper < len(want.Arrivals) || c.sure == got.Guessed {
			t.Fatalf("%+v: got %+v, want %d arrivals", c.ask, got, len(want.Arrivals))
		}
		for _, a := range got.Arrivals[1:] {
			i := slices.IndexFunc(want.Arrivals, func(b consumer.Arrival) bool { return b.Node == c.id[a.Node] })
			if i < 0 && a.Earliest != nil && a.Latest != nil {
				t.Fatalf("%+v: %+v is not reached", c.ask, a)
			}
			if i < 0 || options.In && got.Kind.Lasts() {
				continue
			}
			if truth := want.Arrivals[i].Time; a.Earliest != nil && truth.Before(*a.Earliest) || a.Latest != nil && a.Latest.Before(truth) || c.sure && a.Time != truth {
				t.Fatalf("%+v: got %+v, want the time %v", c.ask, a, truth)
			}
		}
	})
}

func TestTransmissionOnARelease(t *testing.T) {
	const runs, p = 1500, 0.5
	events := []formats.Event{{U: 0, V: 1, T: formats.IntTime(0)}, {U: 1, V: 2, T: formats.IntTime(4)}, {U: 3, V: 4, T: formats.IntTime(9)}}
	r, _ := published(t, consumer.NetworkFrom(t, consumer.Numbered(5), events), publisher.Options{Supernodes: 500, Directed: true, Tick: formats.IntTime(1)})
	options := consumer.AnalyzeOptions{To: new(formats.IntTime(5)), CurvePoints: 2, Transmission: &consumer.Transmission{Probability: p, Runs: runs}}
	got := mustAnalyze(t, r, options)
	// The mean of a run lies between 1 and 2, so by Hoeffding's inequality this fails once in 10⁹.
	want, tolerance := (3+2*p+p*p)/3, math.Sqrt(math.Log(2e9)/(2*runs))
	if last := got.Curve.Points[1]; len(got.Nodes) != 3 || math.Abs(got.Outbreaks.Mean-want) > tolerance || slices.Max(got.Lower) != 1 || slices.Max(got.Upper) != 3 ||
		last.Lower != 1 || last.Upper != 2 || math.Abs(last.Mean-got.Outbreaks.Mean) > 1e-9 {
		t.Errorf("got %+v and %+v, want a mean of %v", got, got.Outbreaks, want)
	}
}

func TestWhatCannotSpreadInAReleaseRefuses(t *testing.T) {
	network := consumer.SpanNetwork(t, formats.Lasting, consumer.Numbered(2), []formats.Span{consumer.SpanOf(0, 1, 0, 9)})
	ranks, _ := published(t, network, publisher.Options{Supernodes: 500})
	ticks, _ := published(t, network, publisher.Options{Supernodes: 500, Tick: formats.IntTime(1)})
	late, curve := consumer.AnalyzeOptions{From: new(formats.IntTime(1))}, consumer.AnalyzeOptions{CurvePoints: 9}
	_, shard := consumer.AnalyzeShard(t.Context(), ticks, consumer.Shard{Count: 2}, late)
	_, hash := consumer.AnalyzeHash(t.Context(), ticks, 0, curve)
	_, ends := consumer.Analyze(t.Context(), ticks, late)
	curve.Fusion = consumer.Intersect
	for says, err := range map[string]error{"--shard": shard, "--hash": hash, "no ends": ends, "--tick": late.Check(ranks.Manifest), "intersect": curve.Check(ticks.Manifest)} {
		if !errors.Is(err, consumer.ErrOption) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want an error about %s", err, says)
		}
	}
}
