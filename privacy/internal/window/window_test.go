package window

import (
	"math"
	"testing"

	"github.com/tempohash/tempohash/formats"
)

func TestRoundingKeepsATimeInItsTick(t *testing.T) {
	for _, c := range []struct {
		time, tick string
		want       float64
	}{
		{"6.999999999999999999", "1", 6}, // as a float64 it is 7
		{"0.3", "0.1", 3},                // as float64s, the quotient is below 3
	} {
		at, err := formats.ParseTime(c.time)
		tick, tickErr := formats.ParseDuration(c.tick)
		if err != nil || tickErr != nil {
			t.Fatal(err, tickErr)
		}
		if got := (Window{To: formats.IntTime(10), Tick: tick}).Place(at); math.Floor(got) != c.want {
			t.Errorf("in ticks of %s, %s is placed at %v", c.tick, c.time, got)
		}
	}
}
