package evaluate

import (
	"os"
	"testing"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/generate"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/privacy/audit"
	"github.com/tempohash/tempohash/publisher"
)

func TestTailRecallCountsTiesWithTheLastPlace(t *testing.T) {
	ids := []string{"a", "b", "c", "d"}
	truth := &consumer.Result{Nodes: ids, Sizes: []int{4, 2, 2, 1}}
	for want, sizes := range map[float64][]int{1: {4, 1, 3, 1}, 0.5: {4, 1, 1, 3}} {
		if got := tailRecall(truth, &consumer.Result{Nodes: ids, Sizes: sizes}, ids, 50); got != want {
			t.Errorf("recall of %v = %v, want %v", sizes, got, want)
		}
	}
}

func TestRunMeasuresEachPrefixAndLeavesNothing(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	network, err := generate.Network(generate.Params{Model: generate.Turnover, Nodes: 600, Events: 3000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	rows, err := Run(t.Context(), network, Plan{
		Releases: []publisher.Options{{}, {Noise: &publisher.Noise{Epsilon: 1}}}, Fusions: []consumer.Fusion{consumer.Joint, consumer.Intersect},
		Prefixes: 2, Runs: 2, TailPercent: 10, Audit: true,
	})
	if err != nil || len(rows) != 10 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for prefix, events := range []int{1500, 3000} {
		exact, joint, intersect, noisy := rows[5*prefix], rows[5*prefix+1], rows[5*prefix+2], rows[5*prefix+3]
		if exact.Events != events || exact.EMDPercent != 0 || exact.TimeRatio != 1 || *exact.TailRecall != 1 {
			t.Errorf("exact row = %+v", exact)
		}
		if joint.EMDPercent > 0.5 || intersect.EMDPercent < 5 || joint.Risks[audit.Reconstruction] < 0.99 {
			t.Errorf("joint = %+v, %+v; intersect = %+v", joint, joint.Release, intersect)
		}
		if noisy.TailRecall != nil || noisy.Epsilon != 1 || noisy.Risks[audit.Reconstruction] > 0.2 {
			t.Errorf("noisy = %+v, %+v", noisy, noisy.Release)
		}
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}
