package main

import (
	"strings"
	"testing"

	"github.com/tempohash/tempohash/privacy/audit"
)

// No script can get here, since the command has only sound mechanisms.
func TestARefutedClaimExitsWithThree(t *testing.T) {
	var out strings.Builder
	a := &app{stdout: &out, stderr: &out}
	err := a.finishDP(dpSummary{Mechanisms: []*audit.DPReport{{Mechanism: "select", Epsilon: 1, LowerBound: 3, Violated: true}}})
	if err == nil || exitCode(err) != exitAudit || !strings.Contains(out.String(), "VIOLATED") {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestPercentNeverRoundsToNoneOrAll(t *testing.T) {
	for share, want := range map[float64]string{0: "0%", 1e-9: "<0.1%", 0.7978: "79.8%", 0.99999: ">99.9%", 1: "100%"} {
		if got := percent(share); got != want {
			t.Errorf("%g: %s", share, got)
		}
	}
}
