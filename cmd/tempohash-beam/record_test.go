package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tempohash/tempohash/cmd/internal/record"
)

// beamsInUse are the flags of Beam's that the manual relies on. Its others are Beam's to change.
var beamsInUse = strings.Fields(`endpoint environment_type environment_config worker_binary parallelism
	project region staging_location num_workers autoscaling_algorithm number_of_worker_harness_threads`)

func TestRecordOfFlags(t *testing.T) {
	help, err := site{T: t, dir: t.TempDir()}.command(t.Context(), "--help").CombinedOutput()
	must(t, err)
	own := strings.Index(string(help), "Beam's flags:")
	var names []string
	for _, at := range regexp.MustCompile(`(?m)^  -(\S+)`).FindAllSubmatchIndex(help, -1) {
		if name := string(help[at[2]:at[3]]); at[0] < own || slices.Contains(beamsInUse, name) {
			names = append(names, "tempohash-beam --"+name)
		}
	}
	record.Check(t, "testdata/flags.txt", names)
}
