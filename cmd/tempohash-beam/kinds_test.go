package main

import (
	"os"
	"path/filepath"
	"testing"
)

// The steps are called as a runner would call them, without one.
func TestTheStepsAnalyseEveryKind(t *testing.T) {
	const golden = "../../publisher/testdata/golden/"
	run := func(name, ties string) string {
		sizes := filepath.Join(t.TempDir(), "sizes.csv")
		j, err := (&settings{release: golden + name, sizes: sizes, shards: 2, ties: ties}).job()
		must(t, err)
		must(t, j.pin(t.Context(), nil))
		must(t, j.setStatus(t.Context(), started))
		for shard := range j.Shards {
			_, err := (&analyzeFn{j}).ProcessElement(t.Context(), shard)
			must(t, err)
		}
		must(t, (&mergeFn{j}).ProcessElement(t.Context(), 0, nil))
		table, err := os.ReadFile(sizes)
		must(t, err)
		return string(table)
	}
	for _, name := range []string{"lasting", "travel", "meetings", "stays"} {
		want, err := os.ReadFile(golden + name + ".csv")
		must(t, err)
		if got := run(name, ""); got != string(want) {
			t.Errorf("%s gives\n%s", name, got)
		}
	}
	if run("travel", "chain") == run("travel", "strict") {
		t.Error("--ties does not reach the workers")
	}
}
