package synthetic

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy/internal/statistic"
)

// stars gives each of the other nodes to one of a few hubs.
func stars(hubs, nodes uint32, random *rand.Rand) (events []formats.Event) {
	for node := range nodes {
		events = append(events, event(random.Uint32N(hubs), node, random.Int64N(end)))
	}
	for range 5 * hubs {
		events = append(events, event(random.Uint32N(hubs), random.Uint32N(hubs), random.Int64N(end)))
	}
	return events
}

func TestAPersonsReleaseIsNearOrSaysThatItIsNot(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for -short")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name   string
		events []formats.Event
		limit  float64 // in percent of the mean, or 0 if hubs hide the answer
		seen   bool    // that the cap left out many nodes
	}{
		{"turnover", turnover(2000, 1, random), 20, false},
		{"bursts", bursty(2000, random), 20, false},
		{"too few hubs to be seen", stars(20, 5000, random), 0, false},
		{"hubs", stars(150, 5000, random), 0, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			raw := networkOf(t, c.events)
			out, _ := run(t, RunPerson, raw, within(false), 1, 1)
			truth, got, m := sizesOf(t, raw, false, 0), sizesOf(t, out.Network, false, 0), out.Margins
			percent, low, high := 100*truth.EMD(got)/truth.Mean(), got.Mean()*m.Unlimited.Low, got.Mean()*m.Unlimited.High
			t.Logf("the error is %.1f%%, the mean %.0f to %.0f for a true %.0f, the nodes %d to %d, uncounted %v", percent, low, high, truth.Mean(), m.NodesLow, m.NodesHigh, m.Uncounted)
			if truth.Mean() < low || truth.Mean() > high || len(raw.IDs) < m.NodesLow || len(raw.IDs) > m.NodesHigh {
				t.Error("an interval misses")
			}
			if c.seen != (m.Uncounted > 0.25) || c.limit > 0 && percent > c.limit {
				t.Error("it is too far off, or is wrong about what its cap left out")
			}
		})
	}
}

// The outline rests on this estimate of what the tallies count.
func TestTheWebForetellsTheTallies(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := newShape(3000, 0, make([]float64, shapeUnknowns))
	s.shyness = 0 // stubs are joined at random
	var stubs []uint32
	var lucks []uint64
	for node, degree := range s.degrees() {
		for lucks = append(lucks, random.Uint64()); degree > 0; degree-- {
			stubs = append(stubs, uint32(node))
		}
	}
	random.Shuffle(len(stubs), func(i, j int) { stubs[i], stubs[j] = stubs[j], stubs[i] })
	var events []statistic.Event
	for ; len(stubs) > 1; stubs = stubs[2:] {
		events = append(events, statistic.Event{From: stubs[0], To: stubs[1]})
	}
	log := statistic.NewLog(lucks, events, 1)
	for _, c := range []statistic.Cap{{Times: 1, Vouches: 1}, {Times: 1, Vouches: 4}, {Times: 3, Vouches: 5}, {Times: 16, Vouches: 30}} {
		got, _ := s.web().partners(c)
		if want := statistic.Partners(c, statistic.Bond{}).Of(log)[0]; math.Abs(got/want-1) > 0.03 {
			t.Errorf("with %+v it foretells %.0f of %.0f", c, got, want)
		}
	}
}

func TestInferFindsThePosteriorOfALinearModel(t *testing.T) {
	// One reading of 3 ± ½ of the first unknown gives it the mean 2.4 and the variance 0.2. The second stays as it was.
	b := infer([]float64{0, 0}, 10, 0.01, func(z []float64) []float64 { return []float64{(z[0] - 3) / 0.5} })
	const draws = 4000
	random, variances := rand.New(rand.NewPCG(5, 6)), [2]float64{}
	for range draws {
		for i, z := range b.draw(random) {
			variances[i] += square(z-b.likeliest[i]) / draws
		}
	}
	if math.Abs(b.likeliest[0]-2.4) > 0.03 || b.likeliest[1] != 0 || math.Abs(variances[0]/0.2-1) > 0.12 || math.Abs(variances[1]-1) > 0.12 {
		t.Errorf("the unknowns are %v with the variances %v", b.likeliest, variances)
	}
}
