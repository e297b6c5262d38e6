package consumer

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/consumer/internal/oracle"
	"github.com/tempohash/tempohash/formats"
)

func streamOf(t testing.TB, options ReachOptions, ids []string, events []formats.Event) *Stream {
	t.Helper()
	s, err := NewStream(StreamOptions{ReachOptions: options})
	if err != nil {
		t.Fatal(err)
	}
	mustAdd(t, s, ids, events)
	return s
}

func mustAdd(t testing.TB, s *Stream, ids []string, events []formats.Event) {
	t.Helper()
	if err := s.Add(events, ids); err != nil {
		t.Fatal(err)
	}
}

func streamSizes(t testing.TB, s *Stream) map[string]int {
	t.Helper()
	result, err := s.Result()
	if err != nil {
		t.Fatal(err)
	}
	return sizesByID(result)
}

func stateOf(t testing.TB, s *Stream) []byte {
	t.Helper()
	var state bytes.Buffer
	if err := s.Write(&state); err != nil {
		t.Fatal(err)
	}
	return state.Bytes()
}

func resumed(t testing.TB, state []byte, options ReachOptions) *Stream {
	t.Helper()
	s, err := ReadStream(bytes.NewReader(state), StreamOptions{ReachOptions: options})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// renumbered returns events as a reader would: with only the nodes that they name.
func renumbered(ids []string, events []formats.Event) (named []string, out []formats.Event) {
	index := map[uint32]uint32{}
	number := func(u uint32) uint32 {
		if _, ok := index[u]; !ok {
			index[u], named = uint32(len(named)), append(named, ids[u])
		}
		return index[u]
	}
	for _, e := range events {
		out = append(out, formats.Event{U: number(e.U), V: number(e.V), T: e.T})
	}
	return named, out
}

func TestStreamInPiecesMatchesTheSearch(t *testing.T) {
	for seed := range seedsToTry(3000) {
		random := rand.New(rand.NewPCG(seed, 21))
		ids, events := oracle.RandomEvents(random, 25, 120)
		if seed%100 < 2 { // rows of many words
			ids, events = oracle.RandomEvents(random, 700, 2000)
		}
		slices.SortStableFunc(events, func(a, b formats.Event) int { return a.T.Compare(b.T) })
		rules, method := oracle.RandomRules(random), []Method{Matrix, Matrix, HLL}[seed%3]
		rules.MaxWait = nil
		options := optionsUnder(rules, method)
		s := streamOf(t, options, nil, nil)
		for rest := events; len(rest) > 0; {
			piece := rest[:min(len(rest), 1+random.IntN(1+len(events)/4))]
			switch rest = rest[len(piece):]; random.IntN(4) {
			case 0:
				s = resumed(t, stateOf(t, s), options)
			case 1:
				streamSizes(t, s) // must not close the open tie
			}
			names := ids
			if random.IntN(3) == 0 {
				names, piece = renumbered(ids, piece)
			}
			mustAdd(t, s, names, piece)
		}
		ids, events = renumbered(ids, events)
		rules.In = rules.In || method == HLL
		got, search := streamSizes(t, s), oracle.New(len(ids), events, rules)
		if len(got) != len(ids) || s.Events() != int64(len(events)) {
			t.Fatalf("seed %d: %d nodes and %d events, want %d and %d", seed, len(got), s.Events(), len(ids), len(events))
		}
		for u := 0; u < len(ids); u += 1 + len(ids)/26 {
			want, isMember := search.Size(u), search.Members(u)
			if method == HLL {
				want = sketchOf(ids, isMember, DefaultPrecision)
			} else if members, err := s.Members(ids[u]); err != nil || len(members) != want ||
				slices.ContainsFunc(members, func(id string) bool { return !isMember[slices.Index(ids, id)] }) {
				t.Fatalf("seed %d, %+v: members %v (%v)", seed, rules, members, err)
			}
			if got[ids[u]] != want {
				t.Fatalf("seed %d, %s, %+v: node %d has %d, want %d", seed, method, rules, u, got[ids[u]], want)
			}
		}
	}
}

func eachStreamRule(t *testing.T, test func(*testing.T, ReachOptions)) {
	for _, options := range []ReachOptions{{}, {Directed: true}, {Ties: Chain}, {Directed: true, Ties: Chain}} {
		t.Run(fmt.Sprint("directed=", options.Directed, ",ties=", options.Ties), func(t *testing.T) { test(t, options) })
	}
}

// Rows converge here, and hundreds of nodes come to share one.
func TestLongStreamMatchesTheMatrix(t *testing.T) {
	eachStreamRule(t, func(t *testing.T, options ReachOptions) {
		ids, pairs := mixingEvents(1000, 1200)
		random, events := rand.New(rand.NewPCG(1, 22)), make([]formats.Event, 60000)
		for i := range events {
			events[i] = pairs[random.IntN(len(pairs))]
			events[i].T = formats.IntTime(int64(i / 3))
		}
		ids, events = renumbered(ids, events)
		want := sizesByID(mustReach(t, networkFrom(t, ids, events), options))
		if !maps.Equal(streamSizes(t, streamOf(t, options, ids, events)), want) {
			t.Error("the sizes differ from the matrix's")
		}
	})
}

func TestStateDoesNotGrowInsideOneTie(t *testing.T) {
	eachStreamRule(t, func(t *testing.T, options ReachOptions) {
		ids, pairs := mixingEvents(200, 260)
		events := slices.Repeat(pairs, 1200)
		for i := range events {
			events[i].T = formats.IntTime(7)
		}
		ids, events = renumbered(ids, events)
		// The first events must still carry what the last ones bring.
		s := streamOf(t, options, ids, slices.Repeat(events[:130], 1200))
		mustAdd(t, s, ids, slices.Repeat(events[130:260], 1200))
		if !maps.Equal(streamSizes(t, s), sizesByID(mustReach(t, networkFrom(t, ids, events[:260]), options))) {
			t.Error("the sizes differ from the matrix's")
		}
		if size := len(stateOf(t, s)); size > 20000 {
			t.Errorf("the state of 200 nodes takes %d bytes", size)
		}
	})
}

func TestRefusedBatchChangesNothing(t *testing.T) {
	ids, at := []string{"a", "b", "c", "d"}, formats.IntTime
	s := streamOf(t, ReachOptions{}, ids, []formats.Event{{U: 0, V: 1, T: at(-5)}})
	before := stateOf(t, s)
	for _, late := range [][]formats.Event{{{U: 1, V: 2, T: at(-6)}}, {{U: 1, V: 2, T: at(9)}, {U: 2, V: 3, T: at(8)}}} {
		if err := s.Add(late, ids); !errors.Is(err, ErrLate) {
			t.Errorf("error %v, want ErrLate", err)
		}
	}
	if err := s.Add([]formats.Event{{U: 1, V: 4, T: at(9)}}, ids); err == nil {
		t.Error("a node without an ID was taken")
	}
	if !bytes.Equal(stateOf(t, s), before) {
		t.Error("the state has changed")
	}
	mustAdd(t, s, ids, []formats.Event{{U: 1, V: 2, T: at(0)}})
	if got, want := streamSizes(t, s), (map[string]int{"a": 3, "b": 3, "c": 2}); !maps.Equal(got, want) {
		t.Errorf("sizes %v, want %v", got, want)
	}
}

func TestStreamOverItsBudgetEnds(t *testing.T) {
	eachStreamRule(t, func(t *testing.T, options ReachOptions) {
		ids, events := mixingEvents(4000, 40000)
		for i := range events {
			events[i].T = formats.IntTime(int64(i / 2))
		}
		options.Resources.Memory = 3e6 // enough for the nodes, but not for their rows
		s := streamOf(t, options, nil, nil)
		if err := s.Add(events, ids); err == nil || !strings.Contains(err.Error(), "--memory") {
			t.Fatalf("error %v", err)
		}
		if _, err := s.Result(); err == nil || s.Write(new(bytes.Buffer)) == nil {
			t.Error("a half changed stream gives a result or a state")
		}
	})
}

func TestStreamRefusesWhatItCannotHonour(t *testing.T) {
	for _, options := range []ReachOptions{{Method: Sparse}, {Method: SI}, {Method: EventGraph}, {MaxWait: new(formats.Time)}, {Precision: 9}} {
		if _, err := NewStream(StreamOptions{ReachOptions: options}); !errors.Is(err, ErrOption) {
			t.Errorf("%+v: error %v, want ErrOption", options, err)
		}
	}
}

func TestCollegeMsgInThreePieces(t *testing.T) {
	network := realNetwork(t, "CollegeMsg.txt.gz")
	events, err := network.Events()
	if err != nil {
		t.Fatal(err)
	}
	for _, directed := range []bool{false, true} {
		options := ReachOptions{Directed: directed}
		state := stateOf(t, streamOf(t, options, nil, nil))
		for piece := range slices.Chunk(events, len(events)/3+1) {
			s := resumed(t, state, options)
			ids, piece := renumbered(network.IDs, piece)
			mustAdd(t, s, ids, piece)
			state = stateOf(t, s)
		}
		if !maps.Equal(streamSizes(t, resumed(t, state, options)), realSizes(t, "collegemsg", directed)) {
			t.Errorf("directed %v: the sizes differ from the known ones", directed)
		}
	}
}

// BenchmarkConvergedStream repeats 10,000 links whose rows no longer change.
func BenchmarkConvergedStream(b *testing.B) {
	for _, options := range []ReachOptions{{}, {Directed: true}, {Ties: Chain}, {Directed: true, Ties: Chain}} {
		b.Run(fmt.Sprint("directed=", options.Directed, ",ties=", options.Ties), func(b *testing.B) {
			ids, events := mixingEvents(7000, 10000)
			s, now := streamOf(b, options, nil, nil), int64(0)
			round := func() {
				for i := range events {
					events[i].T, now = formats.IntTime(now), now+1
				}
				mustAdd(b, s, ids, events)
			}
			for range 200 {
				round()
			}
			for b.Loop() {
				round()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(events)), "ns/event")
		})
	}
}
