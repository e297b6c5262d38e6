package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The figures of docs/researcher.md.
func TestTheOutbreakInTheWard(t *testing.T) {
	ward := " " + filepath.Join(realData(t), "hospital_lyon_contacts.dat.gz") + " --time 1 --source 2 --target 3 --time-unit s "
	figure := filepath.Join(t.TempDir(), "hospital.svg")
	const runs = "--runs 1000 --outbreak 0.5 --transmission "
	for line, want := range map[string]string{
		"reach" + ward + "--curve-points 100":         "by time 90140.",
		"reach" + ward + runs + "0.003":               "reaches 12.46 of the 75",
		"reach" + ward + runs + "0.01":                "is 70.4% (",
		"reach" + ward + runs + "0.01 --max-wait 12h": "reaches 25.49 of the 75",
		"reach" + ward + runs + "0.01 --max-wait 1h":  "reaches 12.97 of the 75",
		"trace" + ward + "--seed 1305 --to 86400":     "1305,140,0,\n1193,16460,1,1305\n1190,16500,2,1193\n",
	} {
		if got := command(t, "", strings.Fields(line)...); !strings.Contains(got, want) {
			t.Errorf("%s gives\n%s\nwithout %q", line, got, want)
		}
	}
	command(t, "", append(strings.Fields("reach"+ward+"--curve-points 100 --figure"), figure)...)
	if drawn, err := os.ReadFile(figure); err != nil || !strings.Contains(string(drawn), "hours since time 140") {
		t.Errorf("the figure has no axis in hours, or %v", err)
	}
}
