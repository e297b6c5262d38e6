package show

import "testing"

func TestPercentNeverRoundsToNoneOrAll(t *testing.T) {
	for share, want := range map[float64]string{0: "0%", 1e-9: "<0.1%", 0.7978: "79.8%", 0.99999: ">99.9%", 1: "100%"} {
		if got := Percent(share); got != want {
			t.Errorf("%g: %s", share, got)
		}
	}
}
