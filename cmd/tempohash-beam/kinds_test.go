package main

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/tempohash/tempohash/consumer"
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
	for _, name := range []string{"lasting", "travel", "meetings", "stays", "minimal", "minimal-chain"} {
		want, err := os.ReadFile(golden + name + ".csv")
		must(t, err)
		if got := run(name, ""); got != string(want) {
			t.Errorf("%s gives\n%s", name, got)
		}
	}
	j, err := (&settings{release: golden + "minimal", sizes: filepath.Join(t.TempDir(), "sizes.csv"), shards: 2, ties: "chain"}).job()
	must(t, err)
	if err := j.pin(t.Context(), nil); !errors.Is(err, consumer.ErrOption) {
		t.Errorf("the other ties on a minimal release give %v", err)
	}
	if run("travel", "chain") == run("travel", "strict") {
		t.Error("--ties does not reach the workers")
	}
}
