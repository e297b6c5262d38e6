package consumer

import (
	"testing"
	"time"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/testdata/realdata"
)

// BenchmarkSpread reports the time for a curve and for 100 runs of transmission on
// MathOverflow, over that for the sizes alone. The events are in memory, so that no
// time for reading flatters the ratios.
func BenchmarkSpread(b *testing.B) {
	path := realdata.Path(b, "sx-mathoverflow.txt.gz")
	network, err := formats.Read(b.Context(), []string{path}, formats.ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	var spent [3]time.Duration
	for b.Loop() {
		for i, options := range []ReachOptions{{}, {CurvePoints: 100}, {Transmission: &Transmission{Probability: 0.1}}} {
			start := time.Now()
			mustReach(b, network, options)
			spent[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "curve/reach")
	b.ReportMetric(float64(spent[2])/float64(spent[0]), "transmission/reach")
}
