package oracle

import (
	"math/rand/v2"

	"github.com/tempohash/tempohash/formats"
)

// Kinds are those whose events are spans.
var Kinds = []formats.Kind{formats.Lasting, formats.Travel, formats.Meetings, formats.Stays}

// RandomRulesFor is [RandomRules] without those that have no meaning for a kind.
func RandomRulesFor(random *rand.Rand, kind formats.Kind) Rules {
	rules := RandomRules(random)
	rules.Directed, rules.Chain = rules.Directed && !kind.Grouped(), rules.Chain || kind.Lasts()
	if kind.Lasts() || kind == formats.Travel && !rules.Directed {
		rules.MaxWait = nil
	}
	return rules
}

// RandomSpans is [RandomEvents] with ends: at once, soon, late or never.
func RandomSpans(random *rand.Rand, kind formats.Kind, maxNodes, maxEvents int) (ids []string, spans []formats.Span) {
	ids, events := RandomEvents(random, maxNodes, maxEvents)
	longest, groups, crowding := 1+int64(3*len(events))>>random.IntN(7), 1+random.Uint32N(6), 1+random.Int64N(8)
	for _, e := range events {
		if kind.Grouped() {
			e.U, e.V = random.Uint32N(uint32(len(ids))), 1000*random.Uint32N(groups)
		}
		if kind == formats.Meetings {
			e.T = formats.IntTime(e.T.Floor() / crowding * crowding)
		}
		s := formats.Span{Event: e, End: e.T}
		switch draw := random.IntN(30); {
		case kind == formats.Meetings || draw < 6:
		case draw == 6:
			s.End = formats.Forever()
		default:
			s.End = formats.IntTime(e.T.Floor() + random.Int64N(1+longest))
		}
		spans = append(spans, s)
	}
	return ids, spans
}

// Pairs returns meetings or stays as the lasting contacts of all who meet.
func Pairs(rows []formats.Span) (pairs []formats.Span) {
	for i, a := range rows {
		for _, b := range rows[:i] {
			both := formats.Span{Event: formats.Event{U: a.U, V: b.U, T: later(a.T, b.T)}, End: a.End}
			if b.End.Before(a.End) {
				both.End = b.End
			}
			if a.V == b.V && goesOn(a, both.T) && goesOn(b, both.T) {
				pairs = append(pairs, both)
			}
		}
	}
	return pairs
}

func later(a, b formats.Time) formats.Time {
	if a.Before(b) {
		return b
	}
	return a
}

// goesOn reports whether a span that has begun is there at t.
func goesOn(s formats.Span, t formats.Time) bool { return t == s.T || t.Before(s.End) }

// Arrivals returns every time at which a path from source, which may start at any of its
// events, comes to each node. It keeps only the earliest unless there is a waiting limit.
// Source has none, unless a path returns. Instants are travel that takes no time. It ignores rules.In.
func Arrivals(kind formats.Kind, n int, spans []formats.Span, rules Rules, source int) [][]formats.Time {
	if kind.Grouped() {
		spans = Pairs(spans)
	}
	arrivals := make([][]formats.Time, n)
	for grew := true; grew; {
		grew = false
		arrive := func(node uint32, t formats.Time) {
			for _, known := range arrivals[node] {
				if known == t || rules.MaxWait == nil && known.Before(t) {
					return
				}
			}
			if grew = true; rules.MaxWait == nil {
				arrivals[node] = nil
			}
			arrivals[node] = append(arrivals[node], t)
		}
		use := func(s formats.Span, from, to uint32) {
			if t, ok := passage(kind, s, rules, arrivals[from], int(from) == source); ok {
				// An undirected instant starts the wait afresh at both its ends.
				if arrive(to, t); !rules.Directed && s.T == s.End {
					arrive(from, t)
				}
			}
		}
		for _, s := range spans {
			if s.U == s.V {
				continue
			}
			if use(s, s.U, s.V); !rules.Directed {
				use(s, s.V, s.U)
			}
		}
	}
	return arrivals
}

// passage returns when a path gets across an event, given when paths come to its near end.
func passage(kind formats.Kind, s formats.Span, rules Rules, came []formats.Time, isSource bool) (formats.Time, bool) {
	if kind.Lasts() {
		if isSource {
			return s.T, true
		}
		if len(came) == 0 {
			return s.T, false
		}
		t := later(came[0], s.T)
		return t, goesOn(s, t)
	}
	ok := isSource
	for _, t := range came {
		ok = ok || (&Search{rules: rules}).adjacent(t, s.T)
	}
	return s.End, ok && s.End != formats.Forever()
}

// Components reports for each node which nodes are in its component, by [Arrivals] from each.
func Components(kind formats.Kind, n int, spans []formats.Span, rules Rules) [][]bool {
	members := make([][]bool, n)
	for u := range members {
		members[u] = make([]bool, n)
	}
	for source := range n {
		for node, times := range Arrivals(kind, n, spans, rules, source) {
			if reached := len(times) > 0 || node == source; rules.In {
				members[node][source] = reached
			} else {
				members[source][node] = reached
			}
		}
	}
	return members
}

// SpanSizes returns the size of each of the [Components].
func SpanSizes(kind formats.Kind, n int, spans []formats.Span, rules Rules) []int {
	sizes := make([]int, n)
	for u, members := range Components(kind, n, spans, rules) {
		for _, member := range members {
			if member {
				sizes[u]++
			}
		}
	}
	return sizes
}
