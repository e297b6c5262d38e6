package release

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/tempohash/tempohash/formats"
)

// packed takes rows of u, v, begin and end. Pseudonyms run against the nodes' numbers.
func packed(kind formats.Kind, tick int64, rows ...[4]int64) (string, error) {
	var spans []formats.Span
	for _, r := range rows {
		spans = append(spans, formats.Span{Event: formats.Event{U: uint32(r[0]), V: uint32(r[1]), T: formats.IntTime(r[2])}, End: formats.IntTime(r[3])})
	}
	network, err := formats.NewSpanNetwork(kind, []string{"a", "b", "c", "d"}, spans)
	if err != nil {
		return "", err
	}
	var m Manifest
	if tick > 0 {
		m.Tick = new(formats.IntTime(tick))
	}
	if network, err = m.Pack(network, []Pseudonym{4, 3, 2, 1}); err != nil {
		return "", err
	}
	events, err := network.Events()
	return fmt.Sprint(events, m.Stride, m.ExactTimes), err
}

func TestEachKindIsPackedAsTheFormatSays(t *testing.T) {
	pairs := [][4]int64{{0, 1, 100, 120}, {1, 2, 110, 9999}, {3, 3, 115, 116}, {2, 3, 120, 120}}
	groups := [][4]int64{{0, 7, 100, 130}, {1, 7, 100, 110}, {2, 7, 100, 130}, {3, 7, 125, 140}, {3, 8, 100, 100}, {0, 8, 100, 105}}
	for _, c := range []struct {
		kind formats.Kind
		tick int64
		rows [][4]int64
		want string
	}{
		{formats.Lasting, 0, pairs, "[{0 1 1} {1 2 11} {2 3 20}] 10 true"},
		{formats.Lasting, 2, pairs, "[{0 1 9} {1 2 55} {2 3 100}] 10 true"},
		{formats.Lasting, 15, pairs, "[{0 1 1} {1 2 11} {2 3 20}] 10 false"},
		{formats.Travel, 0, pairs, "[{0 1 2} {1 2 12} {2 3 20}] 10 true"},
		{formats.Travel, 10, pairs, "[{0 1 2} {1 2 1988} {2 3 2000}] 1000 false"},
		{formats.Meetings, 0, groups, "[{3 0 0} {2 1 1} {1 0 1}] 10 true"},
		{formats.Stays, 0, groups, "[{0 1 0} {0 3 0} {2 0 1} {2 3 10}] 10 true"},
	} {
		if got, err := packed(c.kind, c.tick, c.rows...); got != c.want {
			t.Errorf("%s in ticks of %d: got %s, %v", c.kind, c.tick, got, err)
		}
	}
}

func TestTooManyTicksAreRefused(t *testing.T) {
	for _, rows := range [][][4]int64{
		{{0, 1, 0, 1e10}, {1, 2, 1e10, 1e10}},
		{{0, 1, math.MinInt64, math.MaxInt64}, {1, 2, math.MaxInt64, math.MaxInt64}},
	} {
		for _, kind := range []formats.Kind{formats.Lasting, formats.Travel} {
			if got, err := packed(kind, 1, rows...); !errors.Is(err, errTooManyTicks) {
				t.Errorf("%s %v gives %s, %v", kind, rows, got, err)
			}
		}
	}
}
