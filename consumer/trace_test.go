package consumer

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
)

func mustTrace(t *testing.T, network *formats.Network, options TraceOptions) *Routes {
	t.Helper()
	routes, err := Trace(t.Context(), network, options)
	if err != nil {
		t.Fatal(err)
	}
	return routes
}

// A question is a trace as the oracle takes it: forwards, on pairs, with all else left out beforehand.
type question struct {
	kind  formats.Kind
	rules oracle.Rules
	spans []formats.Span
	seeds []int
	nodes int
}

// forward returns a time of a trace as the question has it.
func (q question) forward(t formats.Time) formats.Time {
	if q.rules.In {
		return formats.Time{}.Sub(t)
	}
	return t
}

// Whole times are doubled here, so that the odd ones can stand for "just before".
func doubled(t formats.Time) formats.Time { return formats.IntTime(2 * t.Floor()) }

func newQuestion(kind formats.Kind, spans []formats.Span, rules oracle.Rules, without int, from, to formats.Time) question {
	q := question{kind: kind, rules: rules}
	if kind.Grouped() {
		spans = oracle.Pairs(spans)
	}
	if rules.MaxWait != nil {
		q.rules.MaxWait = new(doubled(*rules.MaxWait))
	}
	for _, s := range spans {
		if kind.Lasts() && s.T.Before(from) && from.Before(s.End) {
			s.T = from
		}
		if int(s.U) == without || int(s.V) == without || s.U == s.V || s.T.Before(from) || to.Before(s.T) || !kind.Lasts() && to.Before(s.End) {
			continue
		}
		begin, last := 2*s.T.Floor(), 2*min(s.End.Floor(), to.Floor()+1)
		if kind.Lasts() && begin < last {
			last = min(last-1, 2*to.Floor())
		}
		if rules.In {
			s.U, s.V, begin, last = s.V, s.U, -last, -begin
		}
		if kind.Lasts() {
			last++
		}
		q.spans = append(q.spans, spanOf(s.U, s.V, begin, last))
	}
	if kind.Grouped() {
		q.kind = map[bool]formats.Kind{false: formats.Instants, true: formats.Lasting}[kind.Lasts()]
	}
	return q
}

// earliest returns the first arrival at each node that is reached, and is no seed.
func (q question) earliest() map[int]formats.Time {
	first := map[int]formats.Time{}
	for _, seed := range q.seeds {
		for u, times := range oracle.Arrivals(q.kind, q.nodes, q.spans, q.rules, seed) {
			for _, t := range times {
				if known, ok := first[u]; !slices.Contains(q.seeds, u) && (!ok || t.Before(known)) {
					first[u] = t
				}
			}
		}
	}
	return first
}

// A step says that a path can come to a node at a time, from another and after so many hops.
type step struct {
	node, via, hops int
	t               formats.Time
}

// steps lists those of all paths of up to so many hops.
func (q question) steps(most int) map[step]bool {
	all := map[step]bool{}
	var queue []step
	for _, seed := range q.seeds {
		queue = append(queue, step{node: seed})
	}
	add := func(s step) {
		if !all[s] && s.hops <= most && !slices.Contains(q.seeds, s.node) {
			all[s], queue = true, append(queue, s)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, s := range q.spans {
			if !q.rules.Directed && int(s.V) == at.node {
				s.U, s.V = s.V, s.U
			}
			arrives, ok := s.End, at.t.Before(s.T) || q.rules.Chain && at.t == s.T
			if ok = ok && (q.rules.MaxWait == nil || !q.rules.MaxWait.Before(s.T.Sub(at.t))); q.kind.Lasts() {
				if arrives, ok = s.T, at.t.Before(s.End); at.hops > 0 && s.T.Before(at.t) {
					arrives = at.t
				}
			}
			if int(s.U) == at.node && (ok || at.hops == 0) {
				if add(step{int(s.V), at.node, at.hops + 1, arrives}); !q.rules.Directed && q.rules.MaxWait != nil {
					add(step{at.node, at.node, at.hops, arrives})
				}
			}
		}
	}
	return all
}

func TestEveryRouteIsARealPathWithTheEarliestArrival(t *testing.T) {
	for _, kind := range allKinds {
		t.Run(kind.Words(), func(t *testing.T) {
			longest := 0
			for seed := range uint64(1500) {
				random := rand.New(rand.NewPCG(seed, 36))
				network, spans := randomOfKind(t, random, kind, 14, 45)
				ids, rules := network.IDs, oracle.RandomRulesFor(random, kind)
				from, to := formats.IntTime(random.Int64N(20)-10), formats.IntTime(10+random.Int64N(150))
				options := TraceOptions{Directed: rules.Directed, In: rules.In, Ties: optionsUnder(rules, "").Ties, MaxWait: rules.MaxWait, From: &from, To: &to}
				order, without := random.Perm(len(ids)), -1
				if len(ids) > 2 && random.IntN(2) == 0 {
					without, options.Without = order[2], []string{ids[order[2]]}
				}
				q := newQuestion(kind, spans, rules, without, from, to)
				q.nodes, q.seeds = len(ids), order[:min(len(ids), 1+random.IntN(2))]
				for _, u := range q.seeds {
					options.Seeds = append(options.Seeds, ids[u])
				}
				arrivals, want := mustTrace(t, network, options).Arrivals, q.earliest()
				if len(arrivals) != len(q.seeds)+len(want) {
					t.Fatalf("seed %d, %+v: got %v, want %v", seed, rules, arrivals, want)
				}
				hops, most := map[string]int{}, 0
				for _, a := range arrivals {
					hops[a.Node], most = a.Hops, max(most, a.Hops)
				}
				steps := q.steps(most)
				for _, a := range arrivals[len(q.seeds):] {
					u := slices.Index(ids, a.Node)
					// An odd time is just before the end that the trace gives.
					if a.Time != q.forward(formats.IntTime(want[u].Floor()>>1)) || !steps[step{u, slices.Index(ids, a.Via), a.Hops, want[u]}] ||
						rules.MaxWait == nil && a.Hops != hops[a.Via]+1 {
						t.Fatalf("seed %d, %+v: %+v is no route, or twice the earliest time is %v", seed, rules, a, want[u])
					}
				}
				longest = max(longest, most)
			}
			if longest < 3 {
				t.Errorf("no route has more than %d hops", longest)
			}
		})
	}
}

func TestATraceFindsTheComponentInAnyOrderOfRows(t *testing.T) {
	for seed := range uint64(1500) {
		random, kind := rand.New(rand.NewPCG(seed, 37)), oracle.Kinds[seed%4]
		ids, spans := oracle.RandomSpans(random, kind, 20, 60)
		rules, network := oracle.RandomRulesFor(random, kind), spanNetwork(t, kind, ids, spans)
		options := TraceOptions{Seeds: ids[:1], Directed: rules.Directed, In: rules.In, Ties: optionsUnder(rules, "").Ties, MaxWait: rules.MaxWait}
		want := mustTrace(t, network, options)
		if size := mustReach(t, network, optionsUnder(rules, Matrix)).Sizes[0]; len(want.Arrivals) != size {
			t.Fatalf("seed %d: %d arrivals, and a size of %d", seed, len(want.Arrivals), size)
		}
		ids, last := slices.Clone(ids), uint32(len(ids)-1)
		for i := range spans {
			if spans[i].U = last - spans[i].U; !kind.Grouped() {
				spans[i].V = last - spans[i].V
			}
		}
		slices.Reverse(ids)
		slices.Reverse(spans)
		if got := mustTrace(t, spanNetwork(t, kind, ids, spans), options); !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got.Arrivals, want.Arrivals)
		}
	}
}

func TestATraceThroughACrowdTakesLittleMemory(t *testing.T) {
	const people = 10000
	for _, kind := range []formats.Kind{formats.Meetings, formats.Stays} {
		network := gathering(t, kind, people)
		var routes *Routes
		bytes := allocated(func() { routes = mustTrace(t, network, TraceOptions{Seeds: []string{"5"}}) })
		if last := routes.Arrivals[len(routes.Arrivals)-1]; bytes > 40e6 || len(routes.Arrivals) != people || last.Hops != 1 {
			t.Errorf("%s: %d bytes, %d arrivals, and the last is %+v", kind, bytes, len(routes.Arrivals), last)
		}
	}
}
