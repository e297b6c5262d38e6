package main

import (
	"strings"
	"testing"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/auditview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/privacy/audit"
)

// No script can get here, since the command has only sound mechanisms.
func TestARefutedClaimExitsWithThree(t *testing.T) {
	var out strings.Builder
	a := &app{console: console.Console{Stdout: &out, Stderr: &out}}
	err := a.finishDP(auditview.DP{Mechanisms: []*audit.DPReport{{Mechanism: "select", Epsilon: 1, LowerBound: 3, Violated: true}}})
	if err == nil || exit.Code(err) != 3 || !strings.Contains(out.String(), "VIOLATED") {
		t.Errorf("%v\n%s", err, &out)
	}
}
